"""Areas that bear far more than their share of a shortage of something given once."""

import numpy as np

from hscp_excel import words
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.rations import Ration
from hscp_excel.sheets.results.hand_outs import HANDED_OUT, HandOuts
from hscp_excel.sheets.results.queries.query import MOST_CASES, Query

_BEHIND = 0.2  # of its need, against the middle area
_GRAVE = 0.5  # of what the middle area gets


def left_short(plan: Plan, hand_outs: HandOuts) -> Query | None:
    problem, lacking = plan.problem, plan.ledger.never_met
    need, found = problem.need.sum(axis=2), []
    for item, goods in enumerate(problem.items):
        areas = np.flatnonzero(need[:, item])
        if not len(areas) or Ration(plan.ledger, np.array([item])).recurs:
            continue
        share = (1 - lacking[areas, item] / need[areas, item]).clip(min=0)
        usual, others = float(np.quantile(share, 0.5, method="higher")), "a typical area"
        # If a few large areas get nearly all, the middle one goes without too.
        if (overall := float(np.average(share, weights=need[areas, item]))) >= usual + _BEHIND:
            usual, others = overall, "all areas together"
        for area, met in zip(areas.tolist(), share.tolist(), strict=True):
            if met <= usual - _BEHIND + 1e-9 and lacking[area, item] >= problem.pack[item]:
                text = (
                    f"{problem.sites[area].name} gets {words.percent(met)} of the {goods.name} it needs, "
                    f"and {others} {words.percent(usual)}. It is left short of "
                    f"{words.amount_of(lacking[area, item], goods)}."
                )
                found.append((met / usual, hand_outs.link(area, item, HANDED_OUT), text))
    if not found:
        return None
    found.sort(key=lambda case: case[0])
    cases = [(link, text) for _, link, text in found[:MOST_CASES]]
    advice = "Shortfalls gives the cause. To spread a shortage, raise Fairness"
    advice += " or lower Steadiness." if problem.past else "."
    return Query("Left short", cases[0][1], advice, cases, len(found) - len(cases), found[0][0] < _GRAVE)
