import pytest

from hscp_excel.apps.cli import main
from hscp_excel.errors import InputError
from hscp_excel.features.routes.route_estimates import Assumptions, propose_routes
from hscp_excel.reading.checks.positions import straight_km
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem, read_tables
from tests.reading.operation import cells_of, put
from tests.reading.test_files import saved, workbook


def along_the_equator():
    """A degree is 111.195 km."""
    return {
        "Settings": [["Setting", "Value"], ["Periods", 9]],
        "Sites": [
            ["Site", "Type", "Latitude", "Longitude", "Population"],
            ["Port", "Government", 0, 0],
            ["West", "Centre", 0, 1],
            ["East", "Centre", 0, 5],
            ["A", "Area", 0, 2, 10],
            ["B", "Area", 0, 6, 10],
        ],
        "Items": [["Item", "Need per person"], ["Rice", 1]],
        "Vehicles": [["Vehicle", "Speed (km/hour)", "Cost per km (USD/km)"], ["Truck", 40, 2]],
        "Routes": [["From", "To", "Vehicle", "Cost per trip", "Way (note)"]],
        "Supply": [["Site", "Item", "Quantity"], ["Port", "Rice", 100]],
    }


def proposal(sheets, nearest=1):
    return propose_routes(read_tables(cells_of(sheets)), Assumptions(nearest, 1.5, 8))


def pairs(sheets, nearest=1):
    return {f"{row['From']}-{row['To']}" for row in proposal(sheets, nearest).routes}


def test_distances_follow_the_globe():
    def site(latitude, longitude):
        return {"Latitude": latitude, "Longitude": longitude}

    assert straight_km(site(0, 179.5), site(0, -179.5)) == pytest.approx(111.195, abs=0.001)
    assert straight_km(site(60, 0), site(60, 180)) == pytest.approx(60 * 111.195, abs=0.01)


def test_cost_and_transit_by_hand():
    routes = proposal(along_the_equator()).routes
    assert {(r["From"], r["To"]): (r["Cost per trip"], r["Transit periods"]) for r in routes} == {
        ("Port", "West"): (333.59, 0),  # 166.8 km, 4.2 hours
        ("Port", "East"): (1667.93, 2),  # 834 km, 20.8 hours: on the third day
        ("West", "A"): (333.59, 0),
        ("East", "B"): (333.59, 0),
    }


def test_more_centres_on_request():
    assert pairs(along_the_equator(), 2) - pairs(along_the_equator()) == {"East-A", "West-B"}


def test_stock_at_a_centre_can_reach_the_others():
    assert "West-East" in pairs(
        {**along_the_equator(), "Stock": [["Site", "Item", "Qty"], ["West", "Rice", 5]]}
    )


def test_with_no_centres_areas_are_served_directly():
    sheets = along_the_equator()
    del sheets["Sites"][2:4]
    assert pairs(sheets) == {"Port-A", "Port-B"}


def test_only_the_published_legs_under_the_published_rules():
    sheets = put(along_the_equator(), Settings_A3="Rules", Settings_B3="published")
    sheets["Sites"].append(["Aid", "NGO", 1, 1])
    assert pairs(sheets) == {"Port-Aid", "Aid-West", "Aid-East", "West-A", "East-B"}


def test_a_place_reached_by_boat_is_not_offered_a_truck():
    sheets = put(along_the_equator(), Vehicles_A3="Boat", Routes_A2="West", Routes_B2="B", Routes_C2="Boat")
    assert {row["Vehicle"] for row in proposal(sheets).routes if row["To"] == "B"} == {"Boat"}


def test_assumptions_and_sites_with_no_coordinates_are_named():
    said = " ".join(proposal(put(along_the_equator(), Sites_C6=None, Vehicles_B2=None)).warnings)
    assert 'no coordinates: "B"' in said and 'Speed km/h is blank in Vehicles for "Truck", so 30' in said


def test_no_coordinates_at_all_is_refused():
    sheets = along_the_equator()
    sheets["Sites"] = [row[:2] for row in sheets["Sites"]]
    with pytest.raises(InputError, match="Fill in Latitude and Longitude"):
        proposal(sheets)


def test_the_command_keeps_typed_rows_marks_its_own_and_adds_nothing_twice(tmp_path):
    sheets = along_the_equator()
    sheets["Routes"].append(["west", "A", "Truck", 7, "ferry"])
    book, new, again = saved(workbook(sheets), tmp_path / "a.xlsx"), tmp_path / "b.xlsm", tmp_path / "c.xlsx"
    assert main(["routes", str(book), "-o", str(new), "--nearest", "1"]) == 0
    assert main(["routes", str(new), "-o", str(again), "--nearest", "1"]) == 0
    typed, *proposed = read_tables(read_cells(again))["Routes"]
    assert (typed["Cost per trip"], typed.notes) == (7, {"Way (note)": "ferry", "Estimate": None})
    assert [row.notes["Estimate"][:10] for row in proposed] == ["estimated:"] * 3
    assert [w.what for w in read_problem(read_cells(new)).warnings] == [
        "3 route(s) are still marked as estimates."
    ]


