"""The sheets that say how goods move: Vehicles, Routes, Hops and Closures."""

from hscp_excel.problem.schema.choices import Way
from hscp_excel.problem.schema.columns import CellKind, ColumnSpec, SheetSpec
from hscp_excel.problem.schema.maximums import FAR_PERIOD
from hscp_excel.problem.schema.sites_and_items import (
    SITE_WORDS,
    VEHICLE_WORDS,
    cold_space_column,
    optional,
    site_column,
    vehicle_column,
)

ESTIMATE = "Estimate"  # the note column that marks a proposed route
ACCEPT_ESTIMATES = "Accept route estimates"  # the setting
FLYING_SPEED = 180.0  # km/h where none is typed: our own round figure for a loaded helicopter

VEHICLES = SheetSpec(
    "Vehicles",
    "The types of transport, one row a type.",
    (
        ColumnSpec(
            "Vehicle",
            CellKind.NAME,
            "A name for this type, such as 10 t truck.",
            required=True,
            synonyms=(*VEHICLE_WORDS, "Name", "Nom"),
        ),
        ColumnSpec(
            "Fixed cost",
            CellKind.MONEY,
            "Paid for each period in which this type is used.",
            per=("period",),
            default=0.0,
        ),
        ColumnSpec(
            "Payload kg",
            CellKind.NUMBER,
            "The most weight that one trip carries.",
            per=("trip", "vehicle"),
            unit="kg",
            blank="no limit",
            synonyms=("Payload", "Capacity kg"),
        ),
        ColumnSpec(
            "Volume m3",
            CellKind.NUMBER,
            "The most volume that one trip carries.",
            per=("trip", "vehicle"),
            unit="m3",
            blank="no limit",
            synonyms=("Volume", "Capacity m3", "m3", "CBM"),
        ),
        ColumnSpec(
            "Minimum load",
            CellKind.SHARE,
            "How full, by weight, every trip must be. 100% allows only full loads.",
            before_format={
                3: {
                    "help": (
                        "How full, by weight, trips to an affected area must be. 100% allows only full loads."
                    )
                }
            },
            default=0.0,
            is_rare=True,
        ),
        ColumnSpec(
            "Trips per period",
            CellKind.WHOLE,
            "The most trips that all vehicles of this type can make in one period, over all routes.",
            per=("period",),
            unit="trips",
            blank="no limit",
            synonyms=("Maximum trips", "Maximum trips per period"),
            is_rare=True,
        ),
        ColumnSpec(
            "Number",
            CellKind.WHOLE,
            "How many vehicles of this type there are. Their hours are shared among all its routes, "
            "each of which then needs Round trip hours.",
            unit="vehicles",
            blank="no limit",
            synonyms=("Number of vehicles", "Fleet size"),
            since=2,
        ),
        ColumnSpec(
            "Hours per day",
            CellKind.NUMBER,
            "The hours that one vehicle works in a day, averaged over the period.",
            per=("day", "vehicle"),
            unit="hours",
            default=8.0,
            above_low=True,
            synonyms=("Hours a day", "Working hours per day"),
            since=2,
        ),
        ColumnSpec(
            "Days per week",
            CellKind.NUMBER,
            "The days that one vehicle works in a week. Its days off end the week, if a period is that long.",
            per=("week", "vehicle"),
            default=7.0,
            above_low=True,
            high=7,
            synonyms=("Days a week", "Working days per week"),
            since=3,
        ),
        ColumnSpec(
            "Stops",
            CellKind.WHOLE,
            "The most areas that one trip may visit. "
            "With 2 or more, and rows on Hops, the plan makes rounds.",
            per=("trip", "round"),
            default=1,
            low=1,
            synonyms=("Max stops", "Maximum stops"),
            since=3,
        ),
        ColumnSpec(
            "Longest round hours",
            CellKind.NUMBER,
            "The most working hours that one round may take. A trip with one stop may take longer.",
            per=("trip", "round"),
            unit="hours",
            blank="no limit",
            above_low=True,
            synonyms=("Longest round", "Max round hours"),
            since=3,
        ),
        cold_space_column(
            "The part of its volume that is cold, such as 0.02 for one cold box.",
            "carries nothing cold",
            "trip",
        ),
        ColumnSpec(
            "Speed km/h",
            CellKind.NUMBER,
            f"Average speed on these roads, or in the air, where a blank is {FLYING_SPEED:g}. "
            "Used only to propose routes and their hours.",
            unit="km/h",
            default=30.0,
            above_low=True,
            synonyms=("Speed", "Average speed", "Speed kph", "Speed kmh"),
            shapes_plan=False,
        ),
        ColumnSpec(
            "Cost per km",
            CellKind.MONEY,
            "For each km from origin to destination, the empty return included. Used only to propose routes.",
            per=("km",),
            default=1.0,
            shapes_plan=False,
        ),
        ColumnSpec(
            "Travels by",
            CellKind.CHOICE,
            "Aircraft fly straight, and are proposed only where a road is closed or long. "
            "Closures can stop all that go one way.",
            blank="road, unless its name says aircraft or boat",
            choices=Way,
            shapes_plan=False,  # the periods that it closes do
        ),
        ColumnSpec(
            "Off road",
            CellKind.YES_NO,
            "yes if it can reach sites whose Access is 4x4. Used only to propose routes.",
            blank="no, unless its name says 4x4, pickup or motorbike",
            shapes_plan=False,
            is_rare=True,
            since=3,
        ),
        ColumnSpec(
            "Base",
            CellKind.TEXT,
            "The site where these vehicles are when the plan begins. Routes are proposed only from there.",
            blank="it works from any site",
            picks_from="Sites",
            synonyms=("Based at", "Home base"),
            before_format={3: {"shapes_plan": False}},
        ),
    ),
    key=("Vehicle",),
    required=True,
    synonyms=("Vehicle types",),
)


