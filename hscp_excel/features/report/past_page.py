"""The first page: what happened."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from hscp_excel.features.export.language import Language
from hscp_excel.features.report.account import PeriodAccount
from hscp_excel.features.report.report_tables import in_tonnes, short_table, shown
from hscp_excel.plan.rations import rations_of
from hscp_excel.problem.problem import Item
from hscp_excel.sheets.layout import Block, Column, Entry, Fact, Facts, Heading, Kind, Paragraph, Table, Tone
from hscp_excel.sheets.results.long_tables import in_currency
from hscp_excel.words import unit_of

_MOST_RATIONS, _MOST_ITEMS, _MOST_DELAYS = 3, 10, 4


def past_blocks(account: PeriodAccount, language: Language) -> list[Block]:
    say = language.say
    assumed = say(
        "A figure is confirmed if a partner or the coordinator has reported it. "
        "It is assumed if it follows from the plan and no one has reported otherwise."
    )
    return [
        Facts(list(_key_figures(account, language))),
        Paragraph(assumed, Tone.NOTE),
        Heading(say("People reached")),
        *people_table(account, language, account.period),
        Paragraph(_people_note(account, language), Tone.NOTE),
        *_tonnes(account, language),
        Heading(say("Goods handed out, and stock at the end of the period")),
        *_goods(account, language),
        Heading(say("Late loads and orders")),
        *_delays(account, language),
    ]


def _key_figures(account: PeriodAccount, language: Language) -> Iterator[Fact]:
    say, problem, period = language.say, account.problem, account.period
    reached = max(
        (ration.people_reached[period] for ration in rations_of(account.ledger) if ration.recurs), default=0
    )
    if reached:
        yield Fact(
            say("People reached"), float(reached), Kind.WHOLE, say("Assumed, from the goods that came.")
        )
    if account.tonnes.any():
        to_areas = account.tonnes_by_route[:, :, period] @ problem.is_area[problem.destination]
        planned, sent, confirmed, *_ = map(in_tonnes, to_areas)
        note = say(
            "Planned: {planned}. Confirmed as received: {confirmed}.", planned=planned, confirmed=confirmed
        )
        yield Fact(say("Tonnes sent to affected areas"), sent, Kind.TONNES, note)
    money = account.ledger.money_by_period
    label = in_currency(say("Spent in this period"), problem)
    note = say("Since the start: {amount}.", amount=round(money[: period + 1].sum()))
    yield Fact(label, round(money[period]), Kind.WHOLE, note)


def people_table(account: PeriodAccount, language: Language, period: int) -> list[Block]:
    """What is given only once counts everyone who has had it by then."""
    say, items = language.say, account.problem.items
    rows: list[list[Entry]] = []
    for ration in (each for each in rations_of(account.ledger) if each.people_in_need[period]):
        name = ration.name or language.listed([items[item].name for item in ration.items], 3)
        average = ration.average_share[period]
        rows.append(
            [
                name if ration.recurs else say("{items} (since the start)", items=name),
                *(float(np.floor(each[period])) for each in (ration.people_in_need, ration.people_reached)),
                None if np.isnan(average) or not ration.is_shared else float(average),
                float(ration.people_served[period]),
            ]
        )
    is_past = period <= account.period
    columns = [
        Column(say("Aid")),
        Column(say("People in need"), Kind.WHOLE),
        Column(say("People reached") if is_past else say("People to be reached"), Kind.WHOLE),
        Column(say("Their average ration"), Kind.SHARE),
        Column(say("With all that they need"), Kind.WHOLE),
    ]
    if not rows:
        return [Paragraph(say("The plan does not say how many people the areas have."))]
    return short_table(language, columns, rows, _MOST_RATIONS)


def _people_note(account: PeriodAccount, language: Language) -> str:
    say, reported = language.say, account.people_reported
    assumed = say("These figures are assumed: goods that came are taken to have been handed out as planned.")
    if not reported:
        return assumed
    confirmed = say(
        "Partners confirm {people} people served, in {areas} of the {all} areas.",
        people=sum(reported.values()),
        areas=len(reported),
        all=int(account.problem.need.any(axis=(1, 2)).sum()),
    )
    return f"{assumed} {confirmed}"


def _tonnes(account: PeriodAccount, language: Language) -> list[Block]:
    say, problem, period = language.say, account.problem, account.period
    if not account.tonnes.any():
        return []
    by_route, to_area = (
        account.tonnes_by_route,
        problem.is_area[problem.destination],
    )
    spans = {say("this period"): slice(period, period + 1)}
    spans[say("since the start")] = slice(None)
    legs = {say("To affected areas"): to_area, say("Between stores"): ~to_area}
    rows: list[list[Entry]] = [
        [
            say("{label}: {value}", label=leg, value=span),
            *map(in_tonnes, by_route[:, routes, periods].sum(axis=(1, 2))),
        ]
        for leg, routes in legs.items()
        for span, periods in list(spans.items())[: period + 1]
        if by_route[:, routes].any()
    ]
    headers = say("Planned"), say("Sent"), say("Received, confirmed"), say("Received, assumed")
    columns = [Column(header, Kind.TONNES) for header in (*headers, say("On the way"), say("Lost"))]
    note = say(
        "Loads count in the period in which they left. One with no report is assumed to have left and come."
    )
    if unweighed := [item.name for item in problem.items if not item.weight_kg]:
        note += " " + say(
            "Not counted, as they have no weight: {items}.", items=language.listed(unweighed, 4)
        )
    table = Table([Column(say("Movements")), *columns], rows, if_empty=say("Nothing was sent."))
    return [Heading(say("Tonnes against the plan")), table, Paragraph(note, Tone.NOTE)]


def _goods(account: PeriodAccount, language: Language) -> list[Block]:
    say, ledger, period, is_area = language.say, account.ledger, account.period, account.problem.is_area
    given, closing = ledger.issued[:, :, : period + 1].sum(axis=0), ledger.closing[:, :, period].clip(min=0)
    due = account.problem.need[:, :, : period + 1].sum(axis=(0, 2))
    missing = ledger.expired - account.problem.recounted.clip(max=0)
    lost = account.fates[-1].sum(axis=(0, 2)) + missing[:, :, : period + 1].sum(axis=(0, 2))
    met = ledger.delivered[:, :, : period + 1].sum(axis=(0, 2))
    rows: list[list[Entry]] = [
        [
            item_label(language, account.problem.items[item]),
            *map(shown, (given[item, -1], given[item].sum())),
            float(met[item] / due[item]) if due[item] else None,
            shown(lost[item]) or None,
            *(shown(closing[sites, item].sum()) for sites in (~is_area, is_area)),
        ]
        for item in np.argsort(-due * account.tonnes, kind="stable").tolist()
        if due[item] or given[item].any() or closing[:, item].any()
    ]
    columns = [
        Column(say("Item")),
        Column(say("Handed out in this period"), Kind.QUANTITY),
        Column(say("Handed out since the start"), Kind.QUANTITY),
        Column(say("Need met since the start"), Kind.SHARE),
        Column(say("Lost or expired since the start"), Kind.QUANTITY),
        Column(say("Stock in stores"), Kind.QUANTITY),
        Column(say("Stock in areas"), Kind.QUANTITY),
    ]
    note = say(
        "Hand-outs are assumed. So is stock, except where it was counted. Sites counted: {n}.",
        n=account.sites_counted,
    )
    return [*short_table(language, columns, rows, _MOST_ITEMS), Paragraph(note, Tone.NOTE)]


def item_label(language: Language, item: Item) -> str:
    return language.apart(item.name) + f" ({language.apart(item.unit)})" * bool(unit_of(item))


def _delays(account: PeriodAccount, language: Language) -> list[Block]:
    say, problem = language.say, account.problem
    rows = sorted(
        [*_late_loads(account, language), *_late_orders(account, language)],
        key=lambda row: (-row[2], -row[0]),
    )
    if not rows:
        return [Paragraph(say("No load or order is reported as late."))]
    columns = [Column(say("Load or order")), Column(say("Tonnes"), Kind.TONNES)]
    columns += [Column(say("Due in period"), Kind.WHOLE), Column(say("New period"), Kind.WHOLE)]
    table: list[list[Entry]] = [
        [
            what,
            in_tonnes(tonnes) or None,
            due + 1,
            say("none") if now is None or now >= problem.periods else now + 1,
        ]
        for tonnes, what, due, now in rows
    ]
    return short_table(language, columns, table, _MOST_DELAYS)


_Delay = tuple[float, str, int, int | None]  # tonnes, what, when it was due and when it comes, if ever


def _late_loads(account: PeriodAccount, language: Language) -> Iterator[_Delay]:
    """Those that were overdue at some time in the period, and those that were to leave in it and did not."""
    problem, period = account.problem, account.period
    late: dict[tuple[int, int, int | None], float] = defaultdict(float)
    for each in account.arrivals:
        if each.due < each.period and each.due <= period <= each.period:
            late[each.route, each.due, each.period] += each.quantity * account.tonnes[each.item]
    planned, sent = account.fates[:2, :, :, period]
    for route in np.flatnonzero(planned.any(axis=1) & ~sent.any(axis=1)).tolist():
        late[route, int(account.now.last.due[route, 0, period]), None] = planned[route] @ account.tonnes
    for (route, due, comes), tonnes in late.items():
        origin, to = (problem.sites[end[route]].name for end in (problem.origin, problem.destination))
        if comes is None:
            yield (
                tonnes,
                language.say("{origin} to {destination}: not sent", origin=origin, destination=to),
                due,
                None,
            )
        else:
            yield tonnes, language.say("{origin} to {destination}", origin=origin, destination=to), due, comes


def _late_orders(account: PeriodAccount, language: Language) -> Iterator[_Delay]:
    """And what is missing from those that were due in the period."""
    problem, period = account.problem, account.period
    missing = {order.number: order.ordered for order in problem.placed}
    for order in problem.placed:
        missing[order.number] -= order.quantity
    for order in (order for order in problem.placed if order.day < problem.days_before[period + 1]):
        names = {
            "item": item_label(language, problem.items[order.item]),
            "site": problem.sites[order.site].name,
        }
        if order.due < order.period and period <= order.period:
            what = language.say("Order from {site}: {item}, {n}", n=order.quantity, **names)
            yield order.quantity * account.tonnes[order.item], what, order.due, order.period
        if (
            order.number
            and order.due >= period
            and (short := missing.pop(order.number, 0)) > 1e-9 * order.ordered
        ):
            what = language.say("Not supplied by {site}: {item}, {n}", n=short, **names)
            yield short * account.tonnes[order.item], what, order.due, None
