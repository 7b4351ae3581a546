import datetime

import numpy as np
import pytest

from hscp_excel.features.check.read_back import read_back_sheet
from hscp_excel.features.compare.scenarios import read_scenarios
from hscp_excel.features.solve.planner import make_plan
from hscp_excel.problem.schema.choices import SiteType
from hscp_excel.reading.reader import build_problem, read_problem, read_tables
from hscp_excel.watch import Watch
from tests.books import row
from tests.reading.second_format import DEPOT, ROAD, TOWN, cells, errors, read, warnings, water

EIGHT = {"Periods": 8}
NETWORK = {
    "Sites": [DEPOT, row(site="Hub", type="Centre"), TOWN],
    "Vehicles": [row(vehicle="Truck"), row(vehicle="Lorry"), row(vehicle="Helicopter")],
    "Routes": [
        {**ROAD, "To": "Hub"},
        *({**ROAD, "From": "Hub", "Vehicle": name} for name in ("Truck", "Lorry", "Helicopter")),
    ],
}


def closure(first=None, last=None, site="Town", **more):
    return row(site=site, closed_from=first, closed_until=last, **more)


def closed(*closures, **changes):
    problem = read(EIGHT, **{**NETWORK, **changes}, Closures=list(closures))
    return ["".join(map(str, np.flatnonzero(route) + 1)) for route in problem.route_closed]


def march(day):
    return datetime.date(2027, 3, day)


@pytest.mark.parametrize(
    ("closures", "expected"),
    [
        ([closure(2, 3)], ["", "23", "23", "23"]),
        ([closure(2, 3, travels_by="road")], ["", "23", "23", ""]),
        ([closure(2, 3, vehicle="lorry")], ["", "", "23", ""]),
        ([closure(2, 2, "Hub")], ["2", "2", "2", "2"]),
        ([closure(2, 2, "Hub", other_end="Depot")], ["2", "", "", ""]),
        ([closure(2, 2, "Depot", other_end="Hub")], ["2", "", "", ""]),
        (
            [closure(None, 1, "Depot"), closure(3, 4, "Depot"), closure(7, None, "Depot")],
            ["13478", "", "", ""],
        ),
        ([closure(2, 6, "Depot"), closure(3, 4, "Depot")], ["23456", "", "", ""]),
        ([closure(march(8), march(21), "Depot")], ["23", "", "", ""]),
        ([closure(datetime.date(2027, 1, 1), datetime.date(2027, 2, 1))], ["", "", "", ""]),
    ],
)
def test_what_a_row_closes(closures, expected):
    assert closed(*closures) == expected


@pytest.mark.parametrize(
    ("spell", "barred"),
    [
        (closure(4, 5), "23"),  # would arrive while it is closed
        (closure(4, 5, "Depot"), "45"),
        (closure(4, 5, other_end="Depot"), "2345"),  # would be on the road
        (closure(1, 2), ""),
    ],
)
def test_time_on_the_way_counts(spell, barred):
    assert closed(spell, Routes=[{**ROAD, "Transit periods": 2}]) == [barred]


def test_it_adds_to_a_routes_own_closure():
    assert closed(closure(5, 5), Routes=[{**ROAD, "Closed until": 2}]) == ["125"]


def test_the_plan_stocks_up_before_each_spell():
    settings = {"Periods": 4, "Stock ahead days": 7}
    problem = read(settings, Items=[water(carry_over="no")], Closures=[closure(2, 2), closure(4, 4)])
    assert make_plan(problem, Watch()).decisions.shipments[0, 0].tolist() == [20, 0, 20, 0]


@pytest.mark.parametrize(
    ("spell", "said"),
    [
        (closure(3, 2), "Closures!C2: The closure ends in period 2"),
        (closure(1, 2, "Twon"), 'Closures!A2: "Twon" is not in Sites'),
        (closure("soon", 2), 'Closures!B2: "soon" is not a period'),
        (closure(1, 2, other_end="Town"), "Closures!D2: Both ends"),
        (closure(1, 2, travels_by="air", vehicle="Truck"), 'Closures!D2: "Truck" travels by road'),
    ],
)
def test_a_mistake_names_its_cell(spell, said):
    (error,) = errors(Closures=[spell])
    assert error.startswith(said)


@pytest.mark.parametrize(
    ("spell", "said"),
    [
        (closure(), "closes nothing"),
        (closure(2, 2, travels_by="air"), "No row of Routes fits"),
        (closure(14, 16), "after the plan ends"),
        (closure(march(10), march(14)), "taken as 8 Mar"),
        (closure(march(8), march(16)), "taken as 21 Mar"),
    ],
)
def test_a_doubt_is_said_once(spell, said):
    (warning,) = warnings(Closures=[spell])
    assert said in warning and "Closures!" in warning


def test_dates_on_the_edges_of_periods_draw_no_warning():
    assert not warnings(Closures=[closure(march(8), march(14))])


def test_the_fingerprint_goes_by_what_is_closed():
    def mark(*closures):
        return read(Closures=list(closures)).fingerprint

    assert mark(closure(1, 2)) == mark(closure(2, 2, "Depot"), closure(1, 1)) != mark(closure(1, 1))
    assert mark(closure()) == read().fingerprint != mark(closure(1, 1))


def test_a_copy_means_the_same():
    tables = read_tables(cells(Closures=[closure(march(8), march(14), travels_by="road")]))
    assert read_problem(tables.to_cells()).fingerprint == build_problem(tables).fingerprint


def test_a_users_own_sheet_of_that_name_is_left_alone():
    problem = read(Closures=[row(road="North bridge", reported_by="radio")])
    assert problem.fingerprint == read().fingerprint
    assert ["is not read" in finding.what for finding in problem.warnings] == [True]


def test_a_scenario_can_set_a_spell():
    what_if = row(scenario="Rains", sheet="Closures", which_rows="Town", column="Closed from", set_to=3)
    tables = read_tables(cells(Closures=[closure()], Scenarios=[what_if]))
    base = build_problem(tables)
    assert not base.warnings
    assert read_scenarios(tables, base)[0].problem.route_open.tolist() == [[True, True, False]]


def test_check_plays_each_row_back():
    tables = read_tables(cells(EIGHT, **NETWORK, Closures=[closure(2, 3, travels_by="road")]))
    sheet = read_back_sheet(tables, build_problem(tables))
    assert "'Town', 'Helicopter', 'Closed in periods 2 to 3: 2 routes, by Truck and Lorry'" in str(
        sheet.blocks
    )


@pytest.mark.parametrize("kind", ["Port", "airport", "Supplier"])
def test_goods_can_start_at_a_port_an_airport_or_a_supplier(kind):
    assert read(Sites=[{**DEPOT, "Type": kind}, TOWN]).sites[0].type is SiteType.GOVERNMENT
