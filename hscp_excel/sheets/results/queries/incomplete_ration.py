"""Areas that get most of a ration by weight, but far less of one of its parts."""

import numpy as np

from hscp_excel import words
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.rations import Ration
from hscp_excel.sheets.results.hand_outs import HANDED_OUT, HandOuts
from hscp_excel.sheets.results.queries.query import MOST_CASES, Query

_BEHIND = 0.15  # of its need, against the whole ration
_GRAVE = 0.5  # of the whole ration's share


def incomplete_ration(plan: Plan, rations: list[Ration], hand_outs: HandOuts) -> Query | None:
    problem, found = plan.problem, []
    for ration in (ration for ration in rations if ration.recurs):
        is_behind = (ration.complete <= ration.share - _BEHIND + 1e-9) & problem.is_to_come
        for area in np.flatnonzero(is_behind.any(axis=1)).tolist():
            periods = np.flatnonzero(is_behind[area])
            worst = periods[(ration.complete[area, periods] / ration.share[area, periods]).argmin()]
            item = ration.scarcest(area, worst)
            part, whole = ration.complete[area, worst], ration.share[area, worst]
            text = (
                f"{problem.sites[area].name} gets {words.percent(part)} of its {problem.items[item].name} "
                f"in period {worst + 1}, but {words.percent(whole)} of the whole ration."
            )
            if len(periods) > 1:
                text += f" A part falls well behind in {words.periods(periods)}."
            found.append((part / whole, -len(periods), area, hand_outs.link(area, item, HANDED_OUT), text))
    if not found:
        return None
    found.sort(key=lambda case: case[:3])
    cases, areas = [(link, text) for *_, link, text in found[:MOST_CASES]], {case[2] for case in found}
    text = (
        f"{len(areas):,} areas get much less of one part of a ration than of the rest. " * (len(areas) > 1)
        + cases[0][1]
    )
    advice = (
        "Shortfalls gives the cause. When money is short, the part that costs most a kilogram is cut "
        "deepest: to keep the parts closer, raise Fairness to 4."
    )
    return Query(
        "Part of a ration is short", text, advice, cases, len(found) - len(cases), found[0][0] < _GRAVE
    )
