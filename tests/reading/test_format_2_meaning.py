"""What the columns of format 2 put in the Problem."""

import datetime

import numpy as np
import pytest

from hscp_excel.errors import InputError
from hscp_excel.features.compare.scenarios import read_scenarios
from hscp_excel.model.scaling import rescaled_problem
from hscp_excel.problem.reach import can_reach
from hscp_excel.reading.reader import build_problem, read_tables
from tests.books import row
from tests.reading.second_format import DEPOT, ROAD, TOWN, cells, read, stock, warnings, water


def test_stock_is_there_from_the_start_or_arrives_later():
    dates = [datetime.date(2027, 2, 1), datetime.date(2027, 3, 9), "2027-03-10", "2027-03-11"]
    rows = [stock(2**n, arrives) for n, arrives in enumerate([None, 1, *dates, 3, 4])]
    problem = read(Stock=[*rows, stock(5, site="Town")])
    assert problem.stock.tolist() == [[1 + 2 + 4], [5]]
    assert problem.incoming[0, 0].tolist() == [0, 8 + 16 + 32, 64]
    assert [f.place for f in problem.warnings] == ["Stock!D9"]
    assert rescaled_problem(problem, np.array([8.0])).incoming[0, 0].tolist() == [0, 7, 8]


def test_goods_still_to_arrive_can_reach_an_area_but_its_own_do_not():
    changes = {"Supply": [], "Stock": [stock(9, 3), stock(1, site="Town"), stock(1, 2, "Town")]}
    assert can_reach(read(**changes))[1, 0].tolist() == [False, False, True]
    assert warnings(Supply=[], Stock=[stock(9, 3)]) == []


@pytest.mark.parametrize(
    ("setting", "site", "item", "periods"),
    [(None, None, None, 0), (20, None, None, 2), (20, 0, None, 0), (7, 28, None, 4), (56, None, 14, 2)]
    + [(7, None, 56, 1), (None, None, 56, 0)],
)
def test_periods_ahead(setting, site, item, periods):
    problem = read(
        {"Stock ahead days": setting},
        Sites=[DEPOT, {**TOWN, "Stock ahead days": site}],
        Items=[water(stock_ahead_days=item)],
    )
    assert problem.periods_ahead.tolist() == [[0], [periods]]


@pytest.mark.parametrize(
    ("days", "carry_over", "need"),
    [(0, "no", [25, 25, 25]), (7, "no", [10, 10, 10]), (7, "yes", [25, 0, 25])],
)
def test_need_that_lapses_is_not_rounded_where_an_area_keeps_stock(days, carry_over, need):
    problem = read({"Stock ahead days": days}, Items=[water(pack_size=25, carry_over=carry_over)])
    assert problem.need[1, 0].tolist() == need


@pytest.mark.parametrize(
    ("values", "demand", "carry_over", "rate"),
    [
        ({}, [200] * 3, False, 1 / 2),
        ({"needed": "daily", "importance": 7}, [1400] * 3, False, 7 / 14),
        ({"needed": "once"}, [200, 0, 0], True, 1 / 2),
        ({"carry_over": "yes", "deprivation_rate": 0}, [200] * 3, True, 0),
    ],
)
def test_need_counted_in_people(values, demand, carry_over, rate):
    problem = read(Items=[water(need_per_person=2, **values)], Demand=[])
    (item,) = problem.items
    assert problem.demand[1, 0].tolist() == demand
    assert (item.carry_over, item.deprivation_rate) == (carry_over, rate)
    assert (item.need_per_person, item.needed_once) == (demand[0] / 100, not demand[1])


def test_an_item_with_no_need_per_person_has_the_usual_blanks():
    (item,) = read().items
    assert (item.carry_over, item.deprivation_rate, item.need_per_person, item.ration) == (True, 3, None, "")


def test_a_kilogram_of_each_part_of_a_ration_counts_the_same():
    items = [
        water(need_per_person=0.4, needed="each day", ration="Food"),
        row(item="Oil", weight_kg=5, need_per_person=0.02, needed="each day", ration="FOOD"),
    ]
    problem = read(Items=items)
    assert [item.deprivation_rate for item in problem.items] == pytest.approx([1 / 3.5, 5 / 3.5])
    assert [item.ration for item in problem.items] == ["Food", "Food"]