def counted_fleet():
    sheets = put(
        along_the_equator(), Settings_A3="Format", Settings_B3=2, Vehicles_D1="Number", Vehicles_D2=3
    )
    sheets["Routes"] = [["From", "To", "Vehicle", "Round trip hours"], ["West", "A", "Truck"]]
    return put(sheets, Routes_A3="East", Routes_B3="B", Routes_C3="Truck", Routes_D3=30)


def test_round_trips_are_filled_in_for_new_and_typed_routes(tmp_path, capsys):
    book, new = saved(workbook(counted_fleet()), tmp_path / "a.xlsx"), tmp_path / "b.xlsx"
    assert main(["routes", str(book), "-o", str(new), "--nearest", "1", "--road-factor", "1.5"]) == 0
    problem = read_problem(read_cells(new))
    # West to A is 166.8 km: 4.17 hours each way, and 2 of loading.
    assert problem.column("Routes", "Round trip hours").tolist() == [10.3, 30, 10.3, 43.7]
    assert all(route.cost_per_trip for route in problem.routes), "a typed route with no cost is priced too"
    assert [w.what for w in problem.warnings] == ["4 route(s) are still marked as estimates."]
    assert "plus 2 hours of loading" in capsys.readouterr().out


def test_a_round_trip_that_cannot_be_estimated_is_named():
    said = proposal(put(counted_fleet(), Sites_C5=None)).warnings
    assert said[0].endswith('a vehicle with a Number needs it: "West" to "A".')


def test_transit_goes_by_the_hours_that_a_vehicle_works():
    routes = proposal(put(counted_fleet(), Vehicles_E1="Hours per day", Vehicles_E2=4)).routes
    assert [row["Transit periods"] for row in routes if row["From"] == "Port"] == [1, 5]


def test_the_published_rules_get_no_round_trips():
    sheets = put(along_the_equator(), Settings_A3="Format", Settings_B3=2)
    routes = proposal(put(sheets, Settings_A4="Rules", Settings_B4="published")).routes
    assert {row["Round trip hours"] for row in routes} == {None}


def with_helicopter(base=None, closures=()):
    sheets = put(along_the_equator(), Settings_A3="Format", Settings_B3=2)
    sheets["Vehicles"] = [
        ["Vehicle", "Speed km/h", "Cost per km", "Travels by", "Base"],
        ["Truck", 60, 2],
        ["Big bird", 200, 50, "air", base],
    ]
    return {**sheets, "Closures": [["Site", "From", "Until", "Travels by"], *closures]}


def flown(sheets):
    return {f"{r['From']}-{r['To']}": r for r in proposal(sheets).routes if r["Vehicle"] == "Big bird"}


def test_no_flight_where_the_road_is_open_and_short():
    assert not flown(with_helicopter())
    assert "only where the road is closed" in proposal(with_helicopter()).warnings[0]


def test_a_flight_goes_straight_to_where_the_road_is_closed():
    ((name, flight),) = flown(with_helicopter(closures=[["B", 3, 5, "road"]])).items()
    assert (name, flight["Cost per trip"], flight["Round trip hours"]) == ("East-B", 5559.75, 2.1)
    assert flight.notes["Estimate"].endswith("the road is closed")


def test_no_flight_to_a_site_that_is_closed_to_aircraft_too():
    assert not flown(with_helicopter(closures=[["B", 3, 5]]))


def test_a_flight_where_the_road_is_long():
    assert set(flown(put(with_helicopter(), Vehicles_B2=40))) == {"Port-East"}  # 20.8 hours


def test_a_vehicle_works_from_its_base():
    assert set(flown(with_helicopter("west", [["B", 3, 5, "road"]]))) == {"West-B"}
    sheets = put(with_helicopter(), Vehicles_A4="Pickup", Vehicles_E4="East")
    assert [(r["From"], r["To"]) for r in proposal(sheets).routes if r["Vehicle"] == "Pickup"] == [
        ("East", "B")
    ]


def test_an_area_far_from_every_base_is_still_served():
    assert "West-B" in pairs(put(with_helicopter(), Vehicles_E2="West"))


@pytest.mark.parametrize("base", ["Wset", "A"])
def test_a_base_that_cannot_be_used_names_its_cell(base):
    with pytest.raises(InputError, match="Vehicles!E3"):
        proposal(with_helicopter(base))


def test_closures_typed_afterwards_gain_their_flights_once():
    sheets = with_helicopter()
    sheets["Routes"] = proposal(sheets).routes.to_grid().rows
    sheets["Closures"].append(["A", 2, 2, "road"])
    again = proposal(sheets)
    assert (len(again.rows), proposal({**sheets, "Routes": again.routes.to_grid().rows}).rows) == (1, [])


def test_a_boat_is_not_sent_over_land():
    said = proposal(put(along_the_equator(), Vehicles_A3="River barge"))
    assert {row["Vehicle"] for row in said.routes} == {"Truck"}
    assert "taken to travel by water" in said.warnings[0]


def test_one_setting_accepts_every_estimate():
    sheets = along_the_equator()
    sheets["Routes"] = proposal(sheets).routes.to_grid().rows
    before = read_problem(cells_of(sheets))
    after = read_problem(cells_of(put(sheets, Settings_A3="Accept route estimates", Settings_B3="yes")))
    assert (len(before.warnings), after.warnings, after.fingerprint) == (1, (), before.fingerprint)
