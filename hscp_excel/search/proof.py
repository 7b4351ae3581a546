"""Branch and bound on the whole model: the source of the bound, and of the optimum where time allows."""

import threading
from collections.abc import Callable

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.formulation import Model
from hscp_excel.model.program import Program
from hscp_excel.problem.problem import Floats
from hscp_excel.search import tuning
from hscp_excel.search.cuts import tightened
from hscp_excel.search.highs import Highs
from hscp_excel.search.incumbent import Incumbent, rounding_error
from hscp_excel.search.loading_trips import load_and_offer, pack_and_offer
from hscp_excel.search.switch_rounding import best_flows, with_needed_switches
from hscp_excel.search.truckloads.trip_planner import suits_truckloads


def prove(
    model: Model,
    own: Incumbent,
    deadline: Deadline,
    share_with: Callable[[Incumbent], None],
    has_bound: threading.Event,
) -> None:
    """Works until `own` is settled. It takes nothing from other threads, so its course repeats exactly.

    Divisible goods come first: their bound is valid, far quicker to get, and seldom much lower.
    """
    exact = own.goal.exact(model)
    is_large = len(exact.row_lower) > tuning.MOST_ROWS_TO_START_BRANCHING
    if is_large or suits_truckloads(model, own.baseline):
        with own.step("Tightened relaxation"):
            exact, relaxed = tightened(model, exact, own, deadline, lambda: share_with(own))
        if relaxed is not None:  # with money and trucks to spare, this is hard to beat
            with own.step("Its trips, rounded up"):
                trips = model.decisions(with_needed_switches(exact, relaxed)).trips
                load_and_offer(model, own.goal.guide(model), trips, own, deadline)
            share_with(own)
    has_bound.set()
    divisible = exact.relaxed(exact.labels.is_switch)
    has_packs = bool((exact.whole != divisible.whole).any())
    for program in [divisible] * has_packs + [exact]:
        if not own.is_settled:
            with own.step("Proof" if program is exact else "Proof with divisible goods"):
                _branch_and_bound(model, program, own, deadline, share_with)


def _branch_and_bound(
    model: Model,
    program: Program,
    own: Incumbent,
    deadline: Deadline,
    share_with: Callable[[Incumbent], None],
) -> None:
    enough = threading.Event()
    guide, is_exact = own.goal.guide(model), bool((program.whole == model.program.whole).all())
    start = own.best.x if own.best else None
    least_seen = float("inf")

    def on_solution(x: Floats) -> None:
        nonlocal least_seen
        if program.value(x) >= least_seen:
            return
        least_seen = program.value(x)
        if least_seen >= own.value - rounding_error(own.value):
            return
        own.consider(own.audited(model, x, is_draft=not program.allows(x)) if is_exact else None)
        # Packs may remain to be rounded, goods may leak through a switch that is only nearly off, or money
        # may have been left out of account.
        is_done = own.value <= least_seen + rounding_error(least_seen) and guide is model.program
        if not is_done and (values := best_flows(guide, x, deadline)) is not None:
            pack_and_offer(model, guide, values, own, deadline)
        share_with(own)

    def on_bound(bound: float) -> None:
        if bound > own.bound:
            own.prove(min(bound, own.value))
            share_with(own)
        if own.is_settled or (not is_exact and least_seen - bound <= own.allowance / 5):
            enough.set()

    highs = Highs(program, deadline.or_when(enough), mip_rel_gap=0.0)
    if start is not None and highs.is_mip:
        highs.start_from(start)
    answer = highs.listen(on_solution, on_bound).solve()
    if answer.x is not None:
        on_solution(answer.x)
    own.prove(answer.bound if not (answer.infeasible and own.best) else 0.0)
    share_with(own)
