"""The sheets of a pack's schedule workbook."""

from collections.abc import Sequence

from hscp_excel import words
from hscp_excel.features.export import overview
from hscp_excel.features.export.pack import Load, Movement, Pack, Period
from hscp_excel.features.export.wording import or_unknown
from hscp_excel.sheets.layout import (
    Block,
    Column,
    Entry,
    Facts,
    Heading,
    Kind,
    Paragraph,
    Sheet,
    Table,
    Tone,
)

_DUE = "In: stock due"
_IF_FILLED = {
    "Date",
    "Arrival date",
    "Dispatch date",
    "Unit",
    "Packs",
    "Sender",
    "Receiver",
    "P-code",
    "Why",
    _DUE,
}
_TRIPS_NOTE = "Rows with the same waybill travel together, and their trips stand on the first of them."
_STOCK_NOTE = "Periods with no stock and no movement are left out."
_DUE_NOTE = " Stock due comes whatever the plan, and has no waybill here."
_HAND_OUT_NOTE = "Hand out this much and no more. What is kept is for later periods."
_COVERAGE_NOTE = "Where an item's need carries over, Unmet and Met count all need up to that period."
_WAYBILL = Column("Waybill", width=21)
_WHEN = (Column("Date", Kind.DATE), Column("Period", Kind.WHOLE))


def schedule_sheets(pack: Pack) -> list[Sheet]:
    def sheet(name: str, title: str, *blocks: Block, landscape: bool = True) -> Sheet:
        return Sheet(name, blocks, f"{title}: {pack.holder}", pack.edition.stamp, landscape)

    dates, due = _date_note(pack), _DUE_NOTE * any(line.due for line in pack.stock)
    hand_out = _HAND_OUT_NOTE + _DUE_NOTE * any(line.due for line in pack.hand_outs)
    sheets = [
        sheet("Overview", "Relief plan", *_overview(pack), landscape=False),
        sheet("Dispatch", "To dispatch", _note(f"{dates}{_TRIPS_NOTE}"), _dispatch(pack)),
        sheet("Expect", "To expect", _note(f"{dates}{_TRIPS_NOTE}"), _expect(pack)),
        sheet("Stock", "Stock pipeline", _note(f"{dates}{_STOCK_NOTE}{due}"), _stock(pack)),
        *(
            [sheet("Hand-outs", "To hand out", _note(f"{dates}{hand_out}"), _hand_outs(pack))]
            if pack.hand_outs
            else []
        ),
        sheet("Shortfalls", "Expected shortfalls", _shortfalls(pack)),
        sheet("Coverage", "Coverage", _note(_COVERAGE_NOTE), _coverage(pack)),
    ]
    if pack.costs is not None:
        title = f"Costs in {pack.currency}" if pack.currency else "Costs"
        sheets.append(sheet("Costs", title, _note(overview.cost_note(pack)), _costs(pack), landscape=False))
    return sheets


def _note(text: str) -> Paragraph:
    return Paragraph(text, Tone.NOTE)


def _date_note(pack: Pack) -> str:
    _, first, last = pack.periods[0]
    if not first or not last or first == last:
        return ""
    return f"A date is the first day of a period of {words.count((last - first).days + 1, 'day')}. "


def _overview(pack: Pack) -> list[Block]:
    blocks: list[Block] = [Paragraph(overview.scope(pack))]
    blocks += [Paragraph(warning, Tone.WARNING) for warning in pack.warnings]
    blocks += [Heading("Key figures"), Facts(overview.key_figures(pack))]
    if pack.outlooks:
        blocks += [Heading("Need in the areas"), overview.need_by_item(pack)]
    return [*blocks, Heading("Reading this pack"), *map(_note, overview.reading_notes(pack))]


def _table(columns: Sequence[Column], rows: Sequence[Sequence[Entry]], if_empty: str) -> Block:
    """Without the columns that this workbook does not use, such as dates where there is no Start date."""
    if not rows:
        return Paragraph(if_empty)
    kept = [
        index
        for index, column in enumerate(columns)
        if column.header not in _IF_FILLED or any(row[index] for row in rows)
    ]
    cut = [[row[index] for index in kept] for row in rows]
    return Table([columns[index] for index in kept], cut, main=True)


def _quantities(*headers: str) -> list[Column]:
    return [Column(header, Kind.QUANTITY) for header in headers]


