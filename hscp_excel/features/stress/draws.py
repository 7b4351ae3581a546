"""Plays a fixed plan against demand that turns out lower or higher than planned for."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from hscp_excel.plan.areas import hand_out
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.lots import Picks
from hscp_excel.problem.problem import Floats, Ints, Problem
from hscp_excel.questions.measures import mean_share
from hscp_excel.questions.solves import Solves, drafts, is_better, with_settings

HIGHER_LEVELS = (0.75, 0.9, 1.0)
WELL_BELOW = 0.05  # points of coverage
_FIGURES_AT_ONCE = 1_000_000
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Chance:
    seed: int
    together: bool = False  # all areas rise and fall as one, as in an epidemic


@dataclass(frozen=True)
class Played:
    """One plan against every draw."""

    plan: Plan
    coverage: Floats  # [draw]
    area_coverage: Floats  # [draw, area]
    planned: Floats  # [area]: coverage if demand is what the plan was made for
    if_all: dict[float, float]  # coverage by the point of the range at which every area's demand lies

    @property
    def chance_short(self) -> Floats:
        """[area]: some need is never met."""
        return (self.area_coverage < 1 - _ROUNDING).mean(axis=0)

    @property
    def chance_well_below(self) -> Floats:
        return (self.area_coverage < self.planned - WELL_BELOW).mean(axis=0)


@dataclass(frozen=True)
class Stress:
    problem: Problem  # with the range that was drawn from
    areas: Ints
    chance: Chance
    spread: float | None
    base: Played
    own_level: Played  # the best plan found for the base's Demand level; the higher ones are set against it
    higher: tuple[Played, ...]
    unfinished: tuple[str, ...]

    @property
    def draws(self) -> int:
        return len(self.base.coverage)


def levels_above(problem: Problem) -> list[float]:
    return [level for level in HIGHER_LEVELS if level > problem.settings.demand_level + 0.01]


def stress(plan: Plan, solves: Solves, draws: int, chance: Chance, spread: float | None = None) -> Stress:
    """`spread`, a share either side of Quantity, takes the place of Low and High."""
    problem = plan.problem
    if spread is not None:
        low, high = problem.demand * (1 - spread), problem.demand * (1 + spread)
        problem = replace(problem, demand_low=low, demand_high=high)
    areas = np.flatnonzero(problem.demand_high.any(axis=(1, 2)))
    solves.watch.say("Playing the plan against the draws")
    base, unfinished = _play(plan, problem, areas, draws, chance, solves), []
    if len(base.coverage) < draws:
        unfinished.append(f"Only {len(base.coverage):,} of {draws:,} draws were made: {solves.why_over}.")
    levels = levels_above(problem) if (problem.demand_high > problem.demand_low).any() else []
    # The plan's own level gets as long as the others, or a better search would pass for a better level.
    is_made_here = plan in solves.found
    solves.to_come = len(levels) + (not is_made_here)
    again = (
        plan
        if is_made_here or not levels
        else solves.solve_in_full(plan.problem, "Solving the workbook as it is")
    )
    cautious: list[Plan] = []
    for level in levels:
        changed = with_settings(problem, demand_level=level)
        if solved := solves.solve_in_full(changed, f"Planning for Demand level {level:.0%}"):
            cautious.append(solved)
        else:
            unfinished.append(f"Demand level {level:.0%} was not solved: {solves.why_over}.")
    settled = solves.settled()
    higher = [_play(settled[solved], problem, areas, len(base.coverage), chance) for solved in cautious]
    own = settled.get(again or plan, plan)
    own_level = _play(own, problem, areas, len(base.coverage), chance) if is_better(own, plan) else base
    unfinished += drafts(played.plan for played in (base, *higher))
    return Stress(problem, areas, chance, spread, base, own_level, tuple(higher), tuple(unfinished))


def _play(
    plan: Plan, problem: Problem, areas: Ints, draws: int, chance: Chance, solves: Solves | None = None
) -> Played:
    batches = []
    for points in _draw(problem, areas, draws, chance):
        batches.append(_coverage(plan, areas, _demand_at(problem, areas, points)))
        if solves and solves.are_over:
            break
    overall, by_area = (np.concatenate(figures) for figures in zip(*batches, strict=True))
    ends = np.array([0, 0.5, 1])
    if_all, _ = _coverage(plan, areas, _demand_at(problem, areas, ends[:, None] * np.ones(len(areas))))
    level = np.full((1, len(areas)), plan.problem.settings.demand_level)
    _, planned = _coverage(plan, areas, _demand_at(plan.problem, areas, level))
    return Played(plan, overall, by_area, planned[0], dict(zip(ends.tolist(), if_all.tolist(), strict=True)))


def _draw(problem: Problem, areas: Ints, draws: int, chance: Chance) -> Iterator[Floats]:
    """[draw, area]: points from 0 (Low) to 1 (High). Areas go by name, so sorting Sites changes nothing."""
    random = np.random.default_rng(chance.seed)
    rank = np.argsort(np.argsort([problem.sites[area].name for area in areas]))
    batch = max(1, _FIGURES_AT_ONCE // max(1, problem.demand[areas].size))
    for done in range(0, draws, batch):
        yield random.random((min(batch, draws - done), len(areas)))[:, rank * (not chance.together)]


def _demand_at(problem: Problem, areas: Ints, points: Floats) -> Floats:
    """[draw, area, item, period], on the scale of Demand level."""
    lean, middle = (2 * points - 1)[:, :, None, None], problem.demand[areas]
    above, below = problem.demand_high[areas] - middle, middle - problem.demand_low[areas]
    return middle + lean * np.where(lean > 0, above, below)


def _coverage(plan: Plan, areas: Ints, demand: Floats) -> tuple[Floats, Floats]:
    """Overall and by area. Rationing changes when need is met, and not how much, so it is left out."""
    ledger = plan.ledger.by_kind
    problem, picks = ledger.problem, Picks(instead=ledger.instead)
    needed = np.zeros((len(demand), *problem.need.shape))
    needed[:, areas, : demand.shape[2]] = demand
    reaching = ledger.arrivals + problem.comes_regardless
    handed_out = np.where(problem.is_to_come, np.inf, ledger.delivered) if problem.past else None
    met = hand_out(problem, reaching, handed_out, picks, problem.recounted, needed).handed_out
    met = met[:, areas, : demand.shape[2]].sum(axis=3)
    need = demand.sum(axis=3)
    return mean_share(met.sum(axis=1), need.sum(axis=1)), mean_share(met, need)
