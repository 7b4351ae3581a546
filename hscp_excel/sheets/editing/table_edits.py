"""From a table with new or changed rows to the cells to type, in the user's own columns and units."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from hscp_excel.problem.cells import Value
from hscp_excel.problem.schema.choices import PeriodLength
from hscp_excel.problem.schema.columns import NUMERIC
from hscp_excel.problem.schema.transport import OFFERED
from hscp_excel.reading.parsing.text import CellError, as_text, is_blank
from hscp_excel.reading.parsing.values import ColumnReader
from hscp_excel.reading.records.table import InputTable, Row
from hscp_excel.reading.records.tables import Tables, read_tables
from hscp_excel.sheets.editing.edits import CannotEdit, CellPosition, SheetEdits, applied
from hscp_excel.sheets.template.input_sheets import free_name


def edits_for(tables: Tables, revised: Sequence[InputTable]) -> list[SheetEdits]:
    """Rows that keep their `index` are changed where they are, and the others are added below.

    The result is read back. Raises CannotEdit unless it means just what `revised` does.
    """
    edits = [TableEditor(tables, table.spec.name).revise(table) for table in revised]
    edits = [change for change in edits if change.cells]
    again = read_tables(applied(tables.source, edits))
    for table in revised:
        found = again[table.spec.name]
        expected = sorted(table.rows, key=lambda row: math.inf if row.index is None else row.index)
        if len(found) != len(expected) or not all(map(_means_the_same, found, expected)):
            raise CannotEdit(f"New rows would be misread on {found.name}, because of how it is laid out.")
    return edits


def _means_the_same(found: Row, wanted: Row) -> bool:
    def agree(one: Any, other: Any) -> bool:
        return one == other or (
            isinstance(one, float) and isinstance(other, int | float) and math.isclose(one, other)
        )

    # A new row may name a site or an item that is yet to be listed, which is Check's to say.
    return all(
        agree(found.typed.get(name), value) or found.wrong.get(name) == value
        for name, value in wanted.typed.items()
    ) and set(found.typed) <= {*wanted.typed, *wanted.wrong}


class TableEditor:
    def __init__(self, tables: Tables, sheet: str) -> None:
        self.table, self.context = (table := tables[sheet]), tables.context
        self.cells: dict[CellPosition, Value] = {}
        self.rows = table.grid.rows if table.grid else []
        taken = [grid.name for grid in tables.source]
        self.name = table.grid.name if table.grid else free_name(sheet, taken)
        filled = [at for at, row in enumerate(self.rows) if not all(map(is_blank, row))]
        self.next_row = max(filled, default=-1) + 1
        self.header_row = table.header.row if table.header else self.next_row
        # Even a blank merged range would hide what is written in it.
        self.merged = [box for box in table.grid.merged if box[2] >= self.header_row] if table.grid else []
        self.next_row = max(self.next_row, self.header_row + 1, *(box[2] + 1 for box in self.merged))
        widths = (*map(len, self.rows), *(box[3] + 1 for box in self.merged))
        self.width = max(widths, default=0) if table.header else 0
        self.places = dict(table.header.places) if table.header else {}
        self.headers = (
            {as_text(cell): at for at, cell in enumerate(table.header.cells)} if table.header else {}
        )
        if not table.header:
            self.add_columns(table.spec.headers)

    def result(self) -> SheetEdits:
        model = max((row.index for row in self.table if row.index is not None), default=None)
        is_hidden = self.table.spec is OFFERED and (not self.table.grid or self.table.grid.hidden)
        return SheetEdits(self.name, self.cells, self.header_row, model, is_hidden=is_hidden)

    def add_columns(self, names: Iterable[str]) -> None:
        for name in names:
            self._place(name, self.places)

    def revise(self, revised: InputTable) -> SheetEdits:
        header = self.table.header
        if not self.table.is_readable and header:
            raise CannotEdit(f"The headers of {self.name} have mistakes.")
        if header and header.spread:
            raise CannotEdit(f"{self.name} has a column for each {header.spread.across}, not a row.")
        before, new = {row.index: row for row in self.table}, []
        for row in revised:
            if row.index is None:
                new.append(row)
            else:
                self._write(row.index, row, before.pop(row.index))
        for index, row in before.items():
            self._write(index or 0, Row(row.spec, {}), row)
        for index, row in zip(self._free_rows(len(new)), new, strict=True):
            self._write(index, row, Row(row.spec, {}))
        return self.result()

    def _free_rows(self, count: int) -> Iterator[int]:
        """Straight under the records if there is room. Nothing is moved, which would break formulas."""
        records = (row.index or 0 for row in (*self.table.rows, *self.table.set_aside))
        first, ours = max(records, default=self.header_row) + 1, list(self.places.values())
        in_the_way = (row[at] for row in self.rows[first : first + count] for at in ours if at < len(row))
        is_merged = any(
            top < first + count and first <= bottom and any(left <= at <= right for at in ours)
            for top, left, bottom, right in self.merged
        )
        first = first if all(map(is_blank, in_the_way)) and not is_merged else self.next_row
        return iter(range(first, first + count))

    def _write(self, index: int, row: Row, old: Row) -> None:
        for name in row.spec.headers:
            value = row.typed.get(name)
            if value != old.typed.get(name) or (name in old.wrong and name not in row.wrong):
                place = self._place(name, self.places)
                self.cells[index, place] = row.dates.get(name) or self._as_typed(row, name, place)
        for name in dict.fromkeys((*row.notes, *old.notes)):
            if row.notes.get(name) != old.notes.get(name):
                self.cells[index, self._place(name, self.headers)] = row.notes.get(name)

    def _place(self, name: str, known: dict[str, int]) -> int:
        if name not in known:
            known[name], self.width = self.width, self.width + 1
            self.cells[self.header_row, known[name]] = name
        return known[name]

    def _as_typed(self, row: Row, name: str, place: int) -> Value:
        value, column, header = row.typed.get(name), row.spec.column(name), self.table.header
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, str | PeriodLength):
            return str(value)
        unit = header.units.get(place) if header else None
        if value is None or not unit or column.kind not in NUMERIC:
            return value
        try:
            reader = ColumnReader(column, [1], self.context, unit)
            return float(f"{value / reader.read(1, self.context.items.get(row.typed.get('Item', ''))):.15g}")
        except CellError:
            raise CannotEdit(f"{name} on {self.name} is in a unit that cannot be worked out.") from None
