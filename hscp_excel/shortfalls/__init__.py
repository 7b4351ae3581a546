"""Why need goes unmet. For each shortfall, the missing delivery is tried from what the plan leaves unused."""

import time
from collections.abc import Iterator

import numpy as np

from hscp_excel.plan.plan import Plan, Shortfall, Status
from hscp_excel.problem.problem import Ints
from hscp_excel.shortfalls.causes import Cause
from hscp_excel.shortfalls.cut_off import CutOff
from hscp_excel.shortfalls.reasons import Reasons
from hscp_excel.shortfalls.shares import shares_of
from hscp_excel.shortfalls.slack import Slack
from hscp_excel.watch import Watch
from hscp_excel.words import number

_NOT_EXAMINED = "There was no time to find the cause. Raise Time limit and solve again."
_MIGHT_BE_USED_BETTER = {Cause.CAPACITY, Cause.FLEET, Cause.BUDGET}

_Verdict = tuple[Cause, str]


def find_shortfalls(plan: Plan, watch: Watch, seconds: float) -> tuple[Shortfall, ...]:
    """One for each area and item with need that is never met. Items not begun within `seconds` say so."""
    deadline = time.monotonic() + seconds
    problem, never_met, slack = plan.problem, plan.ledger.never_met, Slack(plan)
    short = never_met > 1e-7 * problem.need.sum(axis=2)  # anything less is the solver's rounding
    cut_off = CutOff(problem)
    verdicts: dict[tuple[int, int], _Verdict] = {}
    for item in np.flatnonzero(short.any(axis=0)).tolist():
        if verdicts and time.monotonic() > deadline:
            break
        watch.say("Finding why need is unmet")
        areas, reasons = np.flatnonzero(short[:, item]), Reasons(slack, cut_off, item)
        verdicts.update(zip(((a, item) for a in areas.tolist()), _judge(reasons, areas), strict=True))
    shortfalls = []
    for area, item in np.argwhere(short).tolist():
        cause, reason = verdicts.get((area, item), (Cause.SEVERAL, _NOT_EXAMINED))
        names = problem.sites[area].name, problem.items[item].name
        shortfalls.append(Shortfall(*names, float(never_met[area, item]), cause.value, reason))
    return tuple(shortfalls)


def _judge(reasons: Reasons, areas: Ints) -> Iterator[_Verdict]:
    slack, item, periods = reasons.slack, reasons.item, reasons.slack.problem.periods
    whole, shares = slack.plan.ledger.never_met[areas, item], list(shares_of(slack, item))
    by_period = np.array([share.quantity.reshape(-1, periods)[areas] for share in shares])
    quantities, places = by_period.sum(axis=2), areas * periods + by_period.argmax(axis=2)
    counts = quantities > np.array([share.threshold for share in shares])[:, None] * whole
    counts[quantities.argmax(axis=0), np.arange(len(areas))] = True
    for n in range(len(areas)):
        sentences: dict[Cause, str] = {}
        for k in np.flatnonzero(counts[:, n]).tolist():
            if shares[k].cause not in sentences:
                is_part = quantities[k, n] < 0.995 * whole[n] and counts[:, n].sum() > 1
                part = f"About {number(quantities[k, n])} of it: " if is_part else ""
                sentences[shares[k].cause] = part + reasons.sentence(shares[k], int(places[k, n]))
        yield _verdict(sentences, slack.plan.status is Status.OPTIMAL)


def _verdict(sentences: dict[Cause, str], is_proven: bool) -> _Verdict:
    cause, reason = next(iter(sentences)), " ".join(sentences.values())
    if sentences.keys() == {Cause.SEVERAL}:
        reason += ' That is the only reason: "several" also stands for a cause with no name of its own.'
    if len(sentences) > 1 or (cause is Cause.TIME_LIMIT and is_proven):
        cause = Cause.SEVERAL
    if not is_proven and _MIGHT_BE_USED_BETTER & sentences.keys():
        reason += " The plan is not proven best, so a longer search might make more of what there is."
    return cause, reason
