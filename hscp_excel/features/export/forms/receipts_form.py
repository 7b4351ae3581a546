"""The sheet on which a partner types what left and what arrived. `hscp receipts` reads it back."""

from enum import Enum

from hscp_excel.features.export.language import marked
from hscp_excel.features.export.pack import Load, Pack, Trip
from hscp_excel.features.export.sheet_parts import note, pack_sheet
from hscp_excel.sheets.layout import Column, Entry, Kind, Marked, Paragraph, Sheet, Table, Tone


class Field(Enum):
    """The columns in order, each with its header: with a Start date, and then without, if that differs."""

    WAYBILL = (marked("Waybill"),)
    DUE = (marked("Planned arrival"),)
    FROM = (marked("From"),)
    TO = (marked("To"),)
    ITEM = (marked("Item"),)
    UNIT = (marked("Unit"),)
    PLANNED = (marked("Planned quantity"),)
    SENT = (marked("Quantity sent"),)
    SENT_ON = (marked("Date sent"), marked("Period sent"))
    RECEIVED = (marked("Quantity received"),)
    RECEIVED_ON = (marked("Date received"), marked("Period received"))
    REMARKS = (marked("Remarks"),)
    PACK = (marked("Pack code"),)  # on every row, so that it outlasts sorting, cutting and saving as CSV


def receipts_sheet(pack: Pack) -> Sheet:
    say, when = pack.language.say, Kind.DATE if pack.has_dates else Kind.WHOLE
    kinds = {Field.PLANNED: Kind.QUANTITY, Field.DUE: when, Field.SENT_ON: when, Field.RECEIVED_ON: when}
    widths = {Field.SENT: 11, Field.SENT_ON: 13, Field.RECEIVED: 11, Field.RECEIVED_ON: 13, Field.REMARKS: 20}
    columns = [
        Column(
            say(field.value[0 if pack.has_dates else -1]),
            kinds.get(field, Kind.TEXT),
            widths.get(field),
            printed=field is not Field.PACK,
        )
        for field in Field
    ]
    # A load on the road may come in parts, and has one row all the same.
    trips = (trip for trip in (*pack.uncounted, *pack.trips) if trip.waybill)
    loads = {(trip.waybill, load.item): (trip, load) for trip in trips for load in trip.loads}
    rows = [_row(pack, trip, load) for trip, load in loads.values()]
    return pack_sheet(
        pack,
        say("Receipts"),
        say("Receipts"),
        Paragraph(
            say(
                "Fill in the shaded cells as loads leave and arrive, and send this file to the "
                "coordinator as often as you like."
            )
        ),
        note(
            say("Count in the unit shown, not in packs."),
            say("Leave a row empty until you know. Type 0 for goods that did not leave, or that are lost."),
            say("If a load is late, type only the date on which you expect it."),
            say("If part arrives later, copy the row and give that part its own quantity and date."),
            say("{label}: {value}", label=say("Pack code"), value=_code(pack)),
        ),
        Table(
            columns,
            rows,
            main=True,
            frozen_columns=1,
            if_empty=say("The plan has no trip to make a waybill for."),
        ),
    )


def _code(pack: Pack) -> str:
    """With the pack's first period, which tells a later plan's sheet from an earlier one's."""
    return f"{pack.code}-{pack.periods[0].number}"


def _row(pack: Pack, trip: Trip, load: Load) -> list[Entry]:
    planned = (trip.issued or {}).get(load.item.name, load.quantity)
    sending, receiving = (
        Marked(None, tone=Tone.WARNING) if pack.owns(end) else None for end in (trip.origin, trip.destination)
    )
    about = (
        trip.waybill,
        trip.arrival.first_day or trip.arrival.number,
        trip.origin.name,
        trip.destination.name,
    )
    return [*about, *load.item, planned, sending, sending, receiving, receiving, None, _code(pack)]
