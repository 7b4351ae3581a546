"""A workbook in format 1 means what it always did, and its copies stay in format 1."""

import numpy as np
import pytest

from hscp_excel.apps.cli import main
from hscp_excel.features.new.create import create_workbook, write_workbook
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem, read_tables
from tests.books import row
from tests.reading.second_format import DEPOT, ROAD, TOWN, cells, read, stock, water
from tests.reading.test_files import saved, workbook


@pytest.mark.parametrize("version", [1, None])
def test_the_new_columns_are_not_read_and_each_draws_a_warning(version):
    problem = read(
        {"Format": version, "Fairness": 1, "Stock ahead days": "lots"},
        Sites=[DEPOT, {**TOWN, "Stock ahead days": 14}],
        Items=[water(need_per_person=2, needed="once", ration="Drink", importance=5, stock_ahead_days=None)],
        Vehicles=[row(vehicle="Truck", number="KBX 123", hours_per_day=4)],
        Routes=[{**ROAD, "Round trip (days)": 2}],
        Stock=[stock(5, 2)],
    )
    plain = read({"Format": 1}, Items=[water(need_per_person=2)], Routes=[ROAD], Stock=[stock(5)])
    assert problem.fingerprint == plain.fingerprint
    assert (problem.settings.format, problem.settings.fairness, problem.periods_ahead.any()) == (1, 0, False)
    assert (problem.items[0].carry_over, problem.items[0].deprivation_rate) == (True, 3)
    assert (problem.stock.sum(), problem.column("Vehicles", "Number")[0]) == (5, np.inf)
    assert " ".join(finding.place for finding in problem.warnings) == (
        "Settings!B6 Sites!D1 Items!D1 Items!E1 Items!F1 Vehicles!B1 Vehicles!C1 Routes!D1 Stock!D1"
    )
    assert all("hscp upgrade" in finding.fix for finding in problem.warnings)


def test_ration_still_means_need_per_person():
    problem = read({"Format": None}, Items=[water(ration=2)], Demand=[])
    assert problem.demand[1, 0].tolist() == [200] * 3
    assert [str(f)[:43] for f in problem.warnings] == ["Items!C1: Ration is read as Need per person"]


@pytest.mark.parametrize("command", ["solve", "routes", "import"])
def test_a_copy_stays_in_format_1(tmp_path, command):
    sites = [{**site, "Latitude": 0, "Longitude": at} for at, site in enumerate([DEPOT, TOWN])]
    given = cells({"Format": None}, Sites=sites, Items=[water(need_per_person=2)], Demand=[])
    book = saved(workbook({grid.name: grid.rows for grid in given}), tmp_path / "book.xlsx")
    (tmp_path / "needs.csv").write_text("District,Population\nTown,100\n")
    words = [str(tmp_path / "needs.csv"), "--into"] if command == "import" else []
    assert main([command, *words, str(book), "-o", str(tmp_path / "copy.xlsx")]) == 0
    copy = read_cells(tmp_path / "copy.xlsx")
    problem = read_problem(copy)
    assert (problem.fingerprint, problem.warnings) == (read_problem(given).fingerprint, ())
    assert "Round trip hours" not in str([grid.rows for grid in copy if grid.name == "Routes"])


def test_a_copy_keeps_a_setting_that_it_does_not_read(tmp_path):
    path = write_workbook(tmp_path / "copy.xlsx", cells({"Format": None, "Fairness": 2}))
    assert [f.what[:20] for f in read_problem(read_cells(path)).warnings] == ["Fairness is not read"]


def test_the_blank_template_starts_in_the_latest_format(tmp_path):
    tables = read_tables(read_cells(create_workbook(tmp_path / "new.xlsx")))
    names = "Format", "Fairness", "Equity tolerance", "Stock ahead days"
    assert [tables.setting(name) for name in names] == [3, 1, 1, 56]
