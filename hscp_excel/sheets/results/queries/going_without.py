"""Areas that have nothing to hand out in a period."""

import numpy as np

from hscp_excel import words
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.rations import Ration
from hscp_excel.plan.terms import population
from hscp_excel.sheets.results.hand_outs import HANDED_OUT, HandOuts
from hscp_excel.sheets.results.queries.query import MOST_CASES, Query


def going_without(plan: Plan, rations: list[Ration], hand_outs: HandOuts) -> Query | None:
    """A tent that has been handed out still shelters its family, so only need that recurs starts afresh."""
    problem = plan.problem
    to_come, people = problem.is_to_come, population(problem)[:, -1]
    everything = Ration(plan.ledger, np.arange(len(problem.items)))
    found: dict[int, tuple[np.ndarray, Ration]] = {}
    for ration in (everything, *(ration for ration in rations if ration.recurs)):
        empty = (ration.share < 1e-9) & to_come
        for area in np.flatnonzero(empty.any(axis=1)).tolist():
            if area not in found or empty[area].sum() > len(found[area][0]):
                found[area] = np.flatnonzero(empty[area]), ration
    if not found:
        return None
    cases = []
    for area in sorted(found, key=lambda area: (-len(found[area][0]), -people[area]))[:MOST_CASES]:
        periods, ration = found[area]
        who = problem.sites[area].name + (
            f" ({words.count(people[area], 'person', 'people')})" if people[area] else ""
        )
        what = "nothing" if ration is everything else f"no {ration.label.replace(' and ', ' or ')}"
        item = ration.items[plan.ledger.unmet[area, ration.items, periods[0]].argmax()]
        cases.append(
            (hand_outs.link(area, item, HANDED_OUT), f"{who} has {what} in {words.periods(periods)}.")
        )
    text = cases[0][1]
    if len(found) > 1:
        text = f"{len(found):,} areas go without for a period or more. {text}"
    advice = "Shortfalls gives the cause of need that is never met. Warn the partner, or find another way in."
    return Query("Going without", text, advice, cases, len(found) - len(cases), is_grave=True)
