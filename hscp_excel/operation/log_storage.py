"""A log as the text of a hidden sheet, and back.

A spreadsheet keeps 15 digits of a number and lets anyone change it. So a record is JSON, compressed and
written as base 64 text, which passes through any spreadsheet unchanged and carries its own checksum.
"""

import base64
import contextlib
import json
import zlib
from collections.abc import Iterable, Iterator
from typing import Any

from hscp_excel.errors import refusal
from hscp_excel.operation import facts
from hscp_excel.operation.facts import LogFact, Part, Party
from hscp_excel.operation.operation_log import Log
from hscp_excel.plan.waybill_register import Change, LotLoad, Waybill
from hscp_excel.problem.cells import Value

RECORD_SUFFIX = " record"
RECORD_SHEET = f"Plan{RECORD_SUFFIX}"
RECORD_FORMAT = 2  # 1 held one plan; see `earlier_releases`
_PIECE = "record:"  # so that no piece starts like a formula or a number
_PIECE_LENGTH = 8000  # some ways of filling a range in Excel fail on longer text
_LARGEST = 300_000_000  # bytes unpacked; far above any plan that fits on a sheet


@contextlib.contextmanager
def as_damage() -> Iterator[None]:
    try:
        yield
    except (zlib.error, AttributeError, LookupError, TypeError, ValueError):
        raise refusal(
            f'The hidden sheet "{RECORD_SHEET}", which holds the plan and its past, is damaged or missing.',
            "Undo the change, or go back to an unchanged copy, such as one in the workbook's history folder. "
            "Solve makes a new plan, but one with no past.",
        ) from None


def pieces_of(record: dict[str, Any]) -> list[str]:
    plain = json.dumps({"format": RECORD_FORMAT, **record}, separators=(",", ":"), default=vars)
    text = base64.b64encode(zlib.compress(plain.encode(), level=3)).decode()
    return [_PIECE + text[start : start + _PIECE_LENGTH] for start in range(0, len(text), _PIECE_LENGTH)]


def unpacked(values: Iterable[Value]) -> dict[str, Any]:
    pieces = [v.removeprefix(_PIECE) for v in values if isinstance(v, str) and v.startswith(_PIECE)]
    unpacker = zlib.decompressobj()
    with as_damage():
        record = json.loads(unpacker.decompress(base64.b64decode("".join(pieces)), _LARGEST))
        if not unpacker.eof:
            raise ValueError("The checksum, which comes last, is missing.")
        if record["format"] > RECORD_FORMAT:
            fix = "Install that version. Solve makes a new plan, but one with no past."
            raise refusal("This plan was made by a newer HSCP.", fix)
    return record


def as_record(log: Log) -> dict[str, Any]:
    return {"step": log.step, "facts": [[type(fact).__name__, fact] for fact in log.facts]}


def from_record(record: dict[str, Any]) -> Log:
    return Log(tuple(_fact(*saved) for saved in record["facts"]), record["step"])


def waybill_from(saved: dict[str, Any]) -> Waybill:
    lots = tuple(LotLoad(*each) for each in saved.get("lots", ()))
    return Waybill(**{**_frozen(saved), "change": Change(saved["change"]), "lots": lots})


def _fact(name: str, fields: dict[str, Any]) -> LogFact:
    kind = getattr(facts, name)
    if kind is facts.Issued:
        fields["waybill"] = waybill_from(fields["waybill"])
    elif issubclass(kind, facts.Report):
        fields |= {"party": Party(fields["party"]), "parts": [Part(*part) for part in fields["parts"]]}
    return kind(**(fields if kind is facts.Planned else _frozen(fields)))


def _frozen(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _frozen(each) for name, each in value.items()}
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
