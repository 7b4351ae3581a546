"""What a search promises whatever the model: a valid plan, an honest status, and the same answer twice."""

import threading
from dataclasses import replace

import numpy as np
import pytest

from hscp_excel import InputError, read_workbook, solve, write_plan
from hscp_excel.features.new.create import create_workbook
from hscp_excel.features.new.examples import example_cells
from hscp_excel.features.study.instances import instance_records
from hscp_excel.features.study.subsets import Instance
from hscp_excel.plan.audit import audit
from hscp_excel.plan.baseline import Baseline
from hscp_excel.problem.cells import cells_from_records
from hscp_excel.reading.reader import read_problem
from hscp_excel.rules import deprivation
from hscp_excel.search import highs
from hscp_excel.search.field_search import FieldSearch
from hscp_excel.search.find_plan import find_plan
from hscp_excel.search.goals import Weighted
from hscp_excel.search.incumbent import Incumbent
from hscp_excel.search.proof import Proof
from hscp_excel.watch import Watch
from tests.benchmarks.cases import references
from tests.books import problem, shared
from tests.rules import helpers


@pytest.fixture(scope="module")
def cyclone():
    return read_problem(example_cells("cyclone"))


def is_valid(plan):
    return audit(plan.problem, plan.decisions)[1] == []


def test_no_time_at_all_still_gives_a_valid_plan_and_claims_nothing(cyclone):
    plan = find_plan(cyclone, Watch(), time_limit=0)
    assert is_valid(plan)
    assert (plan.status, plan.bound) == ("feasible", 0)


@pytest.mark.slow
def test_a_solver_that_never_returns_is_left_behind(cyclone, monkeypatch):
    release, stuck = threading.Event(), threading.Event()
    solve_it = highs.Highs.solve

    def hang(self):
        if threading.current_thread() is not threading.main_thread():
            stuck.set()
            release.wait()
        return solve_it(self)

    monkeypatch.setattr(highs.Highs, "solve", hang)
    try:
        plan = find_plan(cyclone, Watch(), time_limit=2)
    finally:
        release.set()
    assert stuck.is_set()
    assert is_valid(plan) and plan.status == "feasible"
    assert plan.ledger.delivered.sum() > cyclone.need.sum() / 2


@pytest.mark.slow
@pytest.mark.parametrize("how", ["stop", "ctrl-c"])
def test_stopping_keeps_the_best_plan_so_far(how):
    hard = read_problem(cells_from_records(instance_records(Instance("small", 14, 15))))
    seen = []

    def report(progress):
        if progress.weighted_spending:
            seen.append(progress.objective)
            if how == "ctrl-c":
                raise KeyboardInterrupt
            watch.stop.set()

    watch = Watch(report)
    plan = find_plan(hard, watch, time_limit=600, gap=0)
    assert plan.stopped_by_user and is_valid(plan)
    assert plan.objective <= seen[0] * (1 + 1e-9)


def test_no_plan_is_announced_before_the_first_even_if_the_bound_comes_sooner(cyclone, monkeypatch):
    has_reported, first_plan, seen = threading.Event(), FieldSearch._first_plan, []
    proofs, start = [], Proof.__init__
    monkeypatch.setattr(Proof, "__init__", lambda *given: start(*given) or proofs.append(given[0]))
    monkeypatch.setattr(FieldSearch, "_first_plan", lambda *given: has_reported.wait() and first_plan(*given))
    after_bound = []

    def report(progress):
        if proofs and proofs[0].shared.bound:
            after_bound.append(progress)
        if len(after_bound) > 1:
            has_reported.set()
        if progress.best:
            seen.append(progress.best.delivered.sum())
            watch.stop.set()

    watch = Watch(report)
    plan = find_plan(cyclone, watch, time_limit=600)
    has_reported.set()
    assert seen[0] > 0 and plan.decisions.shipments.any()


def test_the_same_workbook_gives_the_same_plan_whichever_core_is_ahead(monkeypatch):
    case = read_problem(example_cells("pandemic"))
    first = find_plan(case, Watch(), time_limit=600)
    prove = Proof.run

    def prove_late(*arguments):
        threading.Event().wait(1)
        prove(*arguments)

    monkeypatch.setattr(Proof, "run", prove_late)
    second = find_plan(case, Watch(), time_limit=600)
    assert first.status == second.status == "optimal"
    assert np.array_equal(first.decisions.shipments, second.decisions.shipments)


