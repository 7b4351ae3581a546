"""Goods that will be written off."""

import numpy as np

from hscp_excel import words
from hscp_excel.plan.plan import Plan
from hscp_excel.sheets.results.long_tables import link_to_record
from hscp_excel.sheets.results.lot_sheets import EXPIRY_SHEET, losses_of
from hscp_excel.sheets.results.queries.query import MOST_CASES, Query


def expiring(plan: Plan) -> Query | None:
    losses = losses_of(plan)
    problem, to_come = (
        plan.problem,
        [at for at, loss in enumerate(losses) if loss.period >= plan.problem.first_period],
    )
    if not to_come:
        return None
    totals = (plan.ledger.expired * problem.is_to_come).sum(axis=(0, 2))
    amounts = [words.amount_of(totals[item], problem.items[item]) for item in np.flatnonzero(totals)]
    text = f"These goods expire unused: {words.listed(amounts, 4)}."
    if worth := sum(losses[at].worth or 0 for at in to_come):
        text += f" Those with a price are worth {words.money(worth, problem.settings.currency)}."
    cases = []
    for at in sorted(to_come, key=lambda at: (-(losses[at].worth or 0), -losses[at].quantity))[:MOST_CASES]:
        loss, lot = losses[at], problem.all_lots[losses[at].lot]
        goods = words.amount_of(loss.quantity, problem.items[plan.by_lot.goods.item[loss.lot]])
        cases.append(
            (
                link_to_record(EXPIRY_SHEET, at),
                f"{problem.sites[loss.site].name} is left with {goods} ({lot}).",
            )
        )
    advice = (
        f"The {EXPIRY_SHEET} sheet says whether moving each would save it. "
        "If not, offer it to another programme."
    )
    return Query("Goods that expire", text, advice, cases, len(to_come) - len(cases))
