"""Types edits into the user's own sheets. Excel cannot undo them, so a failure is undone here."""

import datetime
import itertools
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from xlsxwriter.utility import xl_range

from hscp_excel.problem.cells import Cells, Grid, Value
from hscp_excel.reading.records.tables import read_tables
from hscp_excel.sheets.editing.edits import CannotEdit, SheetEdits, applied
from hscp_excel.sheets.live.proofreading import is_same
from hscp_excel.sheets.live.ranges import as_text, box_of, range_at
from hscp_excel.sheets.live.reading import stored_rows
from hscp_excel.sheets.live.tabs import Tabs
from hscp_excel.sheets.placement.placed import Box
from hscp_excel.sheets.template.recognition import input_specs

_SHOWN, _HIDDEN, _TEXT = -1, 0, "@"


class Typist:
    """`undo` gathers the steps that put back what has been changed so far."""

    def __init__(self, book: Any, before: Cells) -> None:
        self._book, self._grids = book, {grid.name: grid for grid in before}
        self.undo: list[Callable[[], object]] = []

    def type_in(self, edits: Sequence[SheetEdits]) -> None:
        tabs, from_1904 = Tabs(self._book), bool(self._book.Date1904)
        # Every reason to refuse is looked for before the first cell is changed.
        strips = [self._strips(tabs.sheets.get(change.sheet), change) for change in edits]
        for change, boxes in zip(edits, strips, strict=True):
            sheet = tabs.sheets.get(change.sheet) or self._add_sheet(change.sheet, tabs)
            _show_all_rows(sheet)
            for box in boxes:
                self._write(sheet, box, change, from_1904)
            self._grow_table(sheet, change)
            sheet.Visible = _HIDDEN if change.is_hidden else _SHOWN

    def _strips(self, sheet: Any, change: SheetEdits) -> list[Box]:
        """Runs down a column, each written in one call. They pass over cells that hold nothing."""
        grid = self._grids.get(change.sheet, Grid(change.sheet, []))
        if sheet is None:
            if self._book.ProtectStructure:
                raise CannotEdit(f"The workbook is protected, so {change.sheet} cannot be added.")
            return list(_runs(change, lambda *_: True))
        if sheet.ProtectContents:
            raise CannotEdit(f"{change.sheet} is protected.")
        strips = list(_runs(change, lambda row, column: _held(grid, row, column) is None))
        if any(_obstacle(sheet, box) for box in strips):  # it may be in a cell that was only passed over
            strips = list(_runs(change, lambda *_: False))
            for box in strips:
                if obstacle := _obstacle(sheet, box):
                    raise CannotEdit(f"{change.sheet}!{xl_range(*box)} holds {obstacle}.")
        return strips

    def _add_sheet(self, name: str, tabs: Tabs) -> Any:
        sheet = self._book.Worksheets.Add(None, tabs.last_shown())
        self.undo.append(lambda: sheet.Delete())
        sheet.Name, sheet.DisplayRightToLeft = name, False
        return sheet

    def _write(self, sheet: Any, box: Box, change: SheetEdits, from_1904: bool) -> None:
        cells = range_at(sheet, box)
        is_text = cells.NumberFormat == _TEXT
        old = [(_entry(value, is_text),) for (value,) in stored_rows(sheet, box)]
        new = [change.cells.get((row, box.left)) for row in range(box.top, box.bottom + 1)]
        self.undo.append(lambda: setattr(cells, "Value", old))
        cells.Value = [(_entry(value, is_text),) for value in new]
        for row, ((stored,), value) in enumerate(zip(stored_rows(sheet, box), new, strict=True), box.top):
            is_code = type(value) is int and stored == str(value)  # as a text column keeps a number
            if not (is_code or is_same(stored, value, from_1904)):
                at = xl_range(row, box.left, row, box.left)
                raise CannotEdit(f"Excel changed {value!r} to {stored!r} in {change.sheet}!{at}.")
        cells.EntireColumn.Hidden = False

    def _grow_table(self, sheet: Any, change: SheetEdits) -> None:
        filled = [place for place, value in change.cells.items() if value is not None]
        tables = [(table, box_of(table.Range)) for table in sheet.ListObjects]
        if len(tables) != 1 or not filled:  # one might run into another
            return
        ((table, box),) = tables
        rows, columns = zip(*filled, strict=True)
        right = box.right
        while (box.top, right + 1) in change.cells:
            right += 1
        grown = box._replace(bottom=max(box.bottom, *rows), right=right)
        if (
            box.top == change.header_row
            and grown != box
            and min(columns) >= box.left
            and not table.ShowTotals
            and range_at(sheet, grown).MergeCells is False
        ):
            self.undo.append(lambda: table.Resize(range_at(sheet, box)))
            table.Resize(range_at(sheet, grown))


def check_unchanged(read: Cells, now: Cells, edits: Sequence[SheetEdits]) -> None:
    """The user can go on typing in Excel while a dialog of ours is open."""
    for name in (change.sheet for change in edits):
        then, current = ([[*map(list, g.rows)] for g in cells if g.name == name] for cells in (read, now))
        if then != current:
            raise CannotEdit(f"{name} has been changed in Excel since it was read.")


def check_meaning(after: Cells, edits: Sequence[SheetEdits]) -> None:
    """A cell's format can change what its number means, as 0 "t" does."""
    wanted = applied(after, edits)  # Excel has by now filled and worked out formulas
    specs, found, expected = input_specs(wanted), read_tables(after), read_tables(wanted)
    for name in (change.sheet for change in edits if change.sheet in specs):
        ours, theirs = ([row.typed for row in tables[specs[name].name]] for tables in (found, expected))
        if ours != theirs:
            raise CannotEdit(f"The new cells would be misread on {name}, because of how it is formatted.")


def _runs(change: SheetEdits, may_pass: Callable[[int, int], bool]) -> Iterator[Box]:
    by_column = defaultdict(list)
    for row, column in sorted(change.cells):
        by_column[column].append(row)
    for column, rows in by_column.items():
        top = rows[0]
        for above, row in itertools.pairwise(rows):
            if not all(may_pass(between, column) for between in range(above + 1, row)):
                yield Box(top, column, above, column)
                top = row
        yield Box(top, column, rows[-1], column)


def _held(grid: Grid, row: int, column: int) -> Value:
    return grid.rows[row][column] if row < len(grid.rows) and column < len(grid.rows[row]) else None


def _obstacle(sheet: Any, box: Box) -> str:
    """Excel says None of a range that holds some."""
    cells = range_at(sheet, box)
    return "a formula" if cells.HasFormula is not False else "merged cells" * (cells.MergeCells is not False)


def _show_all_rows(sheet: Any) -> None:
    """Values written across rows that a filter hides land in the wrong cells."""
    for table in sheet.ListObjects:
        if table.ShowAutoFilter and table.AutoFilter.FilterMode:
            table.AutoFilter.ShowAllData()
    if sheet.FilterMode:
        sheet.ShowAllData()


def _entry(value: Any, in_text_cell: bool) -> Any:
    if isinstance(value, str):
        return value if in_text_cell and not value.startswith("'") else as_text(value)
    if isinstance(value, datetime.date):  # pywin32 wants a zone, and moves any time but UTC's
        time = value.time() if isinstance(value, datetime.datetime) else datetime.time()
        return datetime.datetime.combine(value, time, datetime.UTC)
    return (
        value if value is None or isinstance(value, bool) else float(value)
    )  # Excel takes no 64-bit integers
