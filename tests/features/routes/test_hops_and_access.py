import pytest

from hscp_excel.apps.cli import main
from hscp_excel.errors import InputError
from hscp_excel.features.routes.distances import read_distances
from hscp_excel.features.routes.route_estimates import Assumptions, key_of, propose_routes
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_tables
from tests.books import shared
from tests.reading.operation import cells_of
from tests.reading.test_files import saved, workbook


def coast(access=(None, None, None), **changes):
    """A tenth of a degree is 11.12 km, and by road 16.68."""
    places = zip("ABC", (1.1, 1.2, 1.5), access, strict=True)
    return {
        "Settings": [["Setting", "Value"], ["Format", 3], ["Periods", 4]],
        "Sites": [
            ["Site", "Type", "Latitude", "Longitude", "Population", "Access", "Code (note)"],
            ["Store", "NGO", 0, 1, None, None, 7],
            *([name, "Area", 0, east, 10, way, ord(name)] for name, east, way in places),
        ],
        "Items": [["Item", "Need per person"], ["Rice", 1]],
        "Vehicles": [["Vehicle", "Speed km/h", "Cost per km", "Stops"], ["Truck", 40, 2, 3]],
        "Routes": [["From", "To", "Vehicle"]],
        "Supply": [["Site", "Item", "Quantity"], ["Store", "Rice", 100]],
        **changes,
    }


def proposal(sheets, table=None, **choices):
    tables = read_tables(cells_of(sheets))
    distances = read_distances(table, tables) if table else {}
    return propose_routes(tables, Assumptions(1, 1.5, 8, 1, distances), **choices)


def figures(table, *columns):
    return {row["From"] + row["To"]: tuple(row[name] for name in columns) for row in table}


def test_hops_join_near_neighbours_at_half_the_rate_and_with_time_to_unload():
    assert figures(proposal(coast()).hops, "Cost", "Hours") == {"AB": (16.68, 1.4), "CB": (50.04, 2.3)}


def test_no_hop_is_proposed_that_is_typed_or_of_no_use():
    assert set(figures(proposal(coast(Hops=[["From", "To"], ["B", "A"]])).hops)) == {"BA", "CB"}
    assert not proposal(coast(Vehicles=[["Vehicle"], ["Truck"]])).hops.rows
    short = [["Vehicle", "Speed km/h", "Stops", "Longest round hours"], ["Truck", 40, 3, 5]]
    assert set(figures(proposal(coast(Vehicles=short)).hops)) == {"AB"}


def test_each_site_gets_the_vehicles_that_its_access_allows():
    fleet = [["Vehicle"], ["Truck"], ["4x4 pickup"], ["Boat"], ["Helicopter"]]
    routes = proposal(coast(("4x4", "Boat or road", "air"), Vehicles=fleet)).routes
    assert {(row["To"], row["Vehicle"]) for row in routes} == {
        ("A", "4x4 pickup"),
        *(("B", name) for name in ("Truck", "4x4 pickup", "Boat")),
        ("C", "Helicopter"),
    }


def test_a_site_that_no_vehicle_can_reach_is_named():
    assert any('No route leads to "B"' in text for text in proposal(coast((None, "boat", None))).warnings)
    with pytest.raises(InputError, match='Sites!F4: "bote" is not a way'):
        proposal(coast((None, "bote", None)))


def test_nothing_is_offered_that_is_closed_throughout():
    closures = [
        ["Site", "Other end", "Closed from", "Closed until"],
        ["C", None, 1],
        ["A", "B", 1],
        ["A", None, 1, 3],
    ]
    offered = proposal(coast(Closures=closures))
    assert (set(figures(offered.routes)), offered.hops.rows) == ({"StoreA", "StoreB"}, [])


def test_an_unticked_route_takes_its_hops_with_it_and_is_remembered():
    to_b = next(row for row in proposal(coast()).rows if row["To"] == "B")
    offered = proposal(coast(), unticked={key_of(to_b)})
    assert (set(figures(offered.routes)), set(figures(offered.hops))) == ({"StoreA", "StoreC"}, {"AC"})
    assert "StoreB" in figures(offered.offered)


def test_what_was_deleted_comes_back_only_on_request(tmp_path, capsys):
    def proposed(book, name, *more):
        assert main(["routes", str(book), "-o", str(tmp_path / name), *more]) == 0
        return read_tables(read_cells(tmp_path / name))

    first = proposed(saved(workbook(coast()), tmp_path / "in.xlsx"), "1.xlsx")
    assert first["Offered routes"].grid.hidden and len(first["Hops"]) == 3
    cut = {
        grid.name: grid.rows[:-1] if grid.name in ("Routes", "Hops") else grid.rows
        for grid in first.to_cells()
    }
    book = saved(workbook(cut), tmp_path / "cut.xlsx")
    assert len(proposed(book, "2.xlsx")["Routes"]) == 2
    assert "Left out 1 that you deleted" in capsys.readouterr().out
    again = proposed(book, "3.xlsx", "--again")
    assert (len(again["Routes"]), len(again["Hops"])) == (3, 3)


@pytest.mark.parametrize(
    "text",
    [
        "km,Store,A,B\nStore,0,100,120\nA,100,0,40\nB,120,40,0\n",
        "code,7,65,66,99\n7,0,100,120,5\n65,,0,40,5\n99,5,5,5,0\n",
        "From;To;Distance (m)\nStore;A;100000\nB;Store;120000\nA;B;40000,0\n",
    ],
)
def test_road_distances_stand_over_coordinates(tmp_path, text):
    (table := tmp_path / "roads.csv").write_text(text)
    offered = proposal(coast(), table)
    assert figures(offered.routes, "Cost per trip") == {
        "StoreA": (200,),
        "StoreB": (240,),
        "StoreC": (166.79,),
    }
    assert figures(offered.hops, "Cost", "Hours")["AB"] == (40, 2)


@pytest.mark.parametrize(
    ("text", "said"),
    [("km,A,B\nA,0,far\nB,4,0\n", 'C2: "far" is not a distance'), ("0,1,2\n0,4,5\n", "No two sites")],
)
def test_a_bad_table_of_distances_is_refused(tmp_path, text, said):
    (table := tmp_path / "roads.csv").write_text(text)
    with pytest.raises(InputError, match=said):
        proposal(coast(), table)


def test_zambia_s_table_serves_sites_that_have_no_coordinates():
    places = ([f"Place {code}", "Area" if code > 1 else "NGO", code] for code in range(1, 86))
    sheets = coast(
        Sites=[["Site", "Type", "facility_id (note)"], *places], Supply=[["Site", "Item", "Quantity"]]
    )
    offered = proposal(sheets, shared("data/zambia-dispatch/distance_km_85.csv"))
    assert len(offered.routes) == 84 and figures(offered.routes, "Cost per trip")["Place 1Place 3"] == (
        39.16,
    )
    assert figures(offered.hops, "Cost")["Place 2Place 7"] == (0.02,)
