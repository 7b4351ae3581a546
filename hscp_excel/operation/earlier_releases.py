"""The one migration: what releases before the log saved, as facts.

They kept one plan in a record of format 1. At 537c254 it also had the terms, a journal of what was reported
and the waybills, and Receipts wrote rows on Actuals with a note of whose word each was.
"""

import contextlib
import re
import zlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from hscp_excel.errors import InputError
from hscp_excel.operation import facts
from hscp_excel.operation.facts import NO_PLAN, LogFact, Part, Party, Planned
from hscp_excel.operation.log_storage import waybill_from
from hscp_excel.operation.operation_log import Log
from hscp_excel.operation.snapshots import ORDERS, PLACE, decisions_in, figures_of, sparse, terms_record
from hscp_excel.plan.name_lookup import axis_names
from hscp_excel.plan.waybill_numbers import Issuer, WaybillNumbers, seed_of
from hscp_excel.plan.waybill_register import Register, Waybill, parse_label
from hscp_excel.problem.cells import Cells, Value
from hscp_excel.problem.problem import Problem
from hscp_excel.reading.parsing.text import as_text, keyed
from hscp_excel.reading.reader import read_problem, read_tables
from hscp_excel.reading.records.table import Row

# Release 0.1.0 cut large packs between trips, and let goods beyond an area's need vanish in a re-plan.
_SINCE_CORRECTED = ("whole packs on a trip", "backlog", "equity")
_NOTE = re.compile(r"Receipts: (.*) #([0-9a-f]{4})")
_SAID = re.compile(r"(sent|received)( date)? as per (sender|receiver|coordinator) \(pack of period (\d+)\)")


def plans_in(record: dict[str, Any], values: Sequence[Value]) -> Log:
    """Only its plans, which is enough to choose between files. The oldest kept the id in the stamp."""
    stamped = re.findall(r" · Plan (\w{4}-\w{4}) · ", " ".join(map(str, values[:6])))
    known = record.get("waybills") or {
        "plans": stamped[-1:] or [""],
        "seed": seed_of(record["figures"]["shipments"]["values"]),
    }
    *earlier, last = (
        Planned(n, plan, n - 1 if n else NO_PLAN, known["seed"]) for n, plan in enumerate(known["plans"])
    )
    return Log((*earlier, replace(last, snapshot=record)))


def migrated(log: Log, cells: Cells) -> Log:
    """`log` is from `plans_in`. If the inputs beside the record are unchanged, they fill its gaps."""
    *earlier, plan = log.plans.values()
    record: dict[str, Any] = {"terms": {}, "spent": {}, "calendar": {}, **plan.snapshot}
    record["unchecked"] = ("orders in packs",)  # they bought parts of a pack, which a buyer can round up
    if "handed_out" not in record["figures"]:
        record["excused"] = _SINCE_CORRECTED
    if saved := record.pop("waybills", None):
        names = [field.name for field in fields(Waybill)]
        waybills = [waybill_from(dict(zip(names, values, strict=False))) for values in saved["issued"]]
        record["hand_outs_before"] = saved["hand_outs_before"]
    else:
        problem = read_problem(cells)
        last_used = 1 + max(record["figures"]["shipments"]["at"][-1], default=0)
        record.setdefault("periods", max(problem.periods, last_used))
        waybills = _first_waybills(record, plan.plan_id, problem)
    with contextlib.suppress(InputError):
        _fill_terms(record, read_problem(cells))
    register = Register((), "", tuple(waybills))
    actuals = read_tables(cells)["Actuals"].rows
    written = {_shipment(row) for row in actuals if _note_on(row, register)}
    reported = list(_from_journal(record, written) if record.get("journal") else _from_figures(record, cells))
    issued = (facts.Issued(plan.number, waybill) for waybill in waybills)
    told, _ = receipts_on(actuals, register)
    return Log((*earlier, *reported, *told, replace(plan, snapshot=record), *issued))


def receipts_on(rows: Sequence[Row], register: Register) -> tuple[list[LogFact], list[Row]]:
    """The reports in the rows that Receipts wrote, and the other rows."""
    said: dict[tuple[str, str, str], list[tuple[Party, int, Part]]] = defaultdict(list)
    for row in rows:
        for end, only_date, party, pack in _SAID.findall(_note_on(row, register)):
            period, amount = ("Period", "Dispatched") if end == "sent" else ("Arrival period", "Received")
            part = Part(row[period], None if only_date else row[amount])
            said[end, parse_label(row["Waybill"])[0], row["Item"]].append((Party(party), int(pack), part))
    reports: list[LogFact] = [
        (facts.Dispatched if end == "sent" else facts.Received)(
            number, item, parts[0][0], tuple(part for *_, part in parts), "Receipts", pack=parts[0][1]
        )
        for (end, number, item), parts in said.items()
    ]
    return reports, [row for row in rows if not _note_on(row, register)]


