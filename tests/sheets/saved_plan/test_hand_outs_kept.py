"""The record keeps what areas hand out, and a record from before there was such a thing still opens."""

from dataclasses import replace

import numpy as np
import pytest

from hscp_excel import write_plan
from hscp_excel.errors import InputError
from hscp_excel.operation.snapshots import ORDERS
from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.identity import plan_id
from hscp_excel.plan.ledger import tally
from hscp_excel.plan.plan import Plan, Status
from hscp_excel.questions.solves import with_decisions
from hscp_excel.sheets.results import plan_record
from tests.books import problem, row
from tests.features.export.operation import MADE_AT
from tests.features.helpers import closure, supply
from tests.sheets.helpers import plan_in, solved


def test_rationing_is_read_back_and_is_part_of_the_plans_code(tmp_path):
    plan = solved(closure(Supply=supply(15)).records)
    found = plan_in(write_plan(plan, tmp_path / "plan.xlsx"))
    assert list(found.handed_out["quantity"]) == pytest.approx([5, 5, 5])
    assert (found.to_dict(), plan_id(found)) == (plan.to_dict(), plan_id(plan))
    assert plan_id(with_decisions(plan, replace(plan.decisions, handed_out=None))) != plan_id(plan)


def cut_generators():
    """Three generators of 600 kg on two trips of 1,000 kg."""
    inputs = problem(
        Items=[row(item="Water", weight_kg=600, pack_size=1)],
        Vehicles=[row(vehicle="Truck", payload_kg=1000)],
    )
    decisions = Decisions(np.full((1, 1, 1), 3.0), np.full((1, 1), 2.0), np.array([[[3.0]], [[0.0]]]))
    return Plan(inputs, decisions, tally(inputs, decisions), Status.FEASIBLE, 0.0, MADE_AT)


def test_an_earlier_releases_plan_that_cuts_packs_opens_with_a_warning(tmp_path, monkeypatch):
    def as_then(log):
        saved = log.latest.snapshot
        return {**saved, "format": 1, "figures": {name: saved["figures"][name] for name in ORDERS}}

    monkeypatch.setattr(plan_record, "as_record", as_then)
    opened = plan_in(write_plan(cut_generators(), tmp_path / "old.xlsx"))
    (warning,) = opened.warnings
    assert "Depot to Town by Truck, period 1: the packs do not fit whole on the trips. Solve again" in warning
    assert opened.cannot_be_followed


def test_the_same_plan_in_a_record_of_today_is_refused(tmp_path):
    with pytest.raises(InputError, match="breaks a rule"):
        plan_in(write_plan(cut_generators(), tmp_path / "plan.xlsx"))
