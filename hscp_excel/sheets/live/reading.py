"""An open sheet's values, as the same Grid that its saved file would give."""

import datetime
import decimal
import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, cast

from hscp_excel.problem.cells import Cells, Grid, Unreadable, Value
from hscp_excel.reading.formats.grids import Allowance, Rows
from hscp_excel.reading.formats.shown_numbers import number_reader
from hscp_excel.sheets.live.local_formats import LocalFormats
from hscp_excel.sheets.live.patience import ExcelBusy
from hscp_excel.sheets.live.ranges import box_of, range_at
from hscp_excel.sheets.placement.placed import Box
from hscp_excel.sheets.template.recognition import input_specs

_CELLS_AT_ONCE = 200_000
_HEAD = Box(0, 0, 9, 0)
_VISIBLE = -1
_AFTER_THE_LAST_DATE = 2_958_466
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
    return sheet.Visible == _VISIBLE


def read_head(sheet: Any, name: str) -> Grid:
    """Only the top of column A, which is enough to tell whose sheet it is."""
    return Grid(name, [[_value(value) for value in row] for row in stored_rows(sheet, _HEAD)])


def stored_rows(sheet: Any, box: Box) -> Iterator[Sequence[Any]]:
    """As Excel keeps them, whatever their formats: a date is its number."""
    step = max(1, _CELLS_AT_ONCE // (box.right - box.left + 1))
    for top in range(box.top, box.bottom + 1, step):
        part = box._replace(top=top, bottom=min(top + step - 1, box.bottom))
        yield from _as_rows(range_at(sheet, part).Value2)


def read_sheets(sheets: Sequence[Any]) -> Cells:
    allowance = Allowance()
    grids = [
        Grid(name := sheet.Name, _rows(sheet, name, allowance), hidden=not is_shown(sheet))
        for sheet in sheets
    ]
    specs, formats = input_specs(grids), LocalFormats(next(iter(sheets), None))
    # Merges and formats take many calls to Excel, and matter only on input sheets.
    for at, (sheet, grid) in enumerate(zip(sheets, grids, strict=True)):
        if grid.name in specs and grid.rows:
            filled = Box(0, 0, len(grid.rows) - 1, max(map(len, grid.rows)) - 1)
            merged, struck = sorted(set(_merged(sheet, filled))), _struck(sheet, grid, filled)
            grids[at] = replace(
                grid, rows=_as_shown(sheet, grid, filled, formats), merged=merged, struck=struck
            )
    return grids


def _as_shown(sheet: Any, grid: Grid, filled: Box, formats: LocalFormats) -> list[list[Value]]:
    """The rows, with what each number's format adds to it."""
    rows = [list(row) for row in grid.rows]
    for at in range(filled.right + 1):
        numbered = [n for n, row in enumerate(rows) if at < len(row) and type(row[at]) in (int, float)]
        for run, code in _alike(sheet, numbered, at, at, formats.of):
            if reader := number_reader(code or ""):
                for n in run:
                    rows[n][at] = reader(cast(float, rows[n][at]))
    return rows


def _struck(sheet: Any, grid: Grid, filled: Box) -> set[tuple[int, int]]:
    def ask(cells: Any) -> Any:
        return cells.Font.Strikethrough

    struck = set()
    for run, whole in _alike(sheet, [n for n, row in enumerate(grid.rows) if row], 0, filled.right, ask):
        for n in run if whole is not False else ():
            places = (at for at, value in enumerate(grid.rows[n]) if value is not None)
            struck |= {
                (n, at) for at in places if whole or ask(range_at(sheet, Box(n, at, n, at))) is not False
            }
    return struck


def _alike(
    sheet: Any, rows: list[int], left: int, right: int, ask: Callable[[Any], Any]
) -> Iterator[tuple[list[int], Any]]:
    """Runs of rows with one answer. Excel says None of a mixed range, so only a change costs more calls."""
    if not rows:
        return
    answer = ask(range_at(sheet, Box(rows[0], left, rows[-1], right)))
    if answer is not None or len(rows) == 1:
        yield rows, answer
        return
    for half in (rows[: len(rows) // 2], rows[len(rows) // 2 :]):
        yield from _alike(sheet, half, left, right, ask)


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
    cells = range_at(sheet, box)
    if cells.Application.WorksheetFunction.CountA(cells):
        for half in _halves(box, by_column=columns > 64):
            yield from _filled_parts(sheet, half)


def _rows(sheet: Any, name: str, allowance: Allowance) -> Sequence[Sequence[Value]]:
    filled: dict[int, list[Value]] = {}
    size = 0
    for box in _filled_parts(sheet, box_of(sheet.UsedRange)):
        for number, values in enumerate(_block(sheet, box), box.top):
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


def _block(sheet: Any, box: Box) -> list[list[Value]]:
    cells = range_at(sheet, box)
    raw = _typed(sheet, box, cells)
    if any(isinstance(value, decimal.Decimal) for value in itertools.chain.from_iterable(raw)):
        # COM rounds a cell formatted as currency to four decimals. Value2 does not, but has no dates.
        exact = _as_rows(cells.Value2)
        raw = [
            [
                number if isinstance(value, decimal.Decimal) else value
                for value, number in zip(*rows, strict=True)
            ]
            for rows in zip(raw, exact, strict=True)
        ]
    return [[_value(value) for value in row] for row in raw]


def _typed(sheet: Any, box: Box, cells: Any) -> Sequence[Sequence[Any]]:
    """With dates as dates. One number in a date format that is no date fails the whole call.

    It is then found by halving, and read as a number, as it is from a file.
    """
    try:
        return _as_rows(cells.Value)
    except ExcelBusy:
        raise
    except Exception:
        stored = _as_rows(cells.Value2)
        numbers = [value for row in stored for value in row if isinstance(value, float)]
        could_be_dates = [0 <= number < _AFTER_THE_LAST_DATE for number in numbers]
        if all(could_be_dates):
            raise  # for some other reason
        if not any(could_be_dates):
            return stored
    by_column = box.right > box.left
    one, other = (_typed(sheet, half, range_at(sheet, half)) for half in _halves(box, by_column))
    return [[*left, *right] for left, right in zip(one, other, strict=True)] if by_column else [*one, *other]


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
    if range_at(sheet, box).MergeCells is False:
        return
    first = box_of(range_at(sheet, Box(box.top, box.left, box.top, box.left)).MergeArea)
    if first.bottom >= box.bottom and first.right >= box.right:
        yield first
        return
    for half in _halves(box, by_column=box.right > box.left):
        yield from _merged(sheet, half)
