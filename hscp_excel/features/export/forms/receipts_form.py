"""The sheets on which a partner says what left and what arrived. `hscp receipts` reads them back."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from enum import Enum

from hscp_excel.features.export.language import marked
from hscp_excel.features.export.pack import Pack, Trip
from hscp_excel.features.export.sheet_parts import note, pack_sheet
from hscp_excel.features.export.wording import use_by
from hscp_excel.plan.waybill_register import LotLoad
from hscp_excel.problem.lots import NO_NAME
from hscp_excel.sheets.layout import Column, Entry, Kind, Marked, Paragraph, Sheet, Table, Tone


class FormField(Enum):
    """Each with its header: with a Start date, and then without, if that differs."""

    WAYBILL = (marked("Waybill"),)
    DUE = (marked("Planned arrival"),)
    FROM = (marked("From"),)
    TO = (marked("To"),)
    LOAD = (marked("Load"),)
    AS_PLANNED = (marked("All as planned?"),)
    DIVERTED_TO = (marked("Went instead to"),)
    ITEM = (marked("Item"),)
    UNIT = (marked("Unit"),)
    LOT = (marked("Lot"),)
    USE_BY = (marked("Use by"),)
    DONOR = (marked("Donor"),)
    PLANNED = (marked("Planned quantity"),)
    SENT = (marked("Quantity sent"),)
    SENT_ON = (marked("Date sent"), marked("Period sent"))
    RECEIVED = (marked("Quantity received"),)
    DAMAGED = (marked("Quantity damaged"),)
    RECEIVED_ON = (marked("Date received"), marked("Period received"))
    SITE = (marked("Site"),)
    PERIOD = (marked("Period"),)
    COUNTED = (marked("Counted in store"),)
    SERVED = (marked("People served"),)
    REMARKS = (marked("Remarks"),)
    PACK = (marked("Pack code"),)  # on every row, so that it outlasts sorting, cutting and saving as CSV


def _layout(names: str) -> tuple[FormField, ...]:
    return tuple(FormField[name] for name in f"{names} REMARKS PACK".split())


BY_WAYBILL = _layout("WAYBILL DUE FROM TO LOAD AS_PLANNED SENT_ON RECEIVED_ON DIVERTED_TO")
BY_ITEM = _layout("WAYBILL DUE FROM TO ITEM UNIT PLANNED SENT SENT_ON RECEIVED DAMAGED RECEIVED_ON")
BY_SITE = _layout("SITE PERIOD ITEM UNIT COUNTED SERVED")


def with_lots(layout: tuple[FormField, ...]) -> tuple[FormField, ...]:
    after = layout.index(FormField.UNIT) + 1
    return *layout[:after], FormField.LOT, FormField.USE_BY, FormField.DONOR, *layout[after:]


FIGURES = (FormField.SENT, FormField.RECEIVED, FormField.DAMAGED, FormField.COUNTED, FormField.SERVED)
_SPARE_ROWS = 5  # for loads that were not on the plan
_WIDTHS = {
    FormField.LOAD: 34,
    FormField.REMARKS: 20,
    FormField.DIVERTED_TO: 14,
    FormField.SENT_ON: 13,
    FormField.RECEIVED_ON: 13,
}
_WIDTHS |= dict.fromkeys((FormField.AS_PLANNED, *FIGURES), 11)
_ON_RECEIPTS = (
    marked(
        "Type yes for each load that left or arrived as planned. "
        "Send this file to the coordinator as often as you like."
    ),
    marked("Leave a row empty until you know."),
    marked(
        "Give a date only if it was not the planned one. "
        "If a load is late, give the date on which you expect it."
    ),
    marked("If a quantity differed, type it on the next sheet."),
)
_ON_DIFFERENCES = (
    marked("Type a figure only where it differed from the plan."),
    marked("Count in the unit shown, not in packs."),
    marked(
        "Type 0 for goods that did not leave, or that are lost. Damaged goods are part of those received."
    ),
    marked("If part arrives later, copy the row and give that part its own quantity and date."),
    marked("For a load that was not on the plan, use an empty row at the end, with no waybill."),
)
_ON_LOTS = (
    marked("If the goods were of another lot, type its number over the one shown, with the quantity."),
)
_TO_FILL = Marked(None, tone=Tone.WARNING)
_Row = Mapping[FormField, Entry]


def receipts_sheets(pack: Pack) -> list[Sheet]:
    say = pack.language.say
    # A load on the road may come in parts, and has one row all the same.
    trips = {trip.waybill: trip for trip in (*pack.trips, *pack.uncounted) if trip.waybill}
    listed = sorted(trips.values(), key=lambda trip: trip.arrival.number)
    by_waybill = [_of_waybill(pack, trip) for trip in listed]
    by_item = [*(row for trip in listed for row in _of_items(pack, trip)), *[{}] * _SPARE_ROWS]
    has_lots = any(trip.by_lot for trip in listed)
    return [
        _sheet(pack, say("Receipts"), BY_WAYBILL, by_waybill, *map(say, _ON_RECEIPTS)),
        _sheet(
            pack, say("Differences"), BY_ITEM, by_item, *map(say, (*_ON_DIFFERENCES, *_ON_LOTS * has_lots))
        ),
        _counts(pack),
    ]


def _about(trip: Trip) -> _Row:
    ends = {FormField.FROM: trip.origin.name, FormField.TO: trip.destination.name}
    due = trip.times.arrives.date if trip.times else trip.arrival.first_day
    return {FormField.WAYBILL: trip.waybill, FormField.DUE: due or trip.arrival.number, **ends}


def _of_waybill(pack: Pack, trip: Trip) -> _Row:
    language = pack.language
    load = [language.joined([name, language.number(n), unit], " ") for name, unit, n in _issued(trip)]
    return {**_about(trip), FormField.LOAD: language.joined(load, "; "), FormField.AS_PLANNED: _TO_FILL}


def _of_items(pack: Pack, trip: Trip) -> list[_Row]:
    ends = {FormField.SENT: trip.origin, FormField.RECEIVED: trip.destination}
    own = {field: _TO_FILL for field, end in ends.items() if pack.owns(end)}
    about = {**_about(trip), **own}
    return [
        {
            **about,
            FormField.ITEM: line.item.name,
            FormField.UNIT: line.item.unit,
            FormField.PLANNED: line.quantity,
        }
        | _of_lot(pack, line.lot)
        for line in trip.lines
    ]


def _of_lot(pack: Pack, lot: LotLoad | None) -> dict[FormField, Entry]:
    if not lot:
        return {}
    return {
        FormField.LOT: lot.lot or NO_NAME,
        FormField.USE_BY: use_by(pack.language, lot),
        FormField.DONOR: lot.donor,
    }


def _issued(trip: Trip) -> list[tuple[str, str, float]]:
    return [(*load.item, load.quantity) for load in trip.issued or trip.loads]


def _counts(pack: Pack) -> Sheet:
    say, period, rows = pack.language.say, {FormField.PERIOD: pack.periods[0].number}, list[_Row]()
    held = dict.fromkeys((line.site.name, line.item) for line in pack.stock)
    held |= dict.fromkeys((d.area.name, ration.item) for d in pack.distributions for ration in d.rations)
    rows += [
        {**period, FormField.SITE: each.area.name, FormField.SERVED: _TO_FILL} for each in pack.distributions
    ]
    rows += [
        {
            **period,
            FormField.SITE: site,
            FormField.ITEM: item.name,
            FormField.UNIT: item.unit,
            FormField.COUNTED: _TO_FILL,
            **_of_lot(pack, lot),
        }
        for site, item in held
        for lot in pack.lots_held.get((site, item), (None,))
    ]
    advice = say("Fill in only what you have counted. Stock is counted at the end of the period.")
    on_lots = say(
        "Count each lot on its own row, and leave out what has expired. For another lot, add a row."
    )
    return _sheet(pack, say("Counts"), BY_SITE, rows, advice, *[on_lots] * bool(pack.lots_held))


def _sheet(pack: Pack, name: str, layout: tuple[FormField, ...], rows: Sequence[_Row], *advice: str) -> Sheet:
    say, when = pack.language.say, Kind.DATE if pack.has_dates else Kind.WHOLE
    layout = with_lots(layout) if any(FormField.LOT in row for row in rows) else layout
    kinds = {FormField.PLANNED: Kind.QUANTITY, FormField.PERIOD: Kind.WHOLE}
    kinds |= dict.fromkeys((FormField.DUE, FormField.SENT_ON, FormField.RECEIVED_ON), when)
    headers = {field: say(field.value[0 if pack.has_dates else -1]) for field in layout}
    columns = [Column(headers[f], kinds.get(f, Kind.TEXT), _WIDTHS.get(f)) for f in layout]
    columns[-1] = replace(columns[-1], printed=False)
    # The first period tells a later pack's sheet from an earlier one's, and the plan shows which they hold.
    code = f"{pack.code}-{pack.periods[0].number}-{pack.edition.plan_id}"
    if_empty = say("The plan has no trip to make a waybill for.")
    filled = [[*map(row.get, layout[:-1]), code] for row in rows]
    table = Table(columns, filled, main=True, frozen_columns=1, if_empty=if_empty)
    label = say("{label}: {value}", label=say("Pack code"), value=code)
    return pack_sheet(pack, name, name, Paragraph(advice[0]), note(*advice[1:], label), table)
