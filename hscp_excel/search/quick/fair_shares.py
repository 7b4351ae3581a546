"""How far the goods go, if every area and period is to get the same share of its need."""

import numpy as np

from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.ledger import deprivation_of
from hscp_excel.problem.problem import Floats, Ints
from hscp_excel.search.truckloads.bundles import unit_sizes


def fair_shares(baseline: Baseline) -> tuple[Floats, Ints]:
    """[item, period]: the share of need that can be met; and the next period by which the goods run out."""
    problem, idle, first = baseline.problem, baseline.idle, baseline.problem.first_period
    to_come = np.arange(problem.periods) >= first
    there = idle.closing[~problem.is_area].sum(axis=0) + (problem.supply.sum(axis=0) * to_come).cumsum(axis=1)
    need, unmet = problem.need_to_date.sum(axis=0), idle.unmet.sum(axis=0) * to_come
    shares, until = np.ones_like(need), np.full(need.shape, problem.periods)
    for item in range(len(problem.items)):
        if problem.carries_over[item]:
            shares[item] -= (unmet[item] - there[item]).clip(min=0) / need[item].clip(min=1e-9)
            continue
        start, used = first, 0.0
        while start < problem.periods:
            # The tightest run of periods sets the ration until its end.
            covered = (there[item, start:] - used + 1e-9) / (unmet[item, start:].cumsum() + 1e-12)
            end = start + len(covered) - int(covered[::-1].argmin())
            if (share := covered.min()) >= 1:
                break
            run = slice(start, end)
            shares[item, run] -= (1 - share) * unmet[item, run] / need[item, run].clip(min=1e-9)
            until[item, run], start, used = end - 1, end, there[item, end - 1]
    return shares, until


def rations(baseline: Baseline, share: float) -> Floats:
    """[item]: shares of need that come to this `share` by weight. What helps least a kg is cut most."""
    problem, idle = baseline.problem, baseline.idle
    kg = idle.never_met.sum(axis=0) * unit_sizes(problem) + 1e-9
    suffering = deprivation_of(problem, idle.delivered, idle.unmet)[..., problem.first_period :]
    worth = suffering.sum(axis=(0, 2)) / kg + 1e-30
    steps = np.append(0, np.sort(worth))  # at each, one more item is cut to nothing
    depth = np.interp((1 - share) * kg.sum(), (steps[:, None] / worth).clip(max=1) @ kg, steps)
    return 1 - (depth / worth).clip(max=1)