@pytest.mark.parametrize(
    ("header", "typed", "hours"),
    [("Round trip hours", "90 min", 1.5), ("Round trip (minutes)", 30, 0.5), ("Round trip (h)", 4, 4)],
)
def test_a_counted_fleet(header, typed, hours):
    problem = read(Vehicles=[row(vehicle="Truck", number=3)], Routes=[{**ROAD, header: typed}])
    columns = ("Vehicles", "Number"), ("Vehicles", "Hours per day"), ("Routes", "Round trip hours")
    assert [problem.column(*column)[0] for column in columns] == [3, 8, hours]


def test_units_in_headers_that_agree_are_read():
    item = {**water(needed="each day"), "Need per person (per day)": 2, "Stock ahead (weeks)": 2}
    problem = read({"Stock ahead days": 56}, Items=[item])
    assert (problem.items[0].need_per_person, problem.periods_ahead[1, 0]) == (14, 2)


def test_any_store_may_send_to_any_other():
    back = row(from_="Hub", to="Depot", vehicle="Truck")
    problem = read(Sites=[DEPOT, TOWN, row(site="Hub", type="centre")], Routes=[ROAD, back])
    assert problem.route_name(1) == "Hub to Depot by Truck"


def test_each_new_input_changes_the_fingerprint():
    truck, timed = row(vehicle="Truck"), [{**ROAD, "Round trip hours": 5}]
    counted = [{}, {"needed": "once"}, {"needed": "each day"}, {"ration": "Drink"}, {"importance": 2}]
    problems = [
        *(read(settings) for settings in ({}, {"Format": 1}, {"Fairness": 1}, {"Stock ahead days": 7})),
        *(read(Stock=[rows]) for rows in (stock(5), stock(5, 2), stock(5, 3), stock(5, site="Town"))),
        *(read(Items=[water(need_per_person=2, **values)]) for values in counted),
        read(Items=[water(need_per_person=2, carry_over="yes")]),
        read(Items=[water(need_per_person=2, deprivation_rate=3)]),
        read(Items=[water(stock_ahead_days=0)]),
        read(Sites=[DEPOT, {**TOWN, "Stock ahead days": 0}]),
        *(read(Routes=timed, Vehicles=[truck | more]) for more in ({}, {"Number": 1}, {"Hours per day": 9})),
    ]
    assert len({problem.fingerprint for problem in problems}) == len(problems)


def test_other_ways_to_say_the_same_keep_the_fingerprint():
    one = read(Stock=[stock(5), stock(7, 2)], Items=[water(need_per_person=2)])
    other = read(
        Stock=[stock(3, "2027-03-09"), stock(4, "2027-03-10"), stock(5, 1)],
        Items=[water(need_per_person=2, carry_over="no", needed="each period")],
    )
    assert one.fingerprint == other.fingerprint


def scenario(change, settings=None, **changes):
    tables = read_tables(cells(settings, Scenarios=[row(scenario="What if", **change)], **changes))
    return read_scenarios(tables, build_problem(tables))[0].problem


@pytest.mark.parametrize(("needed", "demand"), [("once", [400, 0, 0]), ("each day", [2800] * 3)])
def test_a_scenario_multiplies_demand_as_often_as_it_is_needed(needed, demand):
    items = [water(need_per_person=2, needed=needed)]
    assert (
        scenario({"sheet": "Demand", "multiply_by": 2}, Items=items, Demand=[]).demand[1, 0].tolist()
        == demand
    )


def test_a_scenario_multiplies_a_rate_that_follows_from_people():
    change = {"sheet": "Items", "column": "Deprivation rate", "multiply_by": 3}
    assert scenario(change, Items=[water(need_per_person=2)]).items[0].deprivation_rate == 1.5


@pytest.mark.parametrize(("sheet", "column"), [("Settings", "Fairness"), ("Vehicles", "Hours per day")])
def test_a_scenario_can_change_a_new_column_only_in_format_2(sheet, column):
    change = {"sheet": sheet, "column": column, "set_to": 2}
    assert scenario(change).column(sheet, column)[0] == 2
    with pytest.raises(InputError, match=f"Scenarios!C2: {column} is not read in a workbook of format 1"):
        scenario(change, {"Format": 1})


def test_a_language_is_free_text_that_leaves_the_plan_up_to_date():
    spoken = {"Sites": [DEPOT, {**TOWN, "Langue": "Somali"}]}
    tables = read_tables(cells({"Language": "French"}, **spoken))
    town = tables["Sites"].rows[1]
    assert (tables.setting("Language"), town["Language"], town.cell("Language")) == ("French", "Somali", "D3")
    assert read_tables(cells()).setting("Language") == "English"
    assert read({"Language": "French"}, **spoken).fingerprint == read().fingerprint