def _note_on(row: Row, register: Register) -> str:
    """Empty for a row that the user typed, or has changed. The note ends in a checksum of the figures."""
    waybill = register.labelled(row["Waybill"])
    is_added_to = row["Trips made"] or row["Transport cost"]
    if row.wrong or is_added_to or not waybill or _shipment(row)[1:4] != keyed(waybill.route):
        return ""
    figures = (row.typed.get(column) for column in ("Period", "Dispatched", "Received", "Arrival period"))
    check = f"{zlib.crc32(' '.join('' if n is None else f'{n:.10g}' for n in figures).encode()) % 65536:04x}"
    notes = (_NOTE.fullmatch(as_text(value)) for value in row.notes.values())
    return next((note[1] for note in notes if note and note[2] == check), "")


def _shipment(row: Row) -> tuple[Any, ...]:
    return row["Period"], *keyed(row[column] or "" for column in ("From", "To", "Vehicle", "Item"))


def _first_waybills(record: dict[str, Any], plan_id: str, problem: Problem) -> list[Waybill]:
    numbers = WaybillNumbers(plan_id, record["periods"], record["names"]["route"])
    decisions = decisions_in(figures_of(record, problem), None, ())
    kept = {numbers.stem(route, period): number for *route, period, number in record.get("kept_waybills", ())}
    issued = Issuer(problem).issue(decisions, numbers, record["past_periods"] or 0)
    return [
        replace(w, number=re.sub("^[^/]+", lambda stem: kept.get(stem[0], stem[0]), w.number)) for w in issued
    ]


def _fill_terms(record: dict[str, Any], problem: Problem) -> None:
    names = {axis: list(map(list, listed)) for axis, listed in axis_names(problem).items()}
    is_unchanged = record["fingerprint"] == problem.fingerprint and record["names"].items() <= names.items()
    # A re-plan's own inputs say nothing of the needs and prices of its past.
    if is_unchanged and (record["terms"] or not record["past_periods"]):
        record |= {"names": names, "terms": terms_record(problem) | record["terms"]}


def _from_journal(record: dict[str, Any], written: set[tuple[Any, ...]]) -> Iterator[LogFact]:
    """All but the shipments for which Receipts' rows are still there to speak."""
    journal = record.pop("journal")
    figures = record["figures"] = dict(record["figures"])
    orders = {
        f"ordered {name}": (axes, figures[name], journal["ordered"][name]) for name, axes in ORDERS.items()
    }
    orders["typed arrivals"] = PLACE, None, journal["typed_arrivals"]
    for name, (axes, base, entries) in orders.items():
        values = np.zeros([*(len(record["names"][axis]) for axis in axes), record["periods"]])
        if base:
            values[tuple(np.array(at, dtype=np.intp) for at in base["at"])] = base["values"]
        for names, period, value in entries:
            at = (record["names"][axis].index(n) for axis, n in zip(axes, names, strict=True))
            values[*at, period] = value
        figures[name] = {"axes": axes, **sparse(values, values != 0)}
    reported = journal["reported"]
    shipments = zip(reported["dispatched"], reported["receipts"], strict=True)
    for ((route, (item,)), period, sent), (*_, came) in shipments:
        if (period + 1, *keyed([*route, item])) not in written:
            arrivals = tuple((arrival + 1, quantity) for arrival, quantity in came)
            yield facts.Shipped(period + 1, tuple(route), item, value=(sent, arrivals, 0))
    for (route,), period, made in reported["trips"]:
        yield facts.TripsMade(period + 1, tuple(route), value=made)
    for ((site,), (item,)), period, found in reported["counts"]:
        yield facts.Counted(period + 1, site, item, value=found)
    yield from (facts.Listed(period + 1, value=True) for period in journal["complete_periods"])


def _from_figures(record: dict[str, Any], cells: Cells) -> Iterator[LogFact]:
    """With no journal, each dispatch takes what came when it was due. The rest goes to the earliest."""
    if not record["past_periods"]:
        return
    problem = read_problem(cells)
    figures, names = figures_of(record, problem), axis_names(problem)
    sent, left = figures["shipments"][:, :, : record["past_periods"]], figures["receipts"]
    for route, item in np.argwhere(sent.any(axis=2)).tolist():
        came = {period: dict[int, float]() for period in np.flatnonzero(sent[route, item]).tolist()}
        due = [(period, period + int(problem.transit[route])) for period in came]
        for period, arrival in [*due, *((p, t) for t in range(problem.periods) for p in came if p <= t)]:
            short = sent[route, item, period] - sum(came[period].values())
            taken = float(min(short, left[route, item, arrival]) if arrival < problem.periods else short)
            left[route, item, arrival : arrival + 1] -= taken
            if taken or not came[period]:
                came[period][arrival + 1] = came[period].get(arrival + 1, 0) + taken
        for period, parts in came.items():
            value = float(sent[route, item, period]), tuple(parts.items()), 0
            yield facts.Shipped(period + 1, names["route"][route], problem.items[item].name, value=value)
