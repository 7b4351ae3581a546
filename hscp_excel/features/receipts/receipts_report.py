"""The sheet and the message that say what was brought in, and what to follow up."""

from collections import Counter
from collections.abc import Iterator, Sequence

from hscp_excel import words
from hscp_excel.features.receipts.bringing_in import Receipts
from hscp_excel.features.receipts.follow_up import FollowUp, Matter
from hscp_excel.operation.accounts import Account
from hscp_excel.sheets.layout import Block, Column, Entry, Heading, Kind, Paragraph, Sheet, Table, Tone

REPORT_SHEET = "Receipts report"
_WIDTHS = {"Waybill": None, "From": None, "To": None, "Item": 18, "What": 60, "Where": 32}
_MOST_WARNINGS = 5  # of each kind


def headline(receipts: Receipts) -> list[str]:
    due = [account for account in receipts.accounts if account.dispatched and account.due <= receipts.now]
    numbers = {account.waybill.number for account in due}
    assumed = len({account.waybill.number for account in due if account.counted is None})
    counts = Counter(each.matter for each in receipts.follow_ups)
    found = "; ".join(f"{matter.lower()}: {counts[matter]:,}" for matter in Matter if counts[matter])
    return [
        f"Read {words.count(len(receipts.files), 'file')}: news of {words.count(receipts.news, 'load')}.",
        f"Loads due by period {receipts.now}: {len(numbers) - assumed:,} confirmed, and {assumed:,} only "
        "assumed to arrive.",
        f"New points to follow up ({found})." if found else "There is nothing new to follow up.",
    ]


def warnings(receipts: Receipts) -> Iterator[str]:
    for matter in Matter:
        listed = [each for each in receipts.follow_ups if each.matter is matter]
        for each in listed[:_MOST_WARNINGS]:
            about = filter(None, (each.waybill.label if each.waybill else "", each.item, each.where))
            yield ": ".join(filter(None, (matter, ", ".join(about), each.what)))
        if more := listed[_MOST_WARNINGS:]:
            yield f"{matter}: {len(more):,} more are on the sheet {REPORT_SHEET}."


def report_sheets(receipts: Receipts) -> list[Sheet]:
    blocks: list[Block] = [Paragraph(" ".join(headline(receipts)), Tone.STRONG)]
    sections = {str(matter): [p for p in receipts.follow_ups if p.matter is matter] for matter in Matter}
    awaited = {account.waybill.number for account in receipts.accounts if account.counted is None}
    unanswered = (each for each in receipts.told_before if each.matter in (Matter.NOT_TAKEN, Matter.OVERDUE))
    still_open = [each for each in unanswered if not each.waybill or each.waybill.number in awaited]
    columns = [Column(header, width=width) for header, width in _WIDTHS.items()]
    for heading, listed in {**sections, "Still open from earlier": still_open}.items():
        blocks += [Heading(heading), Table(columns, [_row(receipts, each) for each in listed])] * bool(listed)
    blocks.append(Heading("Files read"))
    blocks += [
        Paragraph(f"{name}: from {holder}, with {words.count(rows, 'row')} filled in.", Tone.NOTE)
        for name, holder, rows in receipts.files
    ]
    sheets = {REPORT_SHEET: blocks, "Loads so far": _loads(receipts.accounts, receipts.now)}
    stamp = f"Plan {receipts.register.plans[-1]}"
    return [Sheet(name, shown, stamp=stamp, landscape=True) for name, shown in sheets.items()]


def _row(receipts: Receipts, each: FollowUp) -> list[Entry]:
    ends: list[Entry] = [None] * 3
    if waybill := each.waybill:
        named = zip(waybill.route, receipts.register.partners_of(waybill, receipts.problem), strict=False)
        ends = [waybill.label, *(f"{site} ({p})" if p not in ("", site) else site for site, p in named)]
    return [*ends, each.item, each.what, each.where]


def _loads(accounts: Sequence[Account], now: int) -> list[Block]:
    columns = [*map(Column, ("Waybill", "From", "To", "Item")), Column("Planned", Kind.QUANTITY)]
    for what in ("Left", "Arrived"):
        columns += [Column(what, Kind.QUANTITY), Column(f"{what} in period", Kind.WHOLE)]
        columns.append(Column(f"{what}, says"))
    rows: list[list[Entry]] = []
    for a in (each for each in accounts if each.period <= now and (each.dispatched or each.sent)):
        sender, receiver = (
            f"the {r.party}" if r and r.quantity is not None else "assumed" for r in (a.sent, a.received)
        )
        came = sum(quantity for _, quantity in a.arrivals), a.arrivals[-1][0], receiver
        rows.append([a.waybill.label, *a.route[:2], a.item, a.planned, a.dispatched, a.period, sender, *came])
    advice = "This sheet is only to read. To correct a figure, type its Waybill, Period and Item on Actuals."
    return [Paragraph(advice, Tone.NOTE), Table(columns, rows, main=True, if_empty="No load has left yet.")]
