"""A pack's trips as a who-what-where-when table, one row for each item of each trip."""

import csv
import datetime
import io
import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from hscp_excel.features.export.pack import Load, Pack, Trip
from hscp_excel.sheets.layout import Plain

HXL_TAGS = {
    "Sending organisation": "#org+origin",
    "Receiving organisation": "#org+dest",
    "Item": "#item+name",
    "Quantity": "#item+num",
    "Unit": "#item+unit",
    "Packs": "#item+packs",
    "Weight kg": "#item+kg",
    "Volume m3": "#item+m3",
    "From": "#loc+origin+name",
    "From P-code": "#loc+origin+code",
    "To": "#loc+dest+name",
    "To P-code": "#loc+dest+code",
    "To type": "#loc+dest+type",
    "Vehicle": "#service+type",
    "Dispatch period": "#meta+period+start",
    "Dispatch date": "#date+start",
    "Arrival period": "#meta+period+end",
    "Arrival date": "#date+end",
    "Waybill": "#activity+code",
    "Status": "#status",
    "Operation": "#crisis+name",
    "Plan": "#meta+id",
    "Plan made": "#date+created",
    "Fingerprint": "#meta+fingerprint",
    "Draft": "#status+draft",
}
# Where lists are separated by semicolons, Excel starts a new cell after one.
_FORMULA = re.compile(r"(^|;)(?=\s*[=+\-@＝＋－＠]|')")
_MONTH = "(jan|febr?)(uary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|oct(ober)?|(sept?|nov|dec)(ember)?"
_NOT_TEXT = re.compile(
    rf"(?=.*\d)([\d\s.,:/()%$€£+\-]|(?<=\d)e(?=[\d+\-])|[ap]m\b|{_MONTH})+|true|false|vrai|faux|#.*",
    re.IGNORECASE,
)


def activity_csv(pack: Pack, hxl: bool = False) -> bytes:
    edition = pack.edition
    stamp: list[Plain] = [edition.operation, edition.plan_id, edition.made_at, edition.fingerprint]
    stamp.append("yes" if edition.is_draft else "no")
    rows: list[list[Plain]] = [[*_row(trip, load), *stamp] for trip in pack.trips for load in trip.loads]
    # Even a file with no trips has to say which plan it is from.
    nothing: list[Plain] = [*[None] * (len(HXL_TAGS) - len(stamp) - 1), "nothing planned", *stamp]
    return csv_bytes(HXL_TAGS, rows or [nothing], hxl)


def csv_bytes(tags: Mapping[str, str], rows: Iterable[Sequence[Plain]], hxl: bool) -> bytes:
    """`tags` has each header with its HXL tag."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerows([tags.keys(), tags.values()] if hxl else [tags.keys()])
    writer.writerows(map(_field, row) for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")  # without the mark, Excel reads a Windows code page


def _row(trip: Trip, load: Load) -> list[Plain]:
    origin, to, dispatch, arrival = trip.origin, trip.destination, trip.dispatch, trip.arrival
    return [
        *(origin.partner, to.partner),
        *(load.item.name, load.quantity, load.item.unit, load.packs, load.weight_kg, load.volume_m3),
        *(origin.name, origin.p_code, to.name, to.p_code, to.type, trip.vehicle),
        *((dispatch.number, dispatch.first_day) if dispatch else (None, None)),
        *(arrival.number, arrival.first_day),
        *(trip.waybill, "planned" if dispatch else "in transit"),
    ]


def _field(value: Plain) -> str:
    if isinstance(value, str):
        return as_text(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(timespec="seconds")
    if isinstance(value, float):
        return np.format_float_positional(value, precision=15, fractional=False, trim="-")
    return "" if value is None else str(value)


def as_text(text: str) -> str:
    """An apostrophe before whatever a spreadsheet would run, or read as a number or a date."""
    return (
        f"'{text}" if _NOT_TEXT.fullmatch(text) and not _FORMULA.search(text) else _FORMULA.sub(r"\1'", text)
    )
