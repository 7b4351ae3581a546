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


FORMAT_3 = Path(__file__).parents[1] / "fixtures" / "format-3"


def saved_plan(path):
    cells = read_cells(path)
    return read_plan(cells, read_problem(cells))


def test_a_plan_from_before_orders_opens_and_what_it_drew_becomes_placed_orders():
    """Its two offers, of 60 at 1 and 60 at 3, were priced at their average until period 2."""
    book = shutil.copy(FORMAT_3 / "two-prices-replan.xlsx", "book.xlsx")
    assert saved_plan(Path(book)).decisions.supply[0, 0].tolist() == [100] * 4
    assert main(["replan", book, "--in-place", "--from", "3"]) == 0
    costs = [order["cost"] for order in saved_plan(Path(book)).to_dict()["orders"]]
    assert costs == [200, 200, 60, 120, 60, 120]


def test_a_saved_plan_keeps_its_orders_and_its_grants():
    plan = saved_plan(FORMAT_3 / "orders-replan.xlsx")
    assert [(o.number, o.period + 1, o.quantity) for o in plan.order_book][:3] == [
        ("ORD-01", 3, 30),
        ("ORD-01", 4, 70),
        ("ORD-02", 4, 100),
    ]
    assert plan.funding.stages.sum(axis=(2, 3))[:2].tolist() == [[100, 0], [385, 15]]
