"""What a reader must be told about a plan before anything else, in plain words."""

from collections.abc import Iterator

import numpy as np

from hscp_excel import words
from hscp_excel.plan.audit import TOLERANCE
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.funding import shared_out
from hscp_excel.plan.ledger import Ledger
from hscp_excel.plan.published_notes import published_notes
from hscp_excel.problem.grants import TRANSPORT
from hscp_excel.problem.problem import Flags, Problem
from hscp_excel.problem.reach import can_reach
from hscp_excel.problem.schema.choices import Objective, Rules

_NOTICEABLE = 0.005  # of an item's need
_ALL_SPENT = 0.99  # of the Budget
_CRUMBS = 0.005  # of the unmet need: what rounding to packs and trucks leaves over


def notes_on(
    ledger: Ledger, baseline: Baseline, *, is_proven: bool, may_improve: bool = True
) -> tuple[str, ...]:
    """`may_improve` says that the search was still gaining when it ended."""
    problem = ledger.problem
    notes = [
        *_idle_goods(ledger, baseline, may_improve and not is_proven),
        *_cut_off(ledger, baseline),
        *_excused_inequity(ledger, baseline),
    ]
    if problem.settings.rules is Rules.PUBLISHED:
        notes[:0] = published_notes(ledger, baseline, is_proven)
    return tuple(notes)


def _idle_goods(ledger: Ledger, baseline: Baseline, time_helps: bool) -> Iterator[str]:
    """Only goods that existed by the time of the need count: later ones could not have helped."""
    problem = ledger.problem
    to_come = problem.is_to_come
    offered = ledger.undrawn * _grants_can_buy(ledger, baseline)
    if ledger.budget_used > _ALL_SPENT * (problem.settings.budget or np.inf):
        offered *= problem.supply_cost == 0  # what there is no money to buy is not lying idle
    lapsed = offered.sum(axis=0).cumsum(axis=1)
    never_sent = (
        np.minimum.accumulate(ledger.closing[~problem.is_area, :, ::-1], axis=2)[:, :, ::-1]
        .clip(min=0)
        .sum(axis=0)
    )
    for_good = ledger.unmet.sum(axis=0) * to_come
    for_good[problem.carries_over, :-1] = 0
    idle = np.where(for_good > 0, lapsed + never_sent, 0).max(axis=1)
    for parts in problem.uses.kits:
        # A part that waits for another is not idle.
        idle[parts] *= (idle[parts] >= np.maximum(problem.pack[parts], 1)).all()
    unmet = for_good.sum(axis=1)
    noticeable = np.maximum(problem.pack, _NOTICEABLE * problem.need.sum(axis=(0, 2)))
    still = "more will go " if problem.past else ""
    cases = [
        f"{item.name} ({words.number(unmet[index])} {still}unmet, "
        f"{words.number(idle[index])} in stock or on offer)"
        for index, item in enumerate(problem.items)
        if min(unmet[index], idle[index]) >= noticeable[index] > 0 and idle[index] >= _CRUMBS * unmet[index]
    ]
    if cases:
        in_reach = (
            (_can_supply(baseline) & (ledger.unmet > 0)).any(axis=0)
            & (for_good > 0)
            & (lapsed + never_sent > 0)
        )
        advice = (
            _advice(problem, time_helps)
            if in_reach.any()
            else "No open route brings them to that need in time."
        )
        yield f"Need goes unmet while goods lie idle: {words.listed(cases)}. {advice}"


def _grants_can_buy(ledger: Ledger, baseline: Baseline) -> Flags | bool:
    """[site, item, period]: it is free, or a grant that pays for it has more than crumbs left."""
    problem = ledger.problem
    if not problem.grants:
        return True
    allowed, amounts = baseline.grants
    spent = shared_out(ledger.spending * problem.is_to_come, allowed, amounts).sum(axis=(1, 2))
    return allowed[spent < _ALL_SPENT * amounts, :TRANSPORT].any(axis=0) | (problem.supply_cost == 0)


def _advice(problem: Problem, time_helps: bool) -> str:
    advice = "The Shortfalls sheet gives the cause for each area."
    if problem.settings.objective is Objective.WEIGHTED:
        advice += (
            " To send aid even where it costs more than the Deprivation rate is worth, set Objective to "
            '"needs first".'
        )
    return f"{advice} A longer Time limit may also help." if time_helps else advice


def _cut_off(ledger: Ledger, baseline: Baseline) -> Iterator[str]:
    """Areas that an item cannot reach in a period in which it can reach others."""
    problem = baseline.problem
    cut_off = (problem.need_to_date > 0) & ~_can_supply(baseline) & baseline.compared.any(axis=0)
    cut_off &= (ledger.unmet > 0) & (baseline.idle.arrivals == 0)
    if not cut_off.any():
        return
    every_store = np.broadcast_to(~problem.is_area[:, None, None] & problem.is_to_come, cut_off.shape)
    has_road = _lasting(problem, can_reach(problem, every_store))
    notes = []
    if areas := _areas(baseline, cut_off & ~has_road):
        notes.append(f"Goods cannot get to {areas} in time by any open route from where they are.")
    if areas := _areas(baseline, cut_off & has_road):
        notes.append(
            f"Routes to {areas} are open, but the stores that they start from cannot have the goods in time."
        )
    if problem.settings.rules is Rules.FIELD and problem.settings.equity_tolerance < 1:
        notes.append("The equity rule leaves an area out for as long as it is cut off.")
    yield " ".join(notes)


def _areas(baseline: Baseline, cut_off: Flags) -> str:
    problem, areas = baseline.problem, []
    for site in np.flatnonzero(cut_off.any(axis=(1, 2))):
        items, periods = (np.flatnonzero(cut_off[site].any(axis=axis)) for axis in (1, 0))
        has_others = (baseline.compared[site][:, periods]).any()
        which = f"{words.listed([problem.items[item].name for item in items], 3)}, " if has_others else ""
        areas.append(f"{problem.sites[site].name} ({which}{words.periods(periods)})")
    return words.listed(areas, 6)


def _excused_inequity(ledger: Ledger, baseline: Baseline) -> Iterator[str]:
    problem = ledger.problem
    if not baseline.head_start.any():
        return
    coverage = np.where(baseline.compared, ledger.coverage, np.nan)
    spread = np.fmax.reduce(coverage, axis=0) - np.fmin.reduce(coverage, axis=0)
    too_wide = (spread > problem.settings.equity_tolerance + TOLERANCE).any(axis=1)
    if names := [problem.items[item].name for item in np.flatnonzero(too_wide)]:
        yield (
            "After what has already happened, no plan was found that keeps areas within Equity tolerance. "
            f"For {words.listed(names)}, those that are already ahead stay ahead for a time."
        )


def _can_supply(baseline: Baseline) -> Flags:
    """[site, item, period]: goods can arrive then, or early enough to be kept until then."""
    return _lasting(baseline.problem, baseline.can_be_served)


def _lasting(problem: Problem, reach: Flags) -> Flags:
    period = np.arange(problem.periods)
    last_reached = np.maximum.accumulate(np.where(reach, period, -np.inf), axis=2)
    ahead = problem.periods_ahead + problem.buffer_days // problem.settings.period_length_days
    return period - last_reached <= ahead[:, :, None]
