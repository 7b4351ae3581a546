"""Waybills, one a page, on a sheet for each period of dispatch."""

import itertools
from collections.abc import Iterator, Sequence

from hscp_excel import words
from hscp_excel.features.export.pack import Load, Movement, Pack, total
from hscp_excel.features.export.wording import address, loading, measured, or_unknown, when
from hscp_excel.sheets import styles
from hscp_excel.sheets.layout import (
    Block,
    Column,
    Entry,
    Fact,
    Facts,
    Heading,
    Kind,
    Marked,
    PageBreak,
    Paragraph,
    Sheet,
    Table,
    Tone,
)

MOST_PAGES = 500  # a sheet; Excel keeps about a thousand page breaks
_COLUMNS = (
    Column("Item", width=26),
    Column("Unit", width=10),
    Column("Quantity", Kind.QUANTITY, 14),
    Column("Packs", Kind.TEXT, 15),
    Column("Weight kg", Kind.QUANTITY, 13),
    Column("Volume m3", Kind.QUANTITY, 12),
    Column("Quantity loaded", width=12),
    Column("Quantity received", width=12),
)
_SIGNING = Facts(
    [
        Fact("Dispatcher: name, date, signature", None),
        Fact("Driver: name, vehicle number", None),
        Fact("Driver: date, signature", None),
        Fact("Receiver: name, date, signature", None),
        Fact("Loss, damage, remarks", None),
    ],
    form=True,
)
_UNSIZED = "1, or as many as the load needs: the plan was not given this vehicle's size"
_ROOM_FOR_ITEMS, _ITEM_HEIGHT = 400, 24  # points, on a page whose other text needs no second lines
_TEXT_WIDTH = 76  # of the values beside the labels


def waybill_sheets(pack: Pack) -> Iterator[Sheet]:
    """A receiver gets the sender's waybills too, to check the load against."""
    stamp = pack.edition.stamp
    planned = [movement for movement in pack.movements if movement.dispatch]
    if not planned:
        yield Sheet("Waybills", [Paragraph("The plan has no movement to make a waybill for.")], stamp=stamp)
    for period, movements in itertools.groupby(planned, lambda movement: movement.dispatch):
        assert period
        pages = [page for movement in movements for page in _pages(movement, stamp)]
        name = f"{period.first_day or f'Period {period.number}'}"
        for part, start in enumerate(range(0, len(pages), MOST_PAGES), 1):
            blocks = [block for page in pages[start : start + MOST_PAGES] for block in (PageBreak(), *page)]
            yield Sheet(name if part == 1 else f"{name} ({part})", blocks[1:], title="", stamp=stamp)


def _pages(movement: Movement, stamp: str) -> Iterator[list[Block]]:
    facts, trips = _facts(movement), movement.trips or 1
    advice = [Paragraph(_several_trips(movement, trips), Tone.STRONG)] if trips > 1 else []
    texts = [stamp, *(str(fact.value) for fact in facts)]
    extra_lines = sum(styles.lines_needed(text, _TEXT_WIDTH) - 1 for text in texts) + 3 * len(advice)
    if packing := loading(movement):
        advice.append(Paragraph(packing))
        extra_lines += 1 + styles.lines_needed(packing, _TEXT_WIDTH)
    parts = _shared_out(movement.loads, _ROOM_FOR_ITEMS - styles.LINE_HEIGHT * extra_lines)
    for number, loads in enumerate(parts, 1):
        title = f"Waybill {movement.waybill}" + f", page {number} of {len(parts)}" * (len(parts) > 1)
        items = _items(movement, loads, with_total=number == len(parts))
        yield [
            Heading(title, large=True),
            Paragraph(stamp, Tone.NOTE),
            Facts(facts),
            *advice,
            items,
            _SIGNING,
        ]


def _facts(movement: Movement) -> list[Fact]:
    assert movement.dispatch
    facts = [
        Fact("From", address(movement.origin), tone=Tone.STRONG),
        Fact("Sending organisation", movement.origin.partner),
        Fact("To", address(movement.destination), tone=Tone.STRONG),
        Fact("Receiving organisation", movement.destination.partner),
        Fact("Vehicle", movement.vehicle),
        Fact("Trips", movement.trips if movement.has_hold else _UNSIZED),
        Fact("Planned dispatch", when(movement.dispatch)),
        Fact("Planned arrival", when(movement.arrival)),
    ]
    return [fact for fact in facts if fact.value]


def _several_trips(movement: Movement, trips: int) -> str:
    """The plan fixes the whole load. How small packs are shared between vehicles is decided at the ramp."""
    sizes = ((movement.weight_kg, "kg"), (movement.volume_m3, "m3"))
    average = " and ".join(measured(size / trips, "", unit) for size, unit in sizes if size)
    return (
        f"This is trip ______ of {trips:,}. Print a copy for each trip, and write in what that trip carries. "
        "The printed quantities are for all the trips together."
    ) + (f" A trip averages {average}." if average else "")


def _shared_out(loads: Sequence[Load], room: float) -> list[list[Load]]:
    pages: list[list[Load]] = [[]]
    used = 0.0
    for load in loads:
        texts = ((load.item.name, _COLUMNS[0]), (load.item.unit, _COLUMNS[1]), (_packs(load), _COLUMNS[3]))
        heights = (styles.text_height(text, (column.width or 0) - 1, styles.CELL) for text, column in texts)
        height = max(_ITEM_HEIGHT, *heights)
        if pages[-1] and used + height > room:
            pages.append([])
            used = 0
        pages[-1].append(load)
        used += height
    return pages


def _packs(load: Load) -> str:
    if load.packs is None or load.pack_size is None:
        return "loose"
    return words.number(load.packs) + f" × {words.number(load.pack_size)}" * (load.pack_size != 1)


def _items(movement: Movement, loads: Sequence[Load], with_total: bool) -> Table:
    rows: list[list[Entry]] = [
        [
            *load.item,
            Marked(load.quantity, Kind.QUANTITY, Tone.STRONG),
            _packs(load),
            *(or_unknown(load.weight_kg), or_unknown(load.volume_m3), None, None),
        ]
        for load in loads
    ]
    if with_total:
        packs = total(load.packs for load in movement.loads)
        sizes = or_unknown(movement.weight_kg), or_unknown(movement.volume_m3)
        rows.append(["Whole load", None, None, words.number(packs) if packs else None, *sizes, None, None])
    return Table(_COLUMNS, rows, tones=[Tone.PLAIN] * len(loads) + [Tone.STRONG] * with_total, form=True)
