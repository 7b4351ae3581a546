"""Seasons that releases have saved go on. The operation is that of `tests.features.receipts.partners`.

Commit 537c254 saved "season with receipts", its re-plan from period 3, and the files of weeks 2 and 3.
"approved" went on from them with the record inside it, and "week 4" is from its packs.
"""

import shutil
from pathlib import Path

import pytest

from hscp_excel.apps.cli import main
from hscp_excel.operation.reading_log import read_log
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem
from hscp_excel.sheets.saved_plan import read_plan


@pytest.fixture(autouse=True)
def office(tmp_path, monkeypatch):
    saved = Path(__file__).parents[1] / "fixtures" / "format-2" / "season"
    monkeypatch.chdir(shutil.copytree(saved, tmp_path / "office"))


def go_on(book, period, *files):
    """The rice that has reached the town in each period, and the numbers of the waybills to it."""
    assert main(["receipts", *files, "--into", book, "--in-place", "--as-of", str(period)]) == 0
    assert main(["replan", book, "--in-place", "--from", str(period + 1)]) == 0
    cells = read_cells(Path(book))
    plan, log = read_plan(cells, read_problem(cells)), read_log(cells)
    numbers = [each.number for each in log.register(log.latest).waybills if each.route[1] == "Town"]
    return plan.ledger.arrivals[2, 0].tolist(), numbers


NUMBERS = [f"WB-WEV2-0{period}-01/{truck}" for period in (1, 2, 3, 4) for truck in (1, 2, 3)]


@pytest.mark.parametrize("again", [[], ["week 2.xlsx"]])
def test_a_season_begun_before_the_log_keeps_its_losses_and_its_waybills(again):
    assert go_on("season with receipts.xlsx", 3, *again, "week 3.xlsx") == ([0, 210, 230, 250, 250], NUMBERS)


def test_a_workbook_that_holds_its_log_goes_on_alone():
    assert go_on("approved.xlsx", 4, "week 4.xlsx") == ([0, 210, 230, 225, 250], NUMBERS)
