"""The cells to change so that a workbook has all that the newest format offers, and means what it did."""

from collections.abc import Iterator
from dataclasses import replace

from hscp_excel.errors import InputError
from hscp_excel.problem.schema.choices import Needed
from hscp_excel.problem.schema.maximums import FORMAT
from hscp_excel.problem.schema.settings import SETTINGS
from hscp_excel.problem.schema.sheets import SHEET
from hscp_excel.reading.finding.header_words import match_header
from hscp_excel.reading.finding.headers import find_header
from hscp_excel.reading.finding.own_words import OWN_MARK
from hscp_excel.reading.parsing.qualifiers import qualifier
from hscp_excel.reading.parsing.text import as_text, is_blank, quoted
from hscp_excel.reading.parsing.units import DAY, SECONDS, unit_key
from hscp_excel.reading.reader import build_problem
from hscp_excel.reading.records.table import InputTable, Row, address
from hscp_excel.reading.records.tables import Tables, read_tables
from hscp_excel.sheets.editing.edits import CellPosition, SheetEdits, applied
from hscp_excel.sheets.editing.table_edits import TableEditor
from hscp_excel.sheets.template.completion import SETTING_NOTES, setting_notes


class Migration:
    """`told` says what was changed beyond adding blank columns and rows."""

    def __init__(self, tables: Tables) -> None:
        self.told: list[str] = []
        self.old = tables
        # Headers first: they decide which columns the second step finds.
        first = [new for table in tables.by_name.values() if (new := self._renamed(table)).cells]
        self.tables = read_tables(applied(tables.source, [*first, self._with_format(tables)]))
        if own := list(self._own_sheets()):
            first += own
            self.tables = read_tables(applied(tables.source, [*first, self._with_format(tables)]))
        edits = {change.sheet: change for change in self._additions()}
        for change in (*first, self._with_format(tables)):
            later = edits.get(change.sheet, change)
            edits[change.sheet] = replace(later, cells={**change.cells, **later.cells})
        self.edits = [change for change in edits.values() if change.cells]

    @staticmethod
    def _with_format(tables: Tables) -> SheetEdits:
        return TableEditor(tables, "Settings").revise(tables.with_settings({"Format": FORMAT})["Settings"])

    def _renamed(self, table: InputTable) -> SheetEdits:
        """Headers and settings that the new format would take for something else."""
        cells: dict[CellPosition, str] = {}
        for (row, column), name in self._clashes(table):
            assert table.grid
            was = as_text(table.grid.rows[row][column])
            cells[row, column] = name or f"{was} {OWN_MARK}"
            why = "as it was read before" if name else "so that it is still not read"
            place = f"{table.name}!{address(row, column)}"
            self.told.append(f"{place}: {quoted(was)} is now {quoted(cells[row, column])}, {why}.")
        return SheetEdits(table.name, cells, is_hidden=bool(table.grid and table.grid.hidden))

    def _own_sheets(self) -> Iterator[SheetEdits]:
        """A sheet that has the name of a new one, but would be refused as that, stays the user's own."""
        new = [
            t for t in self.tables.by_name.values() if t.spec.since > self.old.format and t.spec.yields_name
        ]
        try:
            build_problem(self.tables) if any(table.rows for table in new) else None
        except InputError as error:
            refused = {finding.sheet for finding in error.findings if not finding.is_warning}
            for table in (table for table in new if table.name in refused):
                assert table.grid and table.header
                first = next(column.name for column in table.spec.columns if column.required)
                row, column = table.header.row, table.header.places[first]
                was = as_text(table.grid.rows[row][column])
                now, place = f"{was} {OWN_MARK}", f"{table.name}!{address(row, column)}"
                self.told.append(
                    f"{place}: {quoted(was)} is now {quoted(now)}, so the sheet is still not read."
                )
                yield SheetEdits(table.name, {(row, column): now}, is_hidden=table.grid.hidden)

    def _clashes(self, table: InputTable) -> Iterator[tuple[CellPosition, str]]:
        """Each with the name that it was read under, if it was."""
        grid, header = table.grid, table.header
        if not grid or not header:
            return
        newer = find_header(grid, SHEET[table.spec.name], self.old.context.names)
        for column in table.spec.unread if newer else ():
            if newer and (at := newer.places.get(column.name)) is not None:
                name = next((name for name, place in header.places.items() if place == at), "")
                unit = header.units.get(at)
                if name or not all(
                    is_blank(cell) for row in grid.rows[header.row + 1 :] for cell in row[at : at + 1]
                ):
                    yield (header.row, at), f"{name} ({unit})" if name and unit else name
        for row in table if table.spec.name == "Settings" else ():
            match = match_header(row.wrong.get("Setting"), SETTINGS)
            if match and match.column.since > self.old.format and not row.is_blank("Value"):
                yield (row.index or 0, row.places["Setting"]), ""

    def _additions(self) -> Iterator[SheetEdits]:
        for name, table in self.tables.by_name.items():
            editor, header = TableEditor(self.tables, name), table.header
            if name == "Settings":
                editor.revise(replace(table, rows=[*table, *self._missing_settings(table)]))
                for row, _ in list(editor.cells):  # so that a blank Value gets its box
                    editor.cells.setdefault((row, editor.places["Value"]), None)
            elif header and table.is_readable and not header.spread:
                editor.add_columns(table.spec.headers)
                if name == "Items" and self.old.format == 1:
                    editor.revise(self._items(table))
            elif table.grid or not table.spec.yields_name or editor.name != name:
                continue  # laid out the user's own way, or a sheet that they have done without
            yield replace(editor.result(), is_hidden=table.grid.hidden if table.grid else table.spec.is_rare)

    def _missing_settings(self, table: InputTable) -> Iterator[Row]:
        for setting in SETTINGS:
            if not self.tables.setting_row(setting.name):
                notes = zip(SETTING_NOTES, setting_notes(setting), strict=True)
                shown = {header: text for header, text in notes if header in table.note_headers}
                yield Row(table.spec, {"Setting": setting.name}, notes=shown)

    def _items(self, table: InputTable) -> InputTable:
        """Types out the defaults of format 1, where a blank would now follow from Need per person."""
        assert table.header
        unit = qualifier(table.header.units.get(table.header.places.get("Need per person", -1), ""))
        is_daily = any(SECONDS.get(unit_key(per)) == DAY for per in unit.pers)
        before, rows = {row.index: row for row in self.old["Items"]}, []
        for row in table:
            blanks = [name for name in ("Carry over", "Deprivation rate") if row.is_blank(name)]
            values = {name: before[row.index][name] for name in blanks}
            values |= {"Needed": Needed.EACH_DAY} if is_daily else {}
            rows.append(row.changed(values) if row["Need per person"] and values else row)
        if any(new is not old for new, old in zip(rows, table, strict=True)):
            self.told.append(
                f"On {table.name}, the old defaults are now typed out where there is a Need per person."
            )
        return replace(table, rows=rows)