ROUTES = SheetSpec(
    "Routes",
    "Where goods can travel: one row for each origin, destination and vehicle type, one way.",
    (
        site_column("From", "The site that dispatches.", "Origin", "From site"),
        site_column("To", "The site that receives.", "Destination", "To site"),
        vehicle_column("The vehicle type used."),
        ColumnSpec(
            "Cost per unit",
            CellKind.MONEY,
            "The cost of moving one unit of any item.",
            per=("unit",),
            default=0.0,
            synonyms=("Unit cost",),
        ),
        ColumnSpec(
            "Cost per tonne",
            CellKind.MONEY,
            "The cost of moving 1,000 kg.",
            per=("tonne",),
            default=0.0,
            synonyms=("Cost per ton", "Cost per MT", "Cost per t"),
        ),
        ColumnSpec(
            "Cost per trip",
            CellKind.MONEY,
            "The cost of one trip, however full.",
            per=("trip", "vehicle"),
            default=0.0,
            synonyms=("Trip cost", "Rate per trip", "Price per trip"),
        ),
        ColumnSpec(
            "Transit periods",
            CellKind.WHOLE,
            "Periods on the way. With 0, goods arrive in the period they leave.",
            unit="periods",
            default=0,
            high=FAR_PERIOD,
            synonyms=("Transit", "Transit time", "Lead time"),
        ),
        ColumnSpec(
            "Round trip hours",
            CellKind.NUMBER,
            "Working hours to load, go, unload and come back. Needed if the vehicle type has a Number.",
            per=("trip",),
            unit="hours",
            blank="unknown",
            synonyms=("Round trip", "Round trip time", "Turnaround", "Turnaround time"),
            since=2,
        ),
        ColumnSpec(
            "Max kg",
            CellKind.NUMBER,
            "The most weight that this route takes in one period.",
            per=("period",),
            unit="kg",
            blank="no limit",
            synonyms=("Max weight", "Capacity kg"),
            is_rare=True,
        ),
        ColumnSpec(
            "Closed from",
            CellKind.PERIOD,
            "The first period in which nothing can leave. With Closed until blank, it never reopens.",
            blank="open",
            high=FAR_PERIOD,
            is_rare=True,
        ),
        ColumnSpec(
            "Closed until",
            CellKind.PERIOD,
            "The last period in which nothing can leave. With Closed from blank, it starts closed.",
            blank="open",
            high=FAR_PERIOD,
            synonyms=("Closed to", "Closed till"),
            is_rare=True,
        ),
    ),
    key=("From", "To", "Vehicle"),
    notes=(ESTIMATE,),
    required=True,
    synonyms=("Lanes",),
)

