"""What the buyer must order, from whom and by when."""

import datetime
from collections import defaultdict

import numpy as np

from hscp_excel import words
from hscp_excel.plan.funding import overlaps
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.offers import Order
from hscp_excel.sheets.layout import Column, Kind, Paragraph, Sheet, Tone
from hscp_excel.sheets.results.long_tables import (
    figures,
    if_any,
    in_currency,
    items,
    on_days,
    ratio,
    sites,
    table_of,
    units,
)

ORDERS_SHEET = "Orders"
_NOW, _LATER, _PLACED, _PAST, _CANCELLED = "Order now", "Order later", "Placed", "Past", "Cancelled"
_TONES = {_NOW: Tone.STRONG, _LATER: Tone.PLAIN, **dict.fromkeys((_PLACED, _PAST, _CANCELLED), Tone.NOTE)}


def orders_sheet(plan: Plan) -> Sheet:
    problem, grants = plan.problem, _grants_of(plan)
    orders = sorted(plan.order_book, key=lambda order: (list(_TONES).index(_status(plan, order)), order.day))
    site, item, period = (
        np.array([(o.site, o.item, o.period) for o in orders], dtype=np.intp).reshape(-1, 3).T
    )
    quantity, price = np.array([(o.quantity, o.price) for o in orders], dtype=float).reshape(-1, 2).T
    statuses = [_status(plan, order) for order in orders]
    filled = [
        (Column("Order"), [order.number for order in orders]),
        (Column("Status"), statuses),
        on_days(problem, "Order by", [order.day for order in orders]),
        sites(problem, site),
        items(problem, item),
        figures("Quantity", quantity),
        *units(problem, item),
        *if_any(figures("Packs", ratio(quantity, problem.pack[item]))),
        *if_any(figures("Unit cost", price, Kind.RATION)),
        figures(in_currency("Cost", problem), quantity * price, Kind.MONEY),
        *if_any((Column("Grant"), [grants.get(order) for order in orders])),
        (Column("Period", Kind.WHOLE), (period + 1).tolist()),
        *if_any((Column("Ready by", Kind.DATE), [_ready_by(plan, order) for order in orders])),
        *if_any((Column("News"), [_news(order) for order in orders])),
    ]
    note = (
        f'What to buy or call forward, the soonest first. "{_NOW}" is for period {problem.first_period + 1}. '
        "The goods must be ready at the site when their Period begins."
    )
    if problem.follows_format_3:
        note += " If an order is late or short, type its number under Order on Actuals, and re-plan."
    note += " Grey orders are placed already: do not place them again." * bool(problem.past)
    tones = [_TONES[status] for status in statuses]
    table = table_of(filled, main=True, tones=tones, if_empty="Nothing is ordered.")
    return Sheet(ORDERS_SHEET, [Paragraph(note, Tone.NOTE), table], landscape=True)


def orders_due(plan: Plan) -> str:
    """For Summary. Empty where no order needs notice."""
    problem = plan.problem
    if not any(offer.lead_days for offer in problem.offers):
        return ""
    if not (due := [order for order in plan.order_book if _status(plan, order) == _NOW]):
        return f"None is to be placed in period {problem.first_period + 1}."
    money = words.money(sum(order.cost for order in due), problem.settings.currency)
    return (
        f"Place {words.count(len(due), 'order')} in period {problem.first_period + 1}, for {money}, starting "
        f"on {words.plan_day(problem, min(order.day for order in due))}. {ORDERS_SHEET} lists them."
    )


def _status(plan: Plan, order: Order) -> str:
    problem = plan.problem
    if not order.quantity:
        return _CANCELLED
    if order.period < problem.first_period:
        return _PAST
    if any(order.number == placed.number for placed in problem.placed):
        return _PLACED
    return _NOW if order.day < problem.days_before[problem.first_period + 1] else _LATER


def _ready_by(plan: Plan, order: Order) -> datetime.date | None:
    start = plan.problem.date_of(order.period)
    return start and start + datetime.timedelta(days=order.days_in)


def _news(order: Order) -> str:
    if (order.period, order.quantity) == (order.due, order.ordered):
        return ""
    return f"{words.number(order.ordered)} were ordered, for period {order.due + 1}."


def _grants_of(plan: Plan) -> dict[Order, str]:
    """With each grant's part, where an order is split."""
    problem, alike, found = plan.problem, defaultdict(list), {}
    for order in (order for order in plan.order_book if problem.grants and order.period < problem.periods):
        alike[order.item, order.period].append(order)
    for (item, period), orders in alike.items():
        shares = overlaps(plan.funding.paid[:, item, period], np.array([order.cost for order in orders]))
        for order, parts in zip(orders, shares.T.round(2), strict=True):
            is_split = parts.max() < order.cost - 0.01
            found[order] = "; ".join(
                problem.grants[at].name + f" {words.money(parts[at], '')}" * bool(is_split)
                for at in np.flatnonzero(parts)
            )
            if (rest := order.cost - parts.sum()) > 0.05:
                found[order] = "; ".join(filter(None, (found[order], f"not funded {words.money(rest, '')}")))
    return found
