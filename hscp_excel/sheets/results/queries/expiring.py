"""Goods that will be written off, or that lie where they may not be used."""

import numpy as np

from hscp_excel import words
from hscp_excel.plan.plan import Plan
from hscp_excel.sheets.results.hand_outs import IN_STORE, HandOuts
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


def misplaced(plan: Plan) -> Query | None:
    problem = plan.problem
    if not any(lot.areas for lot in problem.lots):
        return None
    ledger, first = plan.by_lot.ledger, problem.first_period
    barred = ledger.closing[:, :, first] * ~ledger.problem.uses.is_allowed * problem.is_area[:, None]
    cases, hand_outs = [], HandOuts(plan)
    for site, lot in np.argwhere(barred).tolist():
        item = plan.by_lot.goods.item[lot]
        goods = words.amount_of(barred[site, lot], problem.items[item])
        where = f"{problem.sites[site].name} holds {goods} ({problem.all_lots[lot]})."
        cases.append((hand_outs.link(site, item, IN_STORE), where))
    if not cases:
        return None
    text = (
        f"Some goods lie in an area that may not use them, so the plan does not hand them out. {cases[0][1]}"
    )
    advice = "Move them yourself, or ask the donor and add that area under Only for on Stock."
    return Query("Goods for other areas", text, advice, cases[:MOST_CASES], len(cases[MOST_CASES:]))