HOPS = SheetSpec(
    "Hops",
    "For rounds: the way from one area to the next. "
    "A row serves both ways, unless the other way has its own.",
    (
        site_column("From", "An affected area.", "Origin", "From site"),
        site_column("To", "The next affected area on a round.", "Destination", "To site"),
        optional(vehicle_column("The vehicle type that this row is for."), "every type"),
        ColumnSpec(
            "Cost",
            CellKind.MONEY,
            "The cost of driving from the one area to the other, one way.",
            per=("trip", "hop", "vehicle"),
            default=0.0,
            synonyms=("Cost per hop", "Cost per trip"),
        ),
        ColumnSpec(
            "Hours",
            CellKind.NUMBER,
            "Working hours to drive there and unload. Needed if the vehicle type has a Number.",
            per=("trip", "hop"),
            unit="hours",
            blank="unknown",
            synonyms=("Time", "Travel time"),
        ),
    ),
    key=("From", "To", "Vehicle"),
    notes=(ESTIMATE,),
    yields_name=True,
    since=3,
)

CLOSURES = SheetSpec(
    "Closures",
    "When a site or a road is cut off, or a vehicle has broken down: one row for each spell.",
    (
        ColumnSpec(
            "Site",
            CellKind.NAME,
            "Nothing reaches or leaves this site while it is closed. An area still hands out what it holds.",
            blank="only with Vehicles out",
            refers_to="Sites",
            synonyms=(*SITE_WORDS, "Area", "District"),
            before_format={3: {"required": True, "blank": ""}},
        ),
        ColumnSpec(
            "Closed from",
            CellKind.PERIOD,
            "The first closed period. With Closed until blank, it never reopens. "
            "With both blank, the row closes nothing.",
            blank="from the start",
            high=FAR_PERIOD,
            synonyms=("From", "Start", "Start date"),
        ),
        ColumnSpec(
            "Closed until",
            CellKind.PERIOD,
            "The last closed period. A date closes the whole of its period.",
            blank="to the end",
            high=FAR_PERIOD,
            synonyms=("Until", "Closed to", "Closed till", "End", "End date"),
        ),
        ColumnSpec(
            "Travels by",
            CellKind.CHOICE,
            "Type road to stop every truck and let aircraft through.",
            blank="road, air and water",
            choices=Way,
        ),
        ColumnSpec(
            "Vehicle",
            CellKind.NAME,
            "To stop one type only, such as the heaviest truck.",
            blank="every type",
            refers_to="Vehicles",
            synonyms=VEHICLE_WORDS,
        ),
        ColumnSpec(
            "Other end",
            CellKind.NAME,
            "To close one route only: the site at its other end. It is closed both ways.",
            blank="every route of the site",
            refers_to="Sites",
            synonyms=("To", "Destination"),
        ),
        ColumnSpec(
            "Vehicles out",
            CellKind.WHOLE,
            "For a breakdown: how many vehicles of this type cannot work. "
            "Fill in Vehicle, and leave Site blank.",
            unit="vehicles",
            blank="the row closes a site or a road",
            synonyms=("Vehicles off the road", "Out of service"),
            since=3,
        ),
    ),
    key=("Site", "Other end", "Travels by", "Vehicle"),
    may_repeat=True,
    yields_name=True,
    synonyms=("Road closures",),
)

OFFERED = SheetSpec(
    "Offered routes",
    "Every route and hop that Routes has proposed, so that one which you deleted is not proposed again.",
    tuple(ColumnSpec(name, CellKind.TEXT, "As it was proposed.", required=True) for name in ROUTES.key),
    is_rare=True,
    yields_name=True,
    shapes_plan=False,
    since=3,
)
