"""An open sheet's values, as the same Grid that its saved file would give."""

import datetime
import decimal
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, cast

from hscp_excel.problem.cells import Cells, Grid, Unreadable, Value
from hscp_excel.problem.schema.columns import Kind
from hscp_excel.reading.formats.grids import Allowance, Rows, padded_code
from hscp_excel.sheets.live.ranges import box_of, range_at
from hscp_excel.sheets.placement.placed import Box
from hscp_excel.sheets.template.recognition import Recognised, input_specs, recognise

_CELLS_AT_ONCE = 200_000
_HEAD = Box(0, 0, 9, 0)
_VISIBLE = (True, -1)  # a Mac says True; Windows says -1, and 2 for "very hidden"
# COM gives every number as a float, and an error as this integer plus Excel's own code for it.
_ERROR_BASE = -2146828288
_ERRORS = {
    2000: "#NULL!",
    2007: "#DIV/0!",
    2015: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    2036: "#NUM!",
    2042: "#N/A",
    2045: "#SPILL!",
    2050: "#CALC!",
}


def is_shown(sheet: Any) -> bool:
    return sheet.visible in _VISIBLE


def read_head(sheet: Any) -> Grid:
    """Only the top of column A, which is enough to tell whose sheet it is."""
    return Grid(sheet.name, _block(range_at(sheet, _HEAD)))


def read_sheets(sheets: Sequence[Any]) -> Cells:
    allowance = Allowance()
    grids = [Grid(sheet.name, _rows(sheet, allowance), hidden=not is_shown(sheet)) for sheet in sheets]
    specs = input_specs(grids)
    # Merges and formats take many calls to Excel, and matter only on input sheets.
    for at, (sheet, grid) in enumerate(zip(sheets, grids, strict=True)):
        if found := recognise(grid, specs.get(grid.name)):
            filled = Box(0, 0, len(grid.rows) - 1, max(map(len, grid.rows)) - 1)
            rows = _with_padded_codes(sheet, grid, found)
            grids[at] = replace(grid, rows=rows, merged=sorted(set(_merged(sheet, filled))))
    return grids


def _with_padded_codes(sheet: Any, grid: Grid, found: Recognised) -> list[list[Value]]:
    rows = [list(row) for row in grid.rows]
    for at, column in found.columns.items():
        numbered = [n for n, row in enumerate(rows) if at < len(row) and type(row[at]) is int]
        if column.kind not in (Kind.NAME, Kind.TEXT) or not numbered:
            continue
        common = range_at(sheet, Box(numbered[0], at, numbered[-1], at)).number_format  # None if mixed
        for n in numbered:
            shown_as = common or range_at(sheet, Box(n, at, n, at)).number_format
            if set(shown_as) == {"0"}:
                rows[n][at] = padded_code(cast(int, rows[n][at]), len(shown_as))
    return rows


def _halves(box: Box, by_column: bool) -> tuple[Box, Box]:
    if by_column:
        middle = (box.left + box.right) // 2
        return box._replace(right=middle), box._replace(left=middle + 1)
    middle = (box.top + box.bottom) // 2
    return box._replace(bottom=middle), box._replace(top=middle + 1)


def _filled_parts(sheet: Any, box: Box) -> Iterator[Box]:
    """Formatting alone can stretch the used range to billions of cells, so Excel is asked what is empty."""
    rows, columns = box.bottom - box.top + 1, box.right - box.left + 1
    if rows * columns <= _CELLS_AT_ONCE:
        yield box
        return
    cells = range_at(sheet, box).api
    if cells.Application.WorksheetFunction.CountA(cells):
        for half in _halves(box, by_column=columns > 64):
            yield from _filled_parts(sheet, half)


def _rows(sheet: Any, allowance: Allowance) -> Sequence[Sequence[Value]]:
    name = sheet.name
    filled: dict[int, list[Value]] = {}
    size = 0
    for box in _filled_parts(sheet, box_of(sheet.used_range)):
        for number, values in enumerate(_block(range_at(sheet, box)), box.top):
            while values and values[-1] is None:
                values.pop()
            if values:
                row = filled.setdefault(number, [])
                size += box.left + len(values) - len(row)
                allowance.check(name, len(filled), size)
                row += [None] * (box.left - len(row)) + values
    rows = Rows(name, allowance)
    for number in sorted(filled):
        rows.put(number, filled[number])
    return rows.rows


def _block(cells: Any) -> list[list[Value]]:
    raw = _as_rows(cells.raw_value)
    if any(isinstance(value, decimal.Decimal) for value in itertools.chain.from_iterable(raw)):
        # COM rounds a cell formatted as currency to four decimals. Value2 does not, but has no dates.
        exact = _as_rows(cells.api.Value2)
        raw = [
            [
                number if isinstance(value, decimal.Decimal) else value
                for value, number in zip(*rows, strict=True)
            ]
            for rows in zip(raw, exact, strict=True)
        ]
    return [[_value(value) for value in row] for row in raw]


def _as_rows(raw: Any) -> Any:
    return raw if isinstance(raw, list | tuple) else [[raw]]


def _value(raw: Any) -> Value:
    """Not xlwings' own conversion, which takes an error it does not know, such as #SPILL!, for a number."""
    if raw is None or raw == "":
        return None
    if isinstance(raw, str | bool):
        return raw
    if isinstance(raw, float):
        return int(raw) if raw.is_integer() and abs(raw) < 1e15 else raw
    if isinstance(raw, datetime.datetime):
        moment = datetime.datetime(*raw.timetuple()[:6])
        return moment.time() if moment.year < 1900 else moment
    if isinstance(raw, int) and not 2000 <= raw - _ERROR_BASE < 2100:
        return raw
    return Unreadable(_ERRORS.get(raw - _ERROR_BASE, "an error") if isinstance(raw, int) else "an error")


def _merged(sheet: Any, box: Box) -> Iterator[Box]:
    """Excel has no list of merged cells, but says of any range whether it holds some: None if mixed."""
    if range_at(sheet, box).merge_cells is False:
        return
    first = box_of(range_at(sheet, Box(box.top, box.left, box.top, box.left)).merge_area)
    if first.bottom >= box.bottom and first.right >= box.right:
        yield first
        return
    for half in _halves(box, by_column=box.right > box.left):
        yield from _merged(sheet, half)