def test_a_plan_is_never_worse_than_its_start(cyclone):
    best = find_plan(cyclone, Watch())
    assert find_plan(cyclone, Watch(), time_limit=0, start=best.decisions).objective == best.objective


@pytest.mark.slow
def test_a_start_that_breaks_a_rule_does_no_harm(cyclone):
    best = find_plan(cyclone, Watch()).decisions
    assert is_valid(find_plan(cyclone, Watch(), start=replace(best, shipments=best.shipments * 2)))


def test_a_deep_shortage_does_not_excuse_wasted_money():
    # 0.5% of the objective is about 90, but 5% of the weighted spending is 0.15.
    plan = helpers.solve(
        {"Logistics weight": 0.3, "Deprivation weight": 0.6},
        Supply=[helpers.supply(10)],
        Demand=[helpers.demand(10_000)],
    )
    incumbent = Incumbent(Baseline(plan.problem), Weighted(), 0.005)
    incumbent.offer(plan.decisions)
    assert incumbent.is_good_enough(incumbent.best, plan.objective - 0.14)
    assert not incumbent.is_good_enough(incumbent.best, plan.objective - 0.16)


@pytest.mark.slow
def test_thinning_out_the_ages_of_a_long_horizon_keeps_a_close_and_valid_bound(monkeypatch):
    book = problem({"Periods": 60}, Supply=[helpers.supply(3)])
    exact = find_plan(book, Watch(), gap=0).objective
    monkeypatch.setattr(deprivation, "_MOST_AGE_STEPS", 0)
    assert 0.999 * exact < find_plan(book, Watch(), gap=1e-3, time_limit=10).bound < exact


def test_three_calls_from_python(tmp_path):
    book = create_workbook(tmp_path / "book.xlsx", "pandemic")
    plan = solve(read_workbook(book), time_limit=60)
    assert list(plan.shipments.columns) == ["from", "to", "vehicle", "item", "period", "quantity"]
    assert plan.coverage.delivered.sum() == pytest.approx(plan.ledger.delivered.sum())
    stock = plan.inventory
    assert np.allclose(stock.opening + stock.drawn + stock.arrived - stock.dispatched, stock.closing)
    assert read_workbook(write_plan(plan, tmp_path / "plan.xlsx")).fingerprint == plan.problem.fingerprint
    with pytest.raises(InputError, match="never changed"):
        write_plan(plan, book)


@pytest.mark.parametrize("limits", [{"time_limit": -1}, {"time_limit": float("nan")}, {"gap": 2}])
def test_a_senseless_limit_is_refused(limits):
    with pytest.raises(InputError):
        solve(problem(), **limits)


@pytest.mark.slow
@pytest.mark.parametrize("case", ["dantzig", "williams-distribution", "orlib-cap41", "orlib-cap124"])
def test_published_optima(case):
    plan = find_plan(read_workbook(shared(f"cases/{case}.xlsx")), Watch(), gap=0, time_limit=600)
    assert plan.status == "optimal"
    assert plan.objective == pytest.approx(references()[case].best_known, rel=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    [
        "italy-2020",
        "madagascar-2020",
        "field-12",
        "field-50",
        "paper-tiny",
        "paper-small-10",
        "paper-large-15",
    ],
)
def test_reference_cases_within_the_default_gap(case):
    plan = find_plan(read_workbook(shared(f"cases/{case}.xlsx")), Watch(), time_limit=600)
    reference = references()[case]
    assert plan.status == "optimal"
    assert reference.lower_bound * (1 - 1e-8) <= plan.objective <= reference.best_known * 1.005
    assert plan.bound <= reference.best_known * (1 + 1e-8)


def test_a_low_minimum_service_at_the_papers_size_soon_has_a_plan_that_ships():
    book = read_problem(cells_from_records(instance_records(Instance("small", 14, 10))))
    book = replace(book, minimum_service=np.full(10, 0.2))
    watch = Watch(lambda progress: progress.weighted_spending and watch.stop.set())
    assert find_plan(book, watch, time_limit=60).ledger.delivered.sum() > book.need.sum() / 3
