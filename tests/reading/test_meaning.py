"""What a clean workbook means."""

import numpy as np
import pytest

from hscp_excel.errors import InputError
from hscp_excel.problem.schema.choices import Clock, Measure, Objective
from hscp_excel.problem.schema.columns import CellKind, ColumnSpec, SheetSpec
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import build_problem, read_problem, read_table, read_tables
from hscp_excel.reading.records.table import Row
from tests.books import shared
from tests.reading.operation import START, assert_same, cells_of, clean, read, typed, warnings


def test_each_sheet_reaches_the_problem():
    problem = read(clean())
    settings = problem.settings
    assert (settings.periods, settings.start_date, settings.objective) == (3, START, Objective.NEEDS_FIRST)
    assert (settings.clock, settings.gap, settings.budget) == (Clock.WAITING_TIME, 0.005, None)
    assert [site.partner for site in problem.sites] == ["", "Relief Aid", "Relief Aid", "Relief Aid", ""]
    assert [site.priority for site in problem.sites] == [1, 1, 1, 2, 1]
    assert [(item.pack_size, item.carry_over) for item in problem.items] == [(1, False), (10, True)]
    assert (problem.routes[2].origin, problem.routes[2].destination, problem.routes[2].closed_from) == (
        2,
        3,
        2,
    )
    assert problem.supply[0].tolist() == [[1500, 1200, 0], [4000, 0, 0]]
    assert problem.stock[2].tolist() == [300, 1200]
    assert problem.demand[3:, 0].tolist() == [[100, 1200, 140], [50, 0, 70]]
    assert problem.period_budget.tolist() == [np.inf, 9000, np.inf]
    assert problem.minimum_service.tolist() == [0, 0.1, 0]
    assert problem.handling.tolist() == [[0.2], [0]]
    assert (problem.capacities[0].measure, problem.capacities[0].throughput[0]) == (Measure.KG, np.inf)
    assert problem.warnings == ()


def test_population_gives_the_need_only_where_there_is_no_demand_row():
    problem = read(typed(Demand_A8="101", Demand_B8="Soap", Demand_C8=2, Demand_D8=30))
    assert problem.demand[3:, 1].tolist() == [[600, 600, 600], [0, 30, 0]]


def test_a_named_period_overrides_the_blank_one_wherever_it_stands():
    problem = read(typed(Supply_A5="Port", Supply_B5="Rice", Supply_D5=7))
    assert problem.supply[0, 0].tolist() == [1500, 1200, 7]


def test_a_limit_of_zero_is_a_limit():
    assert read(typed(Capacities_D2=0)).capacities[0].throughput.tolist() == [0, 0, 0]


def test_low_and_high_come_from_the_uncertainty_where_blank():
    problem = read(typed(Demand_E1="Low", Demand_E2=10))
    assert problem.demand_low[3, 0].tolist() == [10, 960, 112]
    assert problem.demand_high[3, 0].tolist() == [120, 1440, 168]


def test_edited_rows_are_checked_again_and_leave_the_original_alone():
    tables = read_tables(cells_of(clean()))
    doubled = [row.changed({"Quantity": row["Quantity"] * 2}) for row in tables["Stock"]]
    assert build_problem(tables.with_rows("Stock", doubled)).stock.sum() == 3000
    with pytest.raises(InputError, match="Stock!C2: Quantity is negative"):
        build_problem(tables.with_rows("Stock", [doubled[0].changed({"Quantity": -1})]))
    at_area = Row(tables["Stock"].spec, {"Site": "101", "Item": "Rice", "Quantity": 1})
    with pytest.raises(InputError, match="is an affected area"):
        build_problem(tables.with_rows("Stock", [at_area]))
    assert_same(build_problem(tables))


def test_edited_settings_are_checked_against_the_other_sheets():
    tables = read_tables(cells_of(clean()))
    assert build_problem(tables.with_settings({"Budget": 5.0})).settings.budget == 5
    with pytest.raises(InputError, match="Demand!C4: Period 3 is past the end"):
        build_problem(tables.with_settings({"Periods": 2}))


def test_tables_turn_back_into_clean_cells_with_the_users_notes():
    sheets = typed(Stock_C1="qty", Stock_D1="Counted by", Stock_D2="night shift", Stock_C3="1 200")
    cells = read_tables(cells_of(sheets)).to_cells()
    stock = next(grid for grid in cells if grid.name == "Stock")
    assert stock.rows == [
        ["Site", "Item", "Quantity", "Counted by"],
        ["Main store", "Rice", 300, "night shift"],
        ["Main store", "Soap", 1200, None],
    ]
    assert_same(read_problem(cells))


def test_any_declared_sheet_can_be_read_with_its_names_checked():
    spec = SheetSpec("Visits", "", (ColumnSpec("Site", CellKind.NAME, required=True, refers_to="Sites"),))
    cells = cells_of({**clean(), "Visits": [["Title"], ["site"], ["PORT"], ["Prot"]]})
    table = read_table(cells, spec, read_tables(cells))
    assert [(row["Site"], row.cell("Site")) for row in table] == [("Port", "A3"), (None, "A4")]
    assert list(map(str, table.errors)) == ['Visits!A4: "Prot" is not in Sites. Did you mean "Port"?']


def test_mistakes_on_scenarios_only_warn_but_stay_errors_on_their_table():
    sheets = {**clean(), "Scenarios": [["Scenario", "Sheet", "Multiply by"], ["More", "Demand", "lots"]]}
    assert [text[:13] for text in warnings(sheets)] == ["Scenarios!C2:"]
    assert len(read_tables(cells_of(sheets))["Scenarios"].errors) == 1


def test_the_reference_cases_read_without_a_warning():
    names = (
        "dantzig field-5-all-rules field-12 field-12-trucks field-50 italy-2020 madagascar-2020 orlib-cap41"
    )
    names += " paper-tiny paper-large-15 somalia-2022-format-1 williams-distribution"
    paths = [shared(f"cases/{name}.xlsx") for name in names.split()]
    said = [(path.name, found) for path in paths for found in read_problem(read_cells(path)).warnings]
    # A store of that case does have stock and no route.
    assert [(name, found.place) for name, found in said] == [("field-5-all-rules.xlsx", "Sites!A7")]
