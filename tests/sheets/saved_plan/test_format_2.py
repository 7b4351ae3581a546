"""Saved workbooks of format 2 must open whole in every later release. Never make these files again."""

from pathlib import Path

import pytest

from hscp_excel.plan.identity import plan_id
from tests.sheets.helpers import plan_in

SAVED = Path(__file__).parents[2] / "fixtures" / "format-2"


# In the re-plan, Cap Miro gets 5,300 and then only 1,000 kg of rice, which leaves 1,500 for the closure.
@pytest.mark.parametrize(
    ("name", "code", "costs", "rice"),
    [
        ("cyclone-plan.xlsx", "GARJ-M38V", [33745, 0, 88965], [2400] * 6),
        ("cyclone-replan.xlsx", "W1F5-1R22", [34225, 0, 357418.608], [2400, 2400, 780, 720, 2400, 2400]),
    ],
)
def test_the_inputs_and_the_plan_are_as_they_were_saved(name, code, costs, rice):
    plan = plan_in(SAVED / name)
    assert (plan.problem.fingerprint, plan_id(plan), len(plan.shipments)) == ("79e52254928e", code, 90)
    assert list(plan.costs.values()) == pytest.approx(costs)
    given = plan.handed_out.query("area == 'Cap Miro' and item == 'Rice'")
    assert list(given["quantity"]) == pytest.approx(rice)


def test_a_replan_keeps_what_was_lost_and_handed_out():
    problem = plan_in(SAVED / "cyclone-replan.xlsx").problem
    past, cap_miro = problem.past, [site.name for site in problem.sites].index("Cap Miro")
    assert (past.periods, past.shipments.sum() - past.receipts.sum()) == (2, 4300 - 1000)
    assert past.handed_out[cap_miro, 0, :3].tolist() == pytest.approx([2400, 2400, float("inf")])
