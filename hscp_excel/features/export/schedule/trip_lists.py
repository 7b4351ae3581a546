"""Dispatch and Expect: a row for each trip, with the items across."""

import datetime
from collections.abc import Sequence
from typing import NamedTuple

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
    when_columns,
)
from hscp_excel.features.export.wording import afterwards, or_unknown, overload, vehicle
from hscp_excel.plan.timetable.working_days import Moment
from hscp_excel.sheets.layout import Block, Column, Entry, Kind, Marked, Sheet, Tone


class _End(NamedTuple):
    period: Period
    moment: Moment | None

    @property
    def date(self) -> datetime.date | None:
        return self.moment.date if self.moment else self.period.first_day


def dispatch_sheet(pack: Pack) -> Sheet:
    say, trips = pack.language.say, pack.to_dispatch
    ends = [
        (
            _End(t.dispatch or t.arrival, t.times and t.times.leaves),
            t.destination.partner,
            _End(t.arrival, t.times and t.times.arrives),
        )
        for t in trips
    ]
    last = say("Arrival date") if pack.has_dates else say("Arrival period")
    return pack_sheet(
        pack, say("Dispatch"), say("To dispatch"), *_list(pack, trips, ends, say("Receiver"), last)
    )


def expect_sheet(pack: Pack) -> Sheet:
    say, trips = pack.language.say, pack.to_expect
    ends = [
        (
            _End(t.arrival, t.times and t.times.arrives),
            t.origin.partner,
            t.dispatch and _End(t.dispatch, t.times and t.times.leaves),
        )
        for t in trips
    ]
    last = say("Dispatch date") if pack.has_dates else say("Dispatch period")
    return pack_sheet(pack, say("Expect"), say("To expect"), *_list(pack, trips, ends, say("Sender"), last))


def _list(
    pack: Pack,
    trips: Sequence[Trip],
    ends: Sequence[tuple[_End, str, _End | None]],
    other_party: str,
    other_period: str,
) -> list[Block]:
    """`ends` has each trip's period at this end, and the organisation and the period at the other."""
    language, say = pack.language, pack.language.say
    items = [item for item in pack.items if any(load.item == item for t in trips for load in t.loads)]
    is_across = len(items) <= MOST_ACROSS
    columns = [
        *when_columns(pack),
        IfFilled(say("Day"), Kind.WHOLE),
        IfFilled(say("Time")),
        IfFilled(say("Round")),
    ]
    columns += map(Column, (say("Waybill"), say("From"), say("To")))
    columns += [IfFilled(other_party), Column(say("Vehicle")), IfFilled(say("Trips"), Kind.WHOLE)]
    if is_across:
        columns += quantities(*(item_header(item) for item in items))
    else:
        columns += [Column(say("Item")), *quantities(say("Quantity")), IfFilled(say("Unit"))]
    columns += [Column(say("Weight kg"), Kind.QUANTITY, rounded=True), *quantities(say("Volume m3"))]
    columns += [Column(other_period, Kind.DATE if pack.has_dates else Kind.WHOLE), IfFilled(say("Over by"))]
    columns.append(IfFilled(say("Afterwards")))
    rows: list[list[Entry]] = []
    for trip, (own, party, other) in zip(trips, ends, strict=True):
        start: list[Entry] = [
            own.date,
            own.period.number,
            own.moment.day if own.moment and not own.date else None,
        ]
        start += [
            own.moment and f"{own.moment.time:%H:%M}",
            trip.round,
            trip.waybill,
            trip.origin.name,
            trip.destination.name,
            party,
        ]
        start += [vehicle(language, trip), trip.count if trip.count > 1 else None]
        end: list[Entry] = [other.date or other.period.number if other else say("on the road")]
        end.append(Marked(overload(language, trip), tone=Tone.BAD) if trip.is_over else None)
        end.append(afterwards(language, trip) if _is_told_what_follows(pack, trip) else None)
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
    dates = say("Days and times are estimates.") if any(trip.times for trip in trips) else date_note(pack)
    notes = [note(dates, together)] if dates or together else []
    return [*notes, main_table(columns, rows, "")]


def _is_told_what_follows(pack: Pack, trip: Trip) -> bool:
    """The sender is, and so is a store at which the vehicle stays."""
    return pack.owns(trip.origin) or bool(trip.times and trip.times.stays_at)
