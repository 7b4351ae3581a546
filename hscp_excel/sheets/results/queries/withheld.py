"""Aid that the equity band holds back while the goods are there."""

from collections import defaultdict

import numpy as np

from hscp_excel import words
from hscp_excel.plan.causes import Cause
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.schema.choices import Rules
from hscp_excel.rules.equity import headroom
from hscp_excel.rules.rulebook import usage_of
from hscp_excel.rules.usage import Usage
from hscp_excel.sheets.results.long_tables import link_to_record
from hscp_excel.sheets.results.queries.query import MOST_CASES, Query

WITHHELD = "Aid held back"
_NOTICEABLE = 0.01  # of an item's need


def withheld(plan: Plan) -> Query | None:
    problem, rows_of = plan.problem, defaultdict(list)
    # Under the published rules the band joins with Minimum service to stop all areas alike. A note says so.
    in_part = problem.settings.rules is Rules.FIELD
    for row, shortfall in enumerate(plan.causes):
        if shortfall.cause == Cause.EQUITY or (in_part and Cause.EQUITY in shortfall.obstacles):
            rows_of[shortfall.item].append(row)
    if not rows_of:
        return None
    usage, site_of = usage_of(plan), {site.name: index for index, site in enumerate(problem.sites)}
    amounts, binders, held = [], [], []
    for item, goods in enumerate(problem.items):
        if not (rows := rows_of.get(goods.name)):
            continue
        binder = problem.sites[_binder(usage, item, [site_of[plan.causes[row].area] for row in rows])].name
        rows = [row for row in rows if plan.causes[row].area != binder]
        # With no goods to spare, the band only shares them out differently.
        amount = min(sum(plan.causes[row].quantity for row in rows), usage.idle_total[item])
        need = problem.need[:, item].sum()
        if amount >= max(problem.pack[item], _NOTICEABLE * need):
            is_sure = all(plan.causes[row].cause == Cause.EQUITY for row in rows)
            amounts.append(f"{'' if is_sure else 'up to '}{words.amount_of(amount, goods)}")
            binders.append(binder)
            held += [(plan.causes[row].quantity / need, row, goods, binder) for row in rows]
    if not held:
        return None
    held.sort(key=lambda case: -case[0])
    areas = list(dict.fromkeys(plan.causes[row].area for _, row, _, _ in held))
    text = (
        f"The equity band withholds {words.listed(amounts, 3)} from {words.listed(areas, 3)}, though the "
        f"goods are there. No area may be more than {words.percent(problem.settings.equity_tolerance)} ahead "
        f"of {words.listed(list(dict.fromkeys(binders)), 3)}, which cannot be given more."
    )
    advice = "To release it, set Equity tolerance to 100%."
    advice += " Fairness shares goods out without withholding any." * (problem.settings.format > 1)
    cases = [
        (
            link_to_record("Shortfalls", row),
            f"{plan.causes[row].area} is short of {words.amount_of(plan.causes[row].quantity, goods)}, "
            f"held back by {binder}.",
        )
        for _, row, goods, binder in held[:MOST_CASES]
    ]
    return Query(WITHHELD, text, advice, cases, len(held) - len(cases), is_grave=True)


def _binder(usage: Usage, item: int, areas: list[int]) -> int:
    """The area that sets the band where most of these areas' need is held back."""
    periods = usage.problem.periods
    room, worst_spot = (values.reshape(-1, periods)[areas] for values in headroom(usage, item))
    unmet = usage.never_met[areas, item]
    return int(
        np.bincount((worst_spot // periods).ravel(), (unmet - room).clip(min=0).ravel() + 1e-9).argmax()
    )
