"""What the search says of itself."""

import logging
import re

import pytest

from hscp_excel.rules.limits.max_kg import MaxKg
from hscp_excel.search.find_plan import find_plan
from hscp_excel.watch import Watch
from tests.books import problem, row
from tests.rules.helpers import demand, route, supply, water


@pytest.mark.slow
def test_an_answer_that_fails_the_audit_is_logged_with_its_rule_and_warned_of(monkeypatch, rejected_answers):
    monkeypatch.setattr(MaxKg, "constrain", lambda *_: None)
    book = problem(
        Items=[water(), row(item="Rice", weight_kg=1)],
        Routes=[route(max_kg=10)],
        Supply=[supply(10), supply(10, item="Rice")],
        Demand=[demand(10), demand(10, item="Rice")],
    )
    plan = find_plan(book, Watch(), time_limit=5)
    assert plan.ledger.delivered.sum() == 10
    assert any("broke the capacities rule" in text and "over Max kg" in text for text in plan.warnings)
    assert "capacities rule (Depot to Town by Truck, period 1: over Max kg)" in rejected_answers[0]
    rejected_answers.clear()


def test_each_step_is_traced_with_its_time_objective_and_bound(caplog):
    with caplog.at_level(logging.INFO, "hscp_excel"):
        find_plan(problem(), Watch())
    for step in (r"First plan: [\d.]+ s, objective 3, bound 0", r"Bound: [\d.]+ s, objective \d+, bound 3"):
        assert any(re.fullmatch(step, line) for line in caplog.messages)
