"""Accounts as rows of Actuals, and back. A row's note says whose word it is, and shows if it was edited."""

import re
import zlib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from hscp_excel.features.receipts.accounts import Account
from hscp_excel.features.receipts.statements import Part, Statement, Testimony, Voice
from hscp_excel.plan.waybill_register import Waybill, parse_label
from hscp_excel.reading.table import Row
from hscp_excel.reading.text import as_text, name_key

NOTES = "Notes"
COLUMNS = ("Period", "From", "To", "Vehicle", "Item", "Dispatched", "Received", "Arrival period", "Waybill")
Record = dict[str, Any]
Shipment = tuple[Any, ...]  # the period, and the keys of From, To, Vehicle and Item

_NOTE = re.compile(r"Receipts: (.*) #([0-9a-f]{4})")
_SAID = re.compile(rf"(sent|received)( date)? as per ({'|'.join(Voice)}) \(pack of period (\d+)\)")


def record(about: str, values: Mapping[str, Any]) -> Record:
    full = {column: values.get(column) for column in COLUMNS}
    return {**full, NOTES: f"Receipts: {about} #{_check(full)}"}


def _check(values: Mapping[str, Any]) -> str:
    """Of the figures alone, so that renaming a site throughout is no edit."""
    figures = (values.get(column) for column in ("Period", "Dispatched", "Received", "Arrival period"))
    return f"{zlib.crc32(' '.join('' if n is None else f'{n:.10g}' for n in figures).encode()) % 65536:04x}"


def our_note(row: Row) -> str | None:
    """None for a row that the user typed, or has changed."""
    found = (_NOTE.fullmatch(as_text(value)) for value in row.notes.values())
    return next((note[0] for note in found if note and not row.wrong and note[2] == _check(row.typed)), None)


def recall(testimony: Testimony, rows: Sequence[Row]) -> None:
    """Hears again what earlier runs wrote, so that a sheet need be brought in only once."""
    said: dict[tuple[str, str, str], list[tuple[Voice, int, Part]]] = defaultdict(list)
    for row in rows:
        number = parse_label(row["Waybill"] or "")[0]
        for side, only_date, voice, first in _SAID.findall(our_note(row) or ""):
            period, amount = ("Period", "Dispatched") if side == "sent" else ("Arrival period", "Received")
            if number in testimony.register.by_number:
                part = Part(row[period], None if only_date else row[amount])
                said[side, number, row["Item"]].append((Voice(voice), int(first), part))
    for (side, number, item), parts in said.items():
        statement = Statement(parts[0][0], tuple(part for *_, part in parts), parts[0][1])
        (testimony.sent if side == "sent" else testimony.received)[number, item].append(statement)


def timing(waybill: Waybill, accounts: Sequence[Account]) -> tuple[int, int]:
    """When the truck left, and when it arrived or is due, as far as any of its items tells."""
    transit = waybill.arrival - waybill.period
    left = [a.sent.period for a in accounts if a.sent and a.sent.period and a.dispatched]
    came = [p.period for a in accounts if a.received for p in a.received.parts if p.period]
    departure = waybill.left_in or waybill.period
    if left:
        departure = min(left)
    elif came and min(came) < departure:
        departure = max(1, min(came) - transit)
    due = max((period for period, _ in waybill.on_road), default=departure + transit)
    return departure, max(departure, min(came, default=due))


def rows_of(account: Account, left: int, due: int) -> Iterator[Record]:
    """A row for each period of arrival. `left` and `due` are the truck's."""
    waybill, sent, received = account.waybill, account.sent, account.received
    period = (sent.period if sent else None) or left
    about = dict(zip(("From", "To", "Vehicle"), waybill.route, strict=True))
    about |= {"Item": account.item, "Waybill": waybill.number}
    arrivals: dict[int, float | None] = {}
    for when, quantity in received.parts if received else ():
        at = max(period, when or due)
        arrivals[at] = arrivals.get(at) if quantity is None else (arrivals.get(at) or 0) + quantity
    sources = [
        f"{side}{' date' * (said.quantity is None)} as per {said.voice} (pack of period {said.first_period})"
        for side, said in (("sent", sent), ("received", received))
        if said
    ]
    # The part that is not counted, or else the first, bears whatever the others leave.
    bearer = next((at for at, quantity in arrivals.items() if quantity is None), min(arrivals, default=due))
    rest, shares = account.dispatched, {}
    for at in sorted(arrivals.keys() - {bearer}):
        shares[at] = min(rest, arrivals[at] or 0)
        rest -= shares[at]
    is_usual = due == period + waybill.arrival - waybill.period
    for at, dispatched in sorted({**shares, bearer: round(rest, 10)}.items()):
        arrival = None if (is_usual or not dispatched) and not arrivals else max(at, period)
        figures = {
            "Period": period,
            "Dispatched": dispatched,
            "Received": arrivals.get(at),
            "Arrival period": arrival,
        }
        yield record(", ".join(sources) or "no word yet, so as planned", about | figures)
    if period != waybill.period and account.planned:
        yield record(
            f"left in period {period} instead", about | {"Period": waybill.period, "Dispatched": 0.0}
        )


def shipment_of(values: Mapping[str, Any]) -> Shipment:
    return values.get("Period"), *(name_key(values.get(c) or "") for c in ("From", "To", "Vehicle", "Item"))
