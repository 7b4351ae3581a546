"""Coordinates, prices and names that are allowed, but that a slip would explain."""

import pytest

from hscp_excel.errors import InputError
from hscp_excel.features.routes.route_estimates import Assumptions, propose_routes
from hscp_excel.problem.cells import cells_from_records
from hscp_excel.reading.reader import read_tables
from tests.books import problem, row, sheets

POSITIONS = {"Depot": (9, 42), "Town": (6, 43), "Camp": (5, 44), "Hills": (7, 44), "Ford": (6, 42)}


def operation(**moved):
    sites = [
        row(site=name, type="Government" if name == "Depot" else "Area", latitude=north, longitude=east)
        for name, (north, east) in (POSITIONS | moved).items()
    ]
    return {"Sites": sites}


def said(about, **changes):
    return [str(warning) for warning in problem({"Format": 2}, **changes).warnings if about in warning.what]


@pytest.mark.parametrize(
    ("moved", "advice"),
    [
        ({"Camp": (44, 5)}, "Are Latitude and Longitude swapped?"),
        ({"Camp": (5, -44)}, "Should Longitude have the other sign?"),
        ({"Camp": (50, 44)}, "Check its coordinates."),
        ({"Depot": (42, 9)}, "Are Latitude and Longitude swapped?"),
        ({"Depot": (25, 55)}, None),
        ({}, None),
    ],
)
def test_a_site_far_from_the_others_is_queried_unless_it_may_be_a_supplier_abroad(moved, advice):
    found = said("from the middle", **operation(**moved))
    assert [warning.split("sites. ")[1] for warning in found] == [advice] * bool(advice)


@pytest.mark.parametrize("road_factor", [1.2, 2])
def test_routes_estimated_from_coordinates_since_corrected_are_named(road_factor):
    def proposal(**changes):
        tables = read_tables(cells_from_records(sheets({"Format": 2}, **changes)))
        return propose_routes(tables, Assumptions(1, road_factor, 8))

    swapped = proposal(**operation(Camp=(44, 5)))
    assert any("swapped" in warning for warning in swapped.warnings)
    routes = [{**each.typed, **each.notes} for each in swapped.routes]
    assert not said("was estimated as", **operation(Camp=(44, 5)), Routes=routes)
    (stale,) = said("was estimated as", **operation(), Routes=routes)
    assert stale.startswith('Routes!A3: "Depot" to "Camp"') and "puts them 497 km apart. Delete" in stale
    assert stale in proposal(**operation(), Routes=routes).warnings


@pytest.mark.parametrize(("price", "count"), [(480, 1), (4.8, 0)])
def test_a_price_by_the_tonne_is_queried_beside_the_rest_of_its_ration(price, count):
    prices = {"Rice": price, "Beans": 0.96}
    found = said(
        "times as much",
        Items=[row(item=item, weight_kg=1, need_per_person=1, ration="Food") for item in prices],
        Supply=[row(site="Depot", item=item, quantity=9, unit_cost=cost) for item, cost in prices.items()],
        Demand=[row(area="Town", item="Rice", quantity=5)],
    )
    assert [w[:66] for w in found] == [
        'Supply!D2: By weight, "Rice" costs 500 times as much as "Beans". I'
    ] * count


@pytest.mark.parametrize(("typed", "meant"), [("Elkare", "Elkare /Serer"), ("Elalee", "Elale")])
def test_half_of_a_double_name_suggests_that_name(typed, meant):
    areas = [row(site=name, type="Area") for name in ("Town", "Elale", "Elkare /Serer")]
    with pytest.raises(InputError, match=f'Did you mean "{meant}"'):
        problem(
            Sites=[row(site="Depot", type="Government"), *areas],
            Demand=[row(area=typed, item="Water", quantity=1)],
        )
