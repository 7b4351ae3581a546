"""About what the coordinator's Overrides cost, from a short search without them."""

from dataclasses import replace

import numpy as np

from hscp_excel import words
from hscp_excel.plan.plan import Plan
from hscp_excel.search.find_plan import find_plan
from hscp_excel.watch import Watch


def overrides_cost(plan: Plan, watch: Watch, seconds: float) -> str:
    problem, kept = plan.problem, plan.ledger
    watch.say("Finding what the overrides cost")
    free = find_plan(
        replace(problem, overrides=()), watch.silent(), time_limit=seconds, start=plan.decisions
    ).ledger
    more = (kept.never_met - free.never_met).sum(axis=0)
    most_first = np.argsort(-more / problem.need.sum(axis=(0, 2)).clip(min=1e-9), kind="stable")
    goods = [words.amount_of(more[item], problem.items[item]) for item in most_first if more[item] > 0.05]
    gains, is_no_worse = (
        [],
        free.deprivation <= kept.deprivation * (1 + 1e-6) or free.objective < kept.objective,
    )
    if free.deprivation < kept.deprivation * (1 - 1e-6):
        gains.append(
            f"hands out about {words.listed(goods, 3, 'other items')} more"
            if goods
            else "meets need sooner or more evenly"
        )
    if (saving := kept.money - free.money) >= 0.5 or (gains and saving <= -0.5):
        gains.append(
            f"costs about {words.money(round(abs(saving)), problem.settings.currency)} "
            f"{'less' if saving > 0 else 'more'}"
        )
    text = f"The plan keeps {words.count(len(problem.overrides), 'row')} of Overrides."
    if not (gains and is_no_worse):
        return f"{text} A short search found no better plan without them."
    return f"{text} A short search without them found a plan that {' and '.join(gains)}."
