"""When HiGHS will not solve: inside a program that uses highspy itself, or with very large costs."""

import gc
import weakref
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import highspy
import pytest

from hscp_excel.errors import InputError
from hscp_excel.model import processor
from hscp_excel.model.deadline import Deadline
from hscp_excel.plan.baseline import Baseline
from hscp_excel.rules.rulebook import build_field
from hscp_excel.search.find_plan import find_plan
from hscp_excel.search.highs import Highs, release_thread
from hscp_excel.watch import Watch
from tests.books import problem


@pytest.fixture(scope="module")
def program():
    return build_field(Baseline(problem()), Deadline(float("inf"))).program.relaxed()


def bound_of(program):
    return Highs(program, Deadline(float("inf"))).solve().bound


def test_a_thread_on_which_highs_already_has_more_threads_still_solves(program):
    def after_the_callers_own_solve():
        theirs = highspy.Highs()
        theirs.silent()
        theirs.setOptionValue("threads", 3)
        theirs.minimize(theirs.addVariable(lb=1))
        try:
            return bound_of(program)
        finally:
            release_thread()

    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(after_the_callers_own_solve).result() == pytest.approx(bound_of(program))


def test_a_solver_that_will_not_start_is_a_fault_and_not_a_lack_of_plans(program, monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", lambda _: highspy.HighsStatus.kError)
    with pytest.raises(RuntimeError, match="would not start"):
        bound_of(program)


def test_costs_too_large_for_the_simplex_method_are_scaled_down(program, monkeypatch):
    dear, run = replace(program, cost=(program.cost + 1) * 1e9), highspy.Highs.run
    expected = bound_of(dear)

    def fussy(solver):
        largest = max(solver.getLp().col_cost_) * 2.0 ** solver.getOptionValue("user_objective_scale")[1]
        return highspy.HighsStatus.kError if largest > 1e6 else run(solver)

    monkeypatch.setattr(highspy.Highs, "run", fussy)
    assert 1e9 < bound_of(dear) == pytest.approx(expected)


def test_a_finished_solver_is_freed_at_once(program):
    gc.disable()
    try:
        solver = Highs(program, Deadline(float("inf"))).listen(print, print)
        solver.solve()
        left = weakref.ref(solver.solver)
        del solver
        assert left() is None
    finally:
        gc.enable()


def test_a_processor_that_would_crash_it_is_named_instead(monkeypatch):
    assert "POPCNT" in processor._PROCESSOR
    monkeypatch.setattr(processor, "_PROCESSOR", {"SSE2": True, "POPCNT": False})
    with pytest.raises(InputError, match="too old"):
        find_plan(problem(), Watch(), time_limit=20)
