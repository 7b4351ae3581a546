"""Seeded random workbooks that mix every field rule, against the plain formulation solved by PuLP itself."""

import pulp
import pytest

from hscp_excel.errors import NoPlanError
from hscp_excel.plan.audit import audit
from hscp_excel.search.find_plan import find_plan
from hscp_excel.watch import Watch
from tests.benchmarks.plain_formulation import plain_model
from tests.benchmarks.random_books import random_clinics, random_cold_chain, random_field, random_format_2
from tests.benchmarks.random_medicines import random_medicines
from tests.benchmarks.random_orders import random_orders


def minimum(lp, objective=None):
    if objective is not None:
        lp.setObjective(objective)
    lp.solve(pulp.HiGHS(msg=False, gapRel=0, threads=1))
    return (pulp.value(lp.objective) or 0.0) if "Optimal" in str(lp.solverModel.getModelStatus()) else None


def solved(problem, has_plan):
    if not has_plan:
        with pytest.raises(NoPlanError):
            find_plan(problem, Watch(), gap=0)
        return None
    plan = find_plan(problem, Watch(), gap=0)
    assert audit(problem, plan.decisions)[1] == []
    assert plan.status == "optimal"
    return plan


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_weighted_plans_pass_the_audit_and_match_the_plain_optimum(seed):
    check_weighted(random_field(seed))


def check_weighted(problem):
    optimum = minimum(plain_model(problem)[0])
    if plan := solved(problem, optimum is not None):
        assert plan.objective == pytest.approx(optimum, rel=1e-5, abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60, 85))
def test_needs_first_matches_the_plain_model_solved_in_two_steps(seed):
    check_needs_first(random_field(seed, "needs first"))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_format_2_matches_the_plain_model(seed):
    problem = random_format_2(seed)
    (check_weighted if problem.settings.objective == "weighted" else check_needs_first)(problem)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("draw", [random_clinics, random_cold_chain])
def test_buffers_and_the_cold_chain_match_the_plain_model(draw, seed):
    problem = draw(seed)
    (check_weighted if problem.settings.objective == "weighted" else check_needs_first)(problem)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_lots_substitutes_and_kits_match_the_plain_model(seed):
    problem = random_medicines(seed)
    (check_weighted if problem.settings.objective == "weighted" else check_needs_first)(problem)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_orders_and_grants_match_the_plain_model(seed):
    problem = random_orders(seed)
    (check_weighted if problem.settings.objective == "weighted" else check_needs_first)(problem)


def check_needs_first(problem):
    lp, costs = plain_model(problem)
    deprivation = minimum(lp, costs["deprivation"])
    if plan := solved(problem, deprivation is not None):
        lp.addConstraint(costs["deprivation"] <= deprivation + 1e-6)
        money = minimum(lp, costs["logistics"] + costs["fleet"])
        assert (plan.objective, plan.ledger.money) == pytest.approx((deprivation, money), rel=1e-4, abs=1e-2)
