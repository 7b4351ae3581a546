"""The sheet that a re-plan's workbooks open with."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from hscp_excel.features.export import what_changed
from hscp_excel.features.export.pack import ChangedWaybill, Pack, PackItem
from hscp_excel.features.export.sheet_parts import MOST_ACROSS, item_header, note, pack_sheet, quantities
from hscp_excel.features.export.wording import day_and_time, item_name
from hscp_excel.plan.waybill_register import Change
from hscp_excel.sheets.layout import (
    Block,
    Column,
    Entry,
    Heading,
    Kind,
    Marked,
    Paragraph,
    Sheet,
    Table,
    Tone,
)


def changes_sheets(pack: Pack, with_hand_outs: bool = True) -> list[Sheet]:
    """None, unless the plan follows an earlier one."""
    if not pack.edition.earlier_plan:
        return []
    say = pack.language.say
    blocks: list[Block] = [Paragraph(what_changed.headline(pack), Tone.STRONG)]
    changing = dict.fromkeys(item for changed in pack.changed_waybills for item, *_ in changed.figures)
    items = [item for item in dict.fromkeys([*pack.items, *changing]) if item in changing]
    for at, (title, listed) in enumerate(what_changed.waybill_lists(pack)):
        blocks += [Heading(title), replace(_table(pack, listed, items), main=not at)]
    if any(changed.has_the_same_load for changed in pack.changed_waybills):
        blocks.append(
            note(say("Where the quantities are the same, the dates, the round or the lots have changed."))
        )
    if with_hand_outs and (lines := what_changed.hand_out_lines(pack)):
        blocks += [Heading(say("Distribution plan")), *map(note, lines)]
    return [pack_sheet(pack, say("Changes"), say("What changed"), *blocks)]


def _table(pack: Pack, listed: Sequence[ChangedWaybill], items: Sequence[PackItem]) -> Table:
    say, is_across = pack.language.say, len(items) <= MOST_ACROSS
    times = {trip.waybill: trip.times for trip in pack.trips if trip.times}
    is_dated = pack.has_dates and not times  # a timetable gives each waybill its own day
    sent = [Column(say("Dispatch date"), Kind.DATE) if is_dated else Column(say("Period"), Kind.WHOLE)]
    sent += [Column(say("Planned dispatch"))] * bool(times)
    columns = [Column(say("Waybill")), Column(say("Change")), *sent, Column(say("From")), Column(say("To"))]
    if is_across:
        columns += [Column(say("Load")), *quantities(*map(item_header, items))]
    else:
        columns += [Column(say("Item")), *quantities(say("Before"), say("Now"))]
    rows: list[list[Entry]] = []
    for changed in listed:
        label, tone = what_changed.LOOKS[changed.change]
        about: list[Entry] = [changed.waybill, Marked(say(label), tone=tone)]
        about.append(changed.period.first_day if is_dated else changed.period.number)
        own = times.get(changed.waybill)
        about += [own and day_and_time(pack.language, own.leaves)] * bool(times)
        about += [changed.origin, changed.destination]
        for line in _across(pack, changed, items) if is_across else _down(pack, changed):
            rows.append([*about, *line])
            about = [None] * len(about)
    return Table(columns, rows)


def _across(pack: Pack, changed: ChangedWaybill, items: Sequence[PackItem]) -> Iterator[list[Entry]]:
    """What differs is in bold, over the old load in grey."""
    now = {item: Marked(n, tone=Tone.PLAIN if n == was else Tone.STRONG) for item, was, n in changed.figures}
    before = {item: Marked(was, tone=Tone.NOTE) for item, was, _ in changed.figures if was}
    if changed.change in (Change.NEW, Change.REVISED):
        yield [pack.language.say("Now"), *map(now.get, items)]
    if before:
        yield [Marked(pack.language.say("Before"), tone=Tone.NOTE), *map(before.get, items)]


def _down(pack: Pack, changed: ChangedWaybill) -> Iterator[list[Entry]]:
    for item, before, now in changed.figures:
        if before != now or changed.has_the_same_load:
            yield [item_name(pack.language, item), before, now]
