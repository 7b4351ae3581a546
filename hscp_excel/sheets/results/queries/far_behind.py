"""Areas that get some of a ration, but far less than the others do."""

import numpy as np

from hscp_excel import words
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.rations import Ration
from hscp_excel.sheets.results.hand_outs import HANDED_OUT, HandOuts
from hscp_excel.sheets.results.queries.query import MOST_CASES, Query

_FAR_BEHIND = 0.5  # of what the middle area gets in that period


def far_behind(plan: Plan, rations: list[Ration], hand_outs: HandOuts) -> Query | None:
    problem = plan.problem
    to_come = problem.is_to_come
    found = []
    for ration in (ration for ration in rations if ration.recurs):
        share = np.ma.masked_invalid(ration.share)
        usual = np.ma.median(share, axis=0)
        is_behind = ((share >= 1e-9) & (share < _FAR_BEHIND * usual)).filled(False) & to_come
        for area in np.flatnonzero(is_behind.any(axis=1)).tolist():
            periods = np.flatnonzero(is_behind[area])
            worst = periods[ration.share[area, periods].argmin()]
            item = ration.items[plan.ledger.unmet[area, ration.items, worst].argmax()]
            text = (
                f"{problem.sites[area].name} gets under half as much {ration.label} as most areas in "
                f"{words.periods(periods)}: as little as {words.percent(share[area, worst])} of its need."
            )
            found.append((-len(periods), share[area, worst], hand_outs.link(area, item, HANDED_OUT), text))
    if not found:
        return None
    cases = [(link, text) for *_, link, text in sorted(found, key=lambda case: case[:2])[:MOST_CASES]]
    advice = "Shortfalls gives the cause. If that is the time limit, raise it."
    return Query("Far behind", cases[0][1], advice, cases, len(found) - len(cases), is_grave=True)
