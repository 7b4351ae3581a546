"""Goods that are never used, and the room that areas and suppliers need for what they hold."""

import numpy as np

from hscp_excel import words
from hscp_excel.plan.haulage import known_sizes
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.schema.choices import Measure
from hscp_excel.sheets.results.hand_outs import IN_STORE, HandOuts
from hscp_excel.sheets.results.movements import last_inventory_link
from hscp_excel.sheets.results.queries.query import MOST_CASES, Query

_NOTICEABLE = 0.05  # of all that there is of an item


def never_used(plan: Plan, hand_outs: HandOuts) -> Query | None:
    """Offers that lapse cost nothing and take no room, so only stock counts.

    Nor does a buffer or an opened pack.
    """
    problem, ledger = plan.problem, plan.ledger
    left = ledger.closing[:, :, -1] - problem.uses.to_meet(problem.buffer)[:, :, -1]
    left = np.where(left >= problem.pack.clip(min=1e-6), left, 0)
    total = left.sum(axis=0)
    share = total / (total + ledger.issued.sum(axis=(0, 2))).clip(min=1e-9)
    # However little it is, no plan moves it on from an area, so someone must.
    stranded = left * (
        problem.is_area[:, None] & ~(problem.uses.to_meet(problem.need) * problem.is_to_come).any(axis=2)
    )
    is_told = (share >= _NOTICEABLE) | stranded.any(axis=0)
    unused = [item for item in np.argsort(-share, kind="stable").tolist() if is_told[item]]
    if not unused:
        return None
    spent = (plan.ledger.bought * problem.is_to_come).sum(axis=(0, 2))
    cases, bought, currency = [], spent.round(2), problem.settings.currency
    for item in unused[:MOST_CASES]:
        site = int((stranded if stranded[:, item].any() else left)[:, item].argmax())
        unmet = ledger.never_met[:, item].sum()
        part = "all" if left[site, item] == total[item] else words.rounded(left[site, item])
        text = f"Left at the end: {words.amount_of(total[item], problem.items[item])}, "
        text += f"{part} at {problem.sites[site].name}."
        text += f" Yet {words.rounded(unmet)} of the need is never met." if unmet else ""
        text += f" The plan also buys some, for {words.money(bought[item], currency)}." * bool(bought[item])
        link = (
            hand_outs.link(site, item, IN_STORE)
            if problem.is_area[site]
            else last_inventory_link(plan, site, item)
        )
        cases.append((link, text))
    shares = [f"{words.percent(share[item])} of the {problem.items[item].name}" for item in unused]
    text = f"Still in store at the end: {words.listed(shares)}."
    advice = "Check expiry dates, and whether a later need or another operation could use them."
    if total_bought := bought[unused].sum():
        text += f" Yet {words.money(total_bought, currency)} is spent on more of the same."
        advice = (
            "What is bought comes sooner, or is easier to reach. If that is not worth the money, "
            f"lower its Quantity on Supply. {advice}"
        )
    return Query("Goods never used", text, advice, cases, len(unused) - len(cases))


def room_needed(plan: Plan, hand_outs: HandOuts) -> Query | None:
    """Every area that holds more than opened packs is listed, as each partner must find its own room."""
    problem, first = plan.problem, plan.problem.first_period
    held = plan.ledger.closing[:, :, first:]
    areas = np.flatnonzero(problem.is_area & (held > problem.pack[:, None] + 1e-6).any(axis=(1, 2)))
    if not areas.size:
        return None
    held = held[areas]
    kg, m3 = (
        np.where(held > 0, held * known_sizes(problem, measure)[:, None], 0).sum(axis=1).max(axis=1)
        for measure in (Measure.KG, Measure.M3)
    )
    bulk = held * np.nan_to_num(known_sizes(problem, Measure.KG), nan=1)[:, None] + 1e-9 * held
    cases = []
    for at in np.argsort(-np.nan_to_num(kg), kind="stable").tolist():
        period = int(bulk[at].sum(axis=0).argmax())
        item = int(bulk[at, :, period].argmax())
        if kg[at] > 0:
            most = words.weight(kg[at]) + (f" ({words.rounded(m3[at])} m3)" if m3[at] > 0 else "")
        else:
            there = np.flatnonzero(held[at, :, period])
            most = words.listed([words.amount_of(held[at, i, period], problem.items[i]) for i in there])
        text = (
            f"{problem.sites[areas[at]].name} must store {most}, at the end of period {first + period + 1}."
        )
        cases.append((hand_outs.link(areas[at], item, IN_STORE), text))
    text = cases[0][1]
    if len(cases) > 1:
        text = f"{len(cases):,} areas hold stock. {text}"
    advice = "Is there safe, dry room? If not, set a Storage limit on Capacities, or fewer Stock ahead days."
    return Query("Storage in areas", text, advice, cases)


def held_at_source(plan: Plan) -> Query | None:
    """A borehole or a trader may have nowhere to keep what the plan takes before it is collected."""
    problem, first = plan.problem, plan.problem.first_period
    is_only_source = (problem.supply.sum(axis=2) > 0) & (problem.comes_regardless.sum(axis=2) == 0)
    has_storage = (
        limit.site
        for limit in problem.capacities
        if limit.storage.min() < np.inf and isinstance(limit.measure, Measure)
    )
    is_only_source[[*problem.destination, *has_storage]] = False
    held, cases = plan.ledger.closing[:, :, first:] * is_only_source[:, :, None], []
    for site, item in np.argwhere(held.max(axis=2) > problem.pack + 1e-6).tolist():
        most = words.amount_of(held[site, item].max(), problem.items[item])
        period = first + held[site, item].argmax() + 1
        text = f"{problem.sites[site].name} must keep {most} uncollected at the end of period {period}."
        cases.append((last_inventory_link(plan, site, item), text))
    if not cases:
        return None
    advice = "Can it keep them? If not, give it a Storage of 0 on Capacities."
    return Query("Storage at suppliers", cases[0][1], advice, cases[:MOST_CASES], len(cases[MOST_CASES:]))
