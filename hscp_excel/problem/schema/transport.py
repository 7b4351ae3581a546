"""The sheets that say how goods move: Vehicles and Routes."""

from hscp_excel.problem.schema.columns import Column, Kind, SheetSpec
from hscp_excel.problem.schema.maximums import FAR_PERIOD
from hscp_excel.problem.schema.sites_and_items import VEHICLE_WORDS, site_column, vehicle_column

ESTIMATE = "Estimate"  # the note column that marks a proposed route

VEHICLES = SheetSpec(
    "Vehicles",
    "The types of transport, one row a type.",
    (
        Column(
            "Vehicle",
            Kind.NAME,
            "A name for this type, such as 10 t truck.",
            required=True,
            synonyms=(*VEHICLE_WORDS, "Name", "Nom"),
        ),
        Column("Fixed cost", Kind.MONEY, "Paid for each period in which this type is used.", default=0.0),
        Column(
            "Payload kg",
            Kind.NUMBER,
            "The most weight that one trip carries.",
            unit="kg",
            blank="no limit",
            synonyms=("Payload", "Capacity kg", "Charge utile"),
        ),
        Column(
            "Volume m3",
            Kind.NUMBER,
            "The most volume that one trip carries.",
            unit="m3",
            blank="no limit",
            synonyms=("Volume", "Capacity m3", "m3", "CBM", "Volumen"),
        ),
        Column(
            "Minimum load",
            Kind.SHARE,
            "How full, by weight, trips to an affected area must be. 100% allows only full loads.",
            default=0.0,
        ),
        Column(
            "Trips per period",
            Kind.WHOLE,
            "The most trips that all vehicles of this type can make in one period, over all routes.",
            unit="trips",
            blank="no limit",
            synonyms=("Maximum trips", "Maximum trips per period"),
        ),
        Column(
            "Number",
            Kind.WHOLE,
            "How many vehicles of this type there are. Their hours are shared among all its routes, "
            "each of which then needs Round trip hours.",
            unit="vehicles",
            blank="no limit",
            synonyms=("Number of vehicles", "Fleet size"),
            since=2,
        ),
        Column(
            "Hours per day",
            Kind.NUMBER,
            "The hours that one vehicle works in a day, averaged over the period.",
            unit="hours",
            default=8.0,
            above_low=True,
            synonyms=("Hours a day", "Working hours per day"),
            since=2,
        ),
        Column(
            "Speed km/h",
            Kind.NUMBER,
            "Average speed on these roads. Used only to propose routes and their hours.",
            unit="km/h",
            default=30.0,
            above_low=True,
            synonyms=("Speed", "Average speed", "Speed kph", "Speed kmh"),
            shapes_plan=False,
        ),
        Column(
            "Cost per km",
            Kind.MONEY,
            "For each km from origin to destination, the empty return included. Used only to propose routes.",
            default=1.0,
            shapes_plan=False,
        ),
    ),
    key=("Vehicle",),
    required=True,
    synonyms=("Vehicle types", "Véhicules", "Vehículos"),
)


ROUTES = SheetSpec(
    "Routes",
    "Where goods can travel: one row for each origin, destination and vehicle type, one way.",
    (
        site_column("From", "The site that dispatches.", "Origin", "From site", "Origine", "Origen", "De"),
        site_column("To", "The site that receives.", "Destination", "To site", "Destino", "Vers"),
        vehicle_column("The vehicle type used."),
        Column(
            "Cost per unit",
            Kind.MONEY,
            "The cost of moving one unit of any item.",
            default=0.0,
            synonyms=("Unit cost",),
        ),
        Column(
            "Cost per tonne",
            Kind.MONEY,
            "The cost of moving 1,000 kg.",
            default=0.0,
            synonyms=("Cost per ton", "Cost per MT", "Cost per t"),
        ),
        Column(
            "Cost per trip",
            Kind.MONEY,
            "The cost of one trip, however full.",
            default=0.0,
            synonyms=("Trip cost",),
        ),
        Column(
            "Transit periods",
            Kind.WHOLE,
            "Periods on the way. With 0, goods arrive in the period they leave.",
            unit="periods",
            default=0,
            high=FAR_PERIOD,
            synonyms=("Transit", "Transit time", "Lead time"),
        ),
        Column(
            "Round trip hours",
            Kind.NUMBER,
            "Working hours to load, go, unload and come back. Needed if the vehicle type has a Number.",
            unit="hours",
            blank="unknown",
            synonyms=("Round trip", "Round trip time", "Turnaround", "Turnaround time"),
            since=2,
        ),
        Column(
            "Max kg",
            Kind.NUMBER,
            "The most weight that this route takes in one period.",
            unit="kg",
            blank="no limit",
            synonyms=("Max weight", "Capacity kg"),
        ),
        Column(
            "Closed from",
            Kind.PERIOD,
            "The first period in which nothing can leave. With Closed until blank, it never reopens.",
            blank="open",
            high=FAR_PERIOD,
        ),
        Column(
            "Closed until",
            Kind.PERIOD,
            "The last period in which nothing can leave. With Closed from blank, it starts closed.",
            blank="open",
            high=FAR_PERIOD,
            synonyms=("Closed to", "Closed till"),
        ),
    ),
    key=("From", "To", "Vehicle"),
    required=True,
    synonyms=("Lanes", "Itinéraires", "Rutas"),
)
