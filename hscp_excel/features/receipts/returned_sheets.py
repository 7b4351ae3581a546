"""Finds the receipts in a file, however it was sorted, cut or saved, and whose they are."""

import hashlib
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from hscp_excel.errors import refusal
from hscp_excel.features.export.forms.receipts_form import BY_ITEM, BY_WAYBILL, FIGURES, FormField, with_lots
from hscp_excel.features.export.language import Language
from hscp_excel.problem.cells import Grid, Value
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.finding.table_finder import filled_cells, find_header_row, rows_under
from hscp_excel.reading.parsing.text import as_text, western_digits, word_key
from hscp_excel.reading.records.table import address

ANSWERS = (*FIGURES, FormField.SENT_ON, FormField.RECEIVED_ON, FormField.AS_PLANNED, FormField.DIVERTED_TO)
# Where headers are gone or reworded, the place of the pack code tells these apart. The last is of 537c254.
_LAYOUTS = (
    BY_WAYBILL,
    BY_ITEM,
    with_lots(BY_ITEM),
    tuple(field for field in BY_ITEM if field is not FormField.DAMAGED),
)
_CODE = re.compile(r"(PK-[0-9A-F]{8})(?:-(\d{1,4})(?:-(\w{4}-\w{4}))?)?")
_SYSTEMS_FILE = re.compile(r"\.|~\$|desktop\.ini$|thumbs\.db$", re.IGNORECASE)
_IN_BRACKETS = re.compile(r"(.*?)\s*[(\[](.*)[)\]]\s*", re.DOTALL)


@dataclass(frozen=True)
class TypedRow:
    """A row on which something was typed."""

    values: Mapping[FormField, Value]  # no blanks
    cells: Mapping[FormField, str]  # each with the file's name
    units: Mapping[FormField, str]  # that a header gives in brackets
    unread: Sequence[tuple[str, str, Value]]  # the cell, header and value under each column of their own
    is_struck: bool = False

    def where_any(self, *fields: FormField) -> str:
        """The cells of those that are filled in."""
        first, *rest = map(self.where, [field for field in fields if field in self.values] or fields[:1])
        return " and ".join([first, *(re.split("[ !]", cell)[-1] for cell in rest)])

    def where(self, field: FormField) -> str:
        return self.cells.get(field) or next(iter(self.cells.values()))


@dataclass(frozen=True)
class Returned:
    path: Path
    code: str
    first_period: int  # of the plan that it was made from
    plan_id: str
    lines: Sequence[TypedRow]

    @property
    def digest(self) -> str:
        """Of what it says, so that it is known again under another name or after saving."""
        said = sorted(str(sorted((f.name, as_text(v)) for f, v in row.values.items())) for row in self.lines)
        return hashlib.sha256(f"{self.code} {said}".encode(errors="replace")).hexdigest()[:12]


def files_in(given: Iterable[Path]) -> list[Path]:
    """The oldest first. That decides only between files that are new in the same run."""
    found = [file for path in given for file in (sorted(_files_below(path)) if path.is_dir() else [path])]
    return sorted(dict.fromkeys(found), key=lambda file: file.stat().st_mtime if file.exists() else 0)


def _files_below(folder: Path) -> Iterator[Path]:
    return (path for path in folder.rglob("*") if path.is_file() and not _SYSTEMS_FILE.match(path.name))


def headers_in(languages: Iterable[Language]) -> dict[str, FormField]:
    return {
        word_key(x.say(header)): field for x in languages for field in FormField for header in field.value
    }


def read_returned(path: Path, headers: Mapping[str, FormField]) -> Returned:
    """Raises InputError if it is no receipts sheet."""
    grids = read_cells(path, lone_csv=True)
    texts = (value for grid in grids for row in grid.rows for value in row if isinstance(value, str))
    if not (code := next(filter(None, map(_code_in, texts)), None)):
        what = "It is not a receipts sheet, or its pack code has been deleted."
        raise refusal(what, "Ask for the receipts file of their pack, filled in.")
    tables = [(grid, *_columns(grid, headers)) for grid in grids]
    if not (tables := [table for table in tables if table[1]]):
        raise refusal("Its columns cannot be told apart.", "Ask for it again with the row of headers.")
    name = f"{path.name}, {{}}!" if len(tables) > 1 else f"{path.name}, "
    lines = [line for table in tables for line in _lines(*table, name.replace("{}!", f"{table[0].name}!"))]
    return Returned(path, code[1], int(code[2] or 1), code[3] or "", lines)


def _code_in(text: str) -> re.Match[str] | None:
    return _CODE.search(western_digits(text).upper())


def _split(header: Value) -> tuple[str, str]:
    found = _IN_BRACKETS.fullmatch(as_text(header))
    return (found[1], found[2]) if found else (as_text(header), "")


def _columns(grid: Grid, headers: Mapping[str, FormField]) -> tuple[dict[FormField, int], range]:
    """And the row of headers, if there is one."""

    def fields(row: Sequence[Value]) -> dict[FormField, int]:
        found = ((headers.get(word_key(_split(value)[0])), at) for at, value in enumerate(row))
        return {field: at for field, at in reversed(list(found)) if field}

    index = find_header_row(grid, lambda row: (count,) if (count := len(fields(row))) > 3 else None)
    named, header = ({}, range(0)) if index is None else (fields(grid.rows[index]), range(index, index + 1))
    for row in grid.rows:
        start = next((at for at, value in enumerate(row) if as_text(value).startswith("WB-")), len(row))
        for usual in ({field: at for at, field in enumerate(layout, start)} for layout in _LAYOUTS):
            if len(row) > usual[FormField.PACK] and _code_in(as_text(row[usual[FormField.PACK]])):
                return usual if named.items() <= usual.items() else named, header
    return named if named.keys() & {
        FormField.WAYBILL,
        FormField.SITE,
    } and named.keys() & ANSWERS else {}, header


def _lines(grid: Grid, columns: Mapping[FormField, int], header: range, name: str) -> Iterator[TypedRow]:
    titles = dict(enumerate(grid.rows[header.start] if header else ()))
    units = {field: _split(titles.get(at))[1] for field, at in columns.items()}
    of_a_truck = [
        columns.get(field) for field in (FormField.WAYBILL, FormField.SENT_ON, FormField.RECEIVED_ON)
    ]
    body = rows_under(grid, header, lambda at, _: at in of_a_truck)
    above = [(index, grid.rows[index]) for index in body.left_out if index < header.start]  # after a sort
    for index, row in [*above, *zip(body.indexes, body.rows, strict=True)]:
        filled = filled_cells(row)
        values = {field: filled.pop(at) for field, at in columns.items() if at in filled}
        unread = [(name + address(index, at), as_text(titles.get(at)), value) for at, value in filled.items()]
        is_note = len(values) + len(unread) == 1 and isinstance(next(iter(values.values()), ""), str)
        if (unread or values.keys() & {*ANSWERS, FormField.REMARKS}) and not is_note:
            cells = {field: name + address(index, at) for field, at in columns.items()}
            is_struck = any((index, columns.get(field)) in grid.struck for field in ANSWERS)
            yield TypedRow(values, cells, units, unread, is_struck)
