"""The sheet and the message that say what was brought in, and what to follow up."""

from collections.abc import Iterator

from hscp_excel import words
from hscp_excel.features.receipts.bringing_in import Receipts
from hscp_excel.features.receipts.follow_up import FollowUp, Matter
from hscp_excel.sheets.layout import Block, Column, Entry, Heading, Paragraph, Sheet, Table, Tone

REPORT_SHEET = "Receipts report"
_MOST_WARNINGS = 5  # of each kind


def headline(receipts: Receipts) -> list[str]:
    update, counts = receipts.update, {matter: len(_of(receipts, matter)) for matter in Matter}
    rows = f"{words.count(len(update.added), 'row')} added to Actuals, and {len(update.changed):,} updated"
    found = [
        words.count(counts[Matter.OVERDUE], "waybill") + f" overdue in period {receipts.now}",
        f"{counts[Matter.LATE]:,} late",
        *[f"{counts[Matter.NOT_SENT]:,} that did not leave"] * bool(counts[Matter.NOT_SENT]),
        words.count(counts[Matter.DISAGREE], "load") + " short or in dispute",
        words.count(counts[Matter.NOT_TAKEN], "entry", "entries") + " not taken",
    ]
    return [f"Read {words.count(len(receipts.files), 'file')}: {rows}.", f"{words.listed(found)}."]


def warnings(receipts: Receipts) -> Iterator[str]:
    for matter in Matter:
        listed = _of(receipts, matter)
        if matter is Matter.REMARK:  # people copy one down all of a truck's items
            once = {(each.waybill and each.waybill.number, each.what): each for each in listed}
            listed = [each._replace(item="") for each in once.values()]
        for each in listed[:_MOST_WARNINGS]:
            about = ", ".join(
                filter(None, (each.waybill.label if each.waybill else "", each.item, each.where))
            )
            yield ": ".join(filter(None, (matter, about, each.what)))
        if more := listed[_MOST_WARNINGS:]:
            yield f"{matter}: {len(more):,} more are on the sheet {REPORT_SHEET}."


def report_sheet(receipts: Receipts) -> Sheet:
    blocks: list[Block] = [Paragraph(" ".join(headline(receipts)), Tone.STRONG)]
    columns = [*map(Column, ("Waybill", "From", "To")), Column("Item", width=18), Column("What", width=60)]
    for matter in Matter:
        if listed := _of(receipts, matter):
            rows = [_row(receipts, each) for each in listed]
            blocks += [Heading(matter), Table([*columns, Column("Where", width=32)], rows)]
    blocks.append(Heading("Files read"))
    blocks += [
        Paragraph(f"{name}: from {holder}, with {words.count(rows, 'row')} filled in.", Tone.NOTE)
        for name, holder, rows in receipts.files
    ]
    return Sheet(REPORT_SHEET, blocks, stamp=f"Plan {receipts.register.plans[-1]}", landscape=True)


def _of(receipts: Receipts, matter: Matter) -> list[FollowUp]:
    return [each for each in receipts.follow_ups if each.matter is matter]


def _row(receipts: Receipts, each: FollowUp) -> list[Entry]:
    ends: list[Entry] = [None] * 3
    if waybill := each.waybill:
        partners = receipts.register.partners_of(waybill, receipts.problem)
        named = zip(waybill.route, partners, strict=False)
        ends = [waybill.label, *(f"{site} ({p})" if p not in ("", site) else site for site, p in named)]
    return [*ends, each.item, each.what, each.where]
