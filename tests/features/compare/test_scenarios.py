import datetime

import pytest

from hscp_excel.errors import InputError
from hscp_excel.features.compare.scenarios import read_scenarios
from hscp_excel.reading.reader import build_problem, read_tables
from tests.books import row
from tests.features.helpers import TWO_TOWNS, Book, road

HEADERS = ("Scenario", "Sheet", "Which rows", "Column", "Set to", "Multiply by")


def change(sheet, which=None, column=None, set_to=None, multiply_by=None, name="What if"):
    return dict(zip(HEADERS, (name, sheet, which, column, set_to, multiply_by), strict=True))


def changed(*rows, settings=None, **changes):
    settings = {"Periods": 3, "Start date": datetime.date(2027, 3, 1), **(settings or {})}
    tables = read_tables(Book(settings, **{**TWO_TOWNS, **changes}, Scenarios=list(rows)).cells())
    return read_scenarios(tables, build_problem(tables))[0].problem


@pytest.mark.parametrize(
    ("which", "town", "village"),
    [
        (None, [20, 20, 20], [20, 20, 20]),
        ("all", [20, 20, 20], [20, 20, 20]),
        (" town ", [20, 20, 20], [10, 10, 10]),
        ("Town, Village", [20, 20, 20], [20, 20, 20]),
        ("Village, Water", [10, 10, 10], [20, 20, 20]),
        ("Area = Town; Item = Water", [20, 20, 20], [10, 10, 10]),
        ("area=Town and period=2", [10, 20, 10], [10, 10, 10]),
        ("Area: Village, Period >= 2", [10, 10, 10], [10, 20, 20]),
        ("Area <> Town", [10, 10, 10], [20, 20, 20]),
        ("Town; Period = 1, 3", [20, 10, 20], [10, 10, 10]),
        ("Period = 2 to 3", [10, 20, 20], [10, 20, 20]),
        ("Periods 1-2", [20, 20, 10], [20, 20, 10]),
        ("Period = 2027-03-02", [10, 20, 10], [10, 20, 10]),
        ("Period = 2027-03-02 to 2027-03-03", [10, 20, 20], [10, 20, 20]),
    ],
)
def test_which_rows(which, town, village):
    assert changed(change("Demand", which, multiply_by=2)).demand[1:, 0].tolist() == [town, village]


def test_a_row_that_names_a_period_is_changed_once():
    demand = [
        row(area="Town", item="Water", quantity=10),
        row(area="Town", item="Water", period=2, quantity=1),
    ]
    problem = changed(change("Demand", "Period = 2 to 3", multiply_by=2), Demand=demand)
    assert problem.demand[1, 0].tolist() == [10, 2, 20]


@pytest.mark.parametrize("which", ["Depot to Village", "To = Village", "Village"])
def test_a_road_is_closed_by_its_ends(which):
    problem = changed(change("Routes", which, "closed from", 2))
    assert [route.closed_from for route in problem.routes] == [None, 2]


def test_an_offer_is_moved_to_a_later_period():
    supply = [row(site="Depot", item="Water", period=1, quantity=50)]
    assert changed(change("Supply", "Period = 1", "Period", 3), Supply=supply).supply[0, 0].tolist() == [
        0,
        0,
        50,
    ]


def test_a_row_for_every_period_cannot_be_moved_from_one():
    with pytest.raises(InputError, match="No row of Supply matches"):
        changed(change("Supply", "Period = 1", "Period", 3))


def test_a_name_with_a_comma_and_a_sign_is_one_name():
    name = "A=1, North"
    changes = {
        "Sites": [row(site="Depot", type="Government"), row(site=name, type="Affected area")],
        "Routes": [road(name)],
        "Demand": [row(area=name, item="Water", quantity=10)],
    }
    assert changed(change("Demand", name, set_to=7), **changes).demand.sum() == 21


@pytest.mark.parametrize(("which", "village"), [(None, [60, 60, 60]), ("Period = 2", [30, 60, 30])])
def test_demand_that_comes_from_population_is_reached(which, village):
    changes = {
        "Sites": [*TWO_TOWNS["Sites"][:2], row(site="Village", type="Affected area", population=10)],
        "Items": [row(item="Water", need_per_person=3)],
        "Demand": TWO_TOWNS["Demand"][:1],
    }
    assert changed(change("Demand", which, multiply_by=2), **changes).demand[2, 0].tolist() == village


def test_low_and_high_keep_their_proportion():
    demand = [row(area="Town", item="Water", quantity=10, low=5, high=12)]
    problem = changed(change("Demand", multiply_by=2), Demand=demand)
    assert (problem.demand_low[1, 0, 0], problem.demand_high[1, 0, 0]) == (10, 24)


def test_several_rows_make_one_scenario_and_may_change_settings():
    problem = changed(
        change("Settings", "Budget", multiply_by=0.5),
        change("settings", None, "Equity tolerance", "10%", name="what IF"),
        change("Routes", None, "Max kg", "blank"),
        settings={"Budget": 100},
        Routes=[road(max_kg=1)],
    )
    assert (problem.settings.budget, problem.settings.equity_tolerance) == (50, 0.1)
    assert problem.column("Routes", "Max kg").tolist() == [float("inf")]


@pytest.mark.parametrize(
    ("wrong", "cell", "said"),
    [
        (change("Demnad", multiply_by=2), "B2", 'Did you mean "Demand"?'),
        (change("Demand", "Twon", multiply_by=2), "C2", 'Did you mean "Town"?'),
        (change("Demand", "Area = Town, Vilage", multiply_by=2), "C2", 'Did you mean "Village"?'),
        (change("Demand", "Colour = red", multiply_by=2), "C2", "not a column of Demand"),
        (change("Demand", "Period = 9", multiply_by=2), "C2", "No row of Demand matches"),
        (change("Demand", "Period = soon", multiply_by=2), "C2", "not a period"),
        (change("Stock", multiply_by=2), "C2", "Stock has no rows"),
        (change("Settings", "Budjet", set_to=2), "C2", 'Did you mean "Budget"?'),
        (change("Settings", "Time limit", set_to=2), "C2", "same for every scenario"),
        (change("Routes", set_to=2), "D2", "Column is blank"),
        (change("Routes", None, "To", "Town"), "D2", "cannot change the names"),
        (change("Demand"), "E2", "one of Set to and Multiply by"),
        (change("Demand", set_to=1, multiply_by=2), "E2", "one of Set to and Multiply by"),
        (change("Demand", set_to=-1), "E2", "negative"),
        (change("Demand", set_to="blank"), "E2", "Quantity is blank"),
        (change("Demand", None, "High", 1), "E2", "makes the workbook invalid"),
        (change("Settings", "Budget", multiply_by=2), "F2", "nothing to multiply"),
        (change("Items", None, "Carry over", multiply_by=2), "F2", "cannot be multiplied"),
        (change("Demand", multiply_by="lots"), "F2", "not a number"),
        (change("Demand", multiply_by=2, name="base"), "A2", "workbook as it is"),
    ],
)
def test_a_mistake_names_its_cell_on_scenarios(wrong, cell, said):
    with pytest.raises(InputError) as raised:
        changed(wrong)
    (finding,) = raised.value.findings
    assert finding.place == f"Scenarios!{cell}"
    assert said in str(finding)


def test_the_mistakes_of_all_scenarios_come_at_once():
    with pytest.raises(InputError) as raised:
        changed(change("Nowhere", set_to=1), change("Demand", "Nobody", set_to=1, name="Other"))
    assert [finding.cell for finding in raised.value.findings] == ["B2", "C3"]
