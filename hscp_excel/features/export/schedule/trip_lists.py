"""Dispatch and Expect: a row for each trip, with the items across."""

from collections.abc import Sequence

from hscp_excel.features.export.pack import Pack, Period, Trip
from hscp_excel.features.export.sheet_parts import (
    MOST_ACROSS,
    IfFilled,
    date_note,
    item_header,
    main_table,
    note,
    pack_sheet,
    quantities,
    when_cells,
    when_columns,
)
from hscp_excel.features.export.wording import or_unknown, overload
from hscp_excel.sheets.layout import Block, Column, Entry, Kind, Marked, Sheet, Tone


def dispatch_sheet(pack: Pack) -> Sheet:
    say, trips = pack.language.say, pack.to_dispatch
    ends = [(trip.dispatch or trip.arrival, trip.destination.partner, trip.arrival) for trip in trips]
    last = say("Arrival date") if pack.has_dates else say("Arrival period")
    return pack_sheet(
        pack, say("Dispatch"), say("To dispatch"), *_list(pack, trips, ends, say("Receiver"), last)
    )


def expect_sheet(pack: Pack) -> Sheet:
    say, trips = pack.language.say, pack.to_expect
    ends = [(trip.arrival, trip.origin.partner, trip.dispatch) for trip in trips]
    last = say("Dispatch date") if pack.has_dates else say("Dispatch period")
    return pack_sheet(pack, say("Expect"), say("To expect"), *_list(pack, trips, ends, say("Sender"), last))


def _list(
    pack: Pack,
    trips: Sequence[Trip],
    ends: Sequence[tuple[Period, str, Period | None]],
    other_party: str,
    other_period: str,
) -> list[Block]:
    """`ends` has each trip's period at this end, and the organisation and the period at the other."""
    language, say = pack.language, pack.language.say
    items = [item for item in pack.items if any(load.item == item for t in trips for load in t.loads)]
    is_across = len(items) <= MOST_ACROSS
    columns = [*when_columns(pack), *map(Column, (say("Waybill"), say("From"), say("To")))]
    columns += [IfFilled(other_party), Column(say("Vehicle")), IfFilled(say("Trips"), Kind.WHOLE)]
    if is_across:
        columns += quantities(*(item_header(item) for item in items))
    else:
        columns += [Column(say("Item")), *quantities(say("Quantity")), IfFilled(say("Unit"))]
    columns += [Column(say("Weight kg"), Kind.QUANTITY, rounded=True), *quantities(say("Volume m3"))]
    columns += [Column(other_period, Kind.DATE if pack.has_dates else Kind.WHOLE), IfFilled(say("Over by"))]
    rows: list[list[Entry]] = []
    for trip, (period, party, other) in zip(trips, ends, strict=True):
        start = [*when_cells(period), trip.waybill, trip.origin.name, trip.destination.name, party]
        start += [trip.vehicle, trip.count if trip.count > 1 else None]
        end: list[Entry] = [other.first_day or other.number if other else say("on the road")]
        end.append(Marked(overload(language, trip), tone=Tone.BAD) if trip.is_over else None)
        aboard = {load.item: load.quantity for load in trip.loads}
        lines: list[tuple[list[Entry], float | None, float | None]] = (
            [([aboard.get(item) for item in items], trip.weight_kg, trip.volume_m3)]
            if is_across
            else [([x.item.name, x.quantity, x.item.unit], x.weight_kg, x.volume_m3) for x in trip.loads]
        )
        rows += [
            [*start, *goods, or_unknown(language, kg), or_unknown(language, m3), *end]
            for goods, kg, m3 in lines
        ]
    together = "" if is_across else say("Rows with the same waybill travel together.")
    notes = [note(date_note(pack), together)] if date_note(pack) or together else []
    return [*notes, main_table(columns, rows, "")]
