"""The steps that make and improve plans, each on its own."""

import numpy as np
import pytest

from hscp_excel.model.deadline import Deadline
from hscp_excel.plan.baseline import Baseline
from hscp_excel.rules.rulebook import build_field
from hscp_excel.search.goals import Weighted
from hscp_excel.search.highs import Highs
from hscp_excel.search.incumbent import Incumbent
from hscp_excel.search.local_search import LocalSearch
from tests.books import problem, row
from tests.rules.helpers import PLAIN, route, water

NO_HURRY = Deadline(np.inf)


def first_plan(settings, **sheets):
    baseline = Baseline(problem({**PLAIN, **settings}, **sheets))
    model, incumbent = build_field(baseline, NO_HURRY), Incumbent(baseline, Weighted(), 0.0)
    relaxation = Highs(model.program.relaxed(), NO_HURRY)
    local_search = LocalSearch(model, incumbent, relaxation.solve().x, lambda: None)
    assert local_search.round_switches(relaxation, NO_HURRY)
    return local_search, incumbent


def test_a_rounded_plan_over_budget_is_cut_to_fit_and_then_improved():
    # Four part loads cost 20. Of the two that fit the budget, periods 2 and 4 leave least waiting.
    local_search, incumbent = first_plan(
        {"Periods": 4, "Budget": 10},
        Items=[water(shortfall_cost=9)],
        Vehicles=[row(vehicle="Truck", payload_kg=40)],
        Routes=[route(cost_per_trip=5)],
    )
    assert 0 < incumbent.best.ledger.money <= 10
    local_search.until_stalled(NO_HURRY)
    assert incumbent.best.decisions.trips.tolist() == [[0, 1, 0, 1]]
    assert incumbent.value == pytest.approx(10 + 2 * 30)


def test_the_first_plan_has_whole_packs_in_whole_trips():
    # In packs of 8, a need of 12 a period is 16, 8, 16.
    _, incumbent = first_plan(
        {"Periods": 3},
        Items=[water(pack_size=8)],
        Vehicles=[row(vehicle="Truck", payload_kg=12)],
        Routes=[route(cost_per_trip=1)],
        Demand=[row(area="Town", item="Water", quantity=12)],
    )
    assert incumbent.best.ledger.deprivation == 0
    assert incumbent.best.decisions.shipments.ravel().tolist() == [16, 8, 16]