def _when(period: Period | None) -> tuple[Entry, Entry]:
    return (period.first_day, period.number) if period else (None, None)


def _load_columns() -> list[Column]:
    goods = [Column("Item"), *_quantities("Quantity"), Column("Unit"), Column("Packs", Kind.WHOLE)]
    return [Column("Vehicle"), Column("Trips", Kind.WHOLE), *goods, *_quantities("Weight kg", "Volume m3")]


def _load(movement: Movement, load: Load) -> list[Entry]:
    # Trips stand once for each movement, so that the column adds up.
    trips = movement.trips if load is movement.loads[0] else None
    sizes = or_unknown(load.weight_kg), or_unknown(load.volume_m3)
    return [movement.vehicle, trips, load.item.name, load.quantity, load.item.unit, load.packs, *sizes]


def _dispatch(pack: Pack) -> Block:
    arrival = Column("Arrival date", Kind.DATE) if pack.has_dates else Column("Arrival period", Kind.WHOLE)
    columns = [*_WHEN, _WAYBILL, *map(Column, ("From", "To", "Receiver")), *_load_columns(), arrival]
    rows = [
        [
            *_when(m.dispatch),
            *(m.waybill, m.origin.name, m.destination.name, m.destination.partner),
            *_load(m, load),
            m.arrival.first_day or m.arrival.number,
        ]
        for m in pack.to_dispatch
        for load in m.loads
    ]
    return _table(columns, rows, "Nothing to dispatch.")


def _expect(pack: Pack) -> Block:
    sent = Column("Dispatch date", Kind.DATE) if pack.has_dates else Column("Dispatch period", Kind.WHOLE)
    columns = [*_WHEN, _WAYBILL, *map(Column, ("From", "To", "Sender")), *_load_columns(), sent]
    rows = [
        [
            *_when(m.arrival),
            *(m.waybill or "already on the road", m.origin.name, m.destination.name, m.origin.partner),
            *_load(m, load),
            m.dispatch and (m.dispatch.first_day or m.dispatch.number),
        ]
        for m in pack.to_expect
        for load in m.loads
    ]
    return _table(columns, rows, "Nothing to expect.")


def _stock(pack: Pack) -> Block:
    figures = _quantities("Opening", "In: new supply", _DUE, "In: arrivals", "Out", "Closing")
    rows: list[list[Entry]] = [
        [*line.item, line.site.name, *_when(line.period), *line[3:]] for line in pack.stock
    ]
    return _table([*map(Column, ("Item", "Unit", "Site")), *_WHEN, *figures], rows, "No stock is held.")


def _hand_outs(pack: Pack) -> Block:
    figures = _quantities("Opening", _DUE, "In: arrivals", "Hand out", "Keep")
    rows: list[list[Entry]] = [
        [line.area.name, *_when(line.period), *line.item, *line[3:]] for line in pack.hand_outs
    ]
    return _table([Column("Area"), *_WHEN, Column("Item"), Column("Unit"), *figures], rows, "")


def _shortfalls(pack: Pack) -> Block:
    quantities = _quantities("Needed", pack.delivered_header, "Short")
    columns = [*map(Column, ("Area", "P-code", "Item", "Unit")), *quantities]
    rows: list[list[Entry]] = [
        [o.area.name, o.area.p_code, *o.item, o.needed, o.delivered, o.short, o.delivered / o.needed, o.why]
        for o in pack.outlooks
        if o.short
    ]
    why = Column("Why", width=75 if pack.partner is None else None)  # the coordinator's run to sentences
    return _table([*columns, Column("Met", Kind.SHARE), why], rows, overview.no_shortfalls(pack))


def _coverage(pack: Pack) -> Block:
    quantities = _quantities("New need", pack.delivered_header, "Unmet")
    columns = [*map(Column, ("Area", "Item", "Unit")), *_WHEN, *quantities]
    rows = [[area.name, *item, *_when(period), *figures] for area, item, period, *figures in pack.coverage]
    return _table([*columns, Column("Met", Kind.SHARE, heat=True)], rows, "This pack has no areas in need.")


def _costs(pack: Pack) -> Block:
    costs = pack.costs or {}
    columns = [*_WHEN, *(Column(part, Kind.MONEY, total=True) for part in (*costs, "Total"))]
    rows = [
        [*_when(period), *money, sum(money)]
        for period, *money in zip(pack.periods, *costs.values(), strict=True)
    ]
    return _table(columns, rows, "")
