"""Finds the receipts in a file, however it was sorted, cut or saved, and whose they are."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from hscp_excel.errors import refusal
from hscp_excel.features.export.forms.receipts_form import Field
from hscp_excel.features.export.language import Language
from hscp_excel.problem.cells import Grid, Value
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.table import address
from hscp_excel.reading.text import as_text, is_blank, western_digits, word_key

TYPED = (Field.SENT, Field.SENT_ON, Field.RECEIVED, Field.RECEIVED_ON, Field.REMARKS)
_NEEDED = {Field.WAYBILL, Field.ITEM}
_CODE = re.compile(r"(PK-[0-9A-F]{8})(?:-(\d{1,4}))?")


@dataclass(frozen=True)
class Line:
    """A row on which something was typed."""

    values: Mapping[Field, Value]  # no blanks
    cells: Mapping[Field, str]
    is_struck: bool = False


@dataclass(frozen=True)
class Returned:
    path: Path
    code: str
    first_period: int  # of the plan that it was made from
    lines: Sequence[Line]


def files_in(given: Iterable[Path]) -> list[Path]:
    """The oldest first."""
    found = [file for path in given for file in (sorted(_files_below(path)) if path.is_dir() else [path])]
    return sorted(dict.fromkeys(found), key=lambda file: file.stat().st_mtime if file.exists() else 0)


def _files_below(folder: Path) -> Iterator[Path]:
    for path in folder.rglob("*"):
        is_the_systems = path.name.startswith((".", "~$")) or path.name.lower() in (
            "desktop.ini",
            "thumbs.db",
        )
        if path.is_file() and not is_the_systems:
            yield path


def headers_in(languages: Iterable[Language]) -> dict[str, Field]:
    return {word_key(x.say(header)): field for x in languages for field in Field for header in field.value}


def read_returned(path: Path, headers: Mapping[str, Field]) -> Returned:
    """Raises InputError if it is no receipts sheet."""
    grids = read_cells(path, lone_csv=True)
    texts = (value for grid in grids for row in grid.rows for value in row if isinstance(value, str))
    if not (code := next(filter(None, map(_code_in, texts)), None)):
        what = "It is not a receipts sheet, or its pack code has been deleted."
        raise refusal(what, "Ask for the receipts file of their pack, filled in.")
    tables = [(grid, columns) for grid in grids if (columns := _columns(grid, headers))]
    if not tables:
        raise refusal("Its columns cannot be told apart.", "Ask for it again with the row of headers.")
    lines = [line for grid, columns in tables for line in _lines(grid, columns, headers, len(tables) > 1)]
    return Returned(path, code[1], int(code[2] or 1), lines)


def _code_in(text: str) -> re.Match[str] | None:
    return _CODE.search(western_digits(text).upper())


def _columns(grid: Grid, headers: Mapping[str, Field]) -> dict[Field, int]:
    named: dict[Field, int] = {}
    for row in grid.rows:
        found = {headers.get(word_key(as_text(value))): at for at, value in reversed(list(enumerate(row)))}
        if len(found.keys() - {None}) > max(3, len(named)):
            named = {field: at for field, at in found.items() if field}
    # With headers that are gone or reworded, the columns must be where they were.
    for row in grid.rows:
        start = next((at for at, value in enumerate(row) if as_text(value).startswith("WB-")), len(row))
        usual = {field: start + at for at, field in enumerate(Field)}
        if len(row) > usual[Field.PACK] and _code_in(as_text(row[usual[Field.PACK]])):
            return usual if named.items() <= usual.items() else named
    return named if named.keys() >= _NEEDED and named.keys() & TYPED[:-1] else {}


def _lines(
    grid: Grid, columns: Mapping[Field, int], headers: Mapping[str, Field], name_sheet: bool
) -> Iterator[Line]:
    sheet = f"{grid.name}!" * name_sheet
    for index, row in enumerate(grid.rows):
        values = {field: row[at] for field, at in columns.items() if at < len(row) and not is_blank(row[at])}
        for top, left, bottom, _ in grid.merged:  # one date for all of a truck's rows
            for field in (Field.WAYBILL, Field.SENT_ON, Field.RECEIVED_ON):
                if top < index <= bottom and left == columns.get(field) and left < len(grid.rows[top]):
                    values |= {} if is_blank(above := grid.rows[top][left]) else {field: above}
        is_header = any(
            headers.get(word_key(as_text(values.get(field)))) is field for field in (*_NEEDED, Field.PLANNED)
        )
        if values.keys() & TYPED and values.keys() & _NEEDED and not is_header:
            cells = {field: sheet + address(index, at) for field, at in columns.items()}
            yield Line(values, cells, any((index, columns.get(field)) in grid.struck for field in TYPED[:-1]))
