"""Workbooks saved by release 0.1.0 must open whole in every later one. Never make these files again."""

from pathlib import Path

import pytest

from hscp_excel.plan.identity import plan_id
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_tables
from tests.sheets.helpers import plan_in

SAVED = Path(__file__).parents[2] / "fixtures" / "format-1"


@pytest.mark.parametrize(
    ("name", "fingerprint", "code", "shipments", "costs"),
    [
        ("cyclone-plan.xlsx", "2d0017852ff4", "XPTA-TXDT", 70, [31238.2, 2100.0, 48360.0]),
        ("cyclone-replan.xlsx", "2d0017852ff4", "EYS1-0YWR", 56, [23657.6, 1950.0, 86960.0]),
    ],
)
def test_the_inputs_and_the_plan_are_as_they_were_saved(name, fingerprint, code, shipments, costs):
    plan = plan_in(SAVED / name)
    assert (plan.problem.fingerprint, plan_id(plan), len(plan.shipments)) == (fingerprint, code, shipments)
    assert list(plan.costs.values()) == pytest.approx(costs)
    assert ("Cap Miro", "Food") in [(cause.area, cause.item) for cause in plan.causes]


def test_a_replan_keeps_its_past_and_the_sheets_behind_it():
    path = SAVED / "cyclone-replan.xlsx"
    past, tables = plan_in(path).problem.past, read_tables(read_cells(path))
    assert (past.periods, past.shipments.sum() - past.receipts.sum()) == (2, 50)
    assert [row["Received"] for row in tables["Actuals"]] == [250]
    assert tables["Scenarios"].rows
