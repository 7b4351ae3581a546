"""Every filled column, row and sheet that takes no part in the plan is named, until it is marked as own."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, islice

from hscp_excel.errors import Finding
from hscp_excel.problem.cells import Grid, Value, catalogue_of, is_start_sheet, mark_row
from hscp_excel.reading.finding.header import Header
from hscp_excel.reading.finding.meanings import is_own, is_own_row, row_text
from hscp_excel.reading.finding.own_words import OWN_MARK
from hscp_excel.reading.finding.statuses import ruled_out
from hscp_excel.reading.finding.table_finder import filled_cells, filled_rows, find_header_row
from hscp_excel.reading.parsing.text import as_text, is_blank, listed, quoted, row_ranges, words_in
from hscp_excel.reading.records.table import InputTable, address, column_letters
from hscp_excel.reading.records.tables import Tables

COLUMN, ROW, SHEET = "Column", "Row", "Sheet"
_FIXES = {
    COLUMN: "If a column should count, give it one of our headers, or correct the figures for it.",
    ROW: "A title changes no figure: give any unit in the column's header, and any period on each row.",
    SHEET: "If it should count, give it the name of one of our sheets, or move its rows to one.",
}
IF_OWN = f"If it is your own, add {OWN_MARK} to it, or press Not read in the HSCP window."


@dataclass(frozen=True)
class Unread:
    grid: Grid
    part: str  # COLUMN, ROW or SHEET
    row: int
    place: int
    text: str  # its header, a row's words, or nothing for a sheet
    values: Sequence[Value]
    table: InputTable | None = None

    @property
    def cell(self) -> str:
        return address(self.row, self.place)

    @property
    def where(self) -> tuple[str, str]:
        """As a finding about it would give. Two sheets that could both be ours have no cell."""
        return self.grid.name, "" if self.part == SHEET else self.cell

    @property
    def is_own(self) -> bool:
        return is_own_row(self.grid, self.values) if self.part == ROW else is_own(self.grid, self.text)

    @property
    def sample(self) -> str:
        shown = (quoted(value) if isinstance(value, str) else as_text(value) for value in self.values[:200])
        first, *rest = dict.fromkeys(shown)
        return ", ".join([first, *rest[:2], *["..."] * (len(rest) > 2)])


def unread_parts(tables: Tables) -> Iterator[Unread]:
    """Those that are marked as the user's own too, but not what HSCP itself has written."""
    for table in tables.by_name.values():
        if table.grid:
            yield from _on_sheet(table, table.grid)
    for grid in tables.other_sheets():
        is_ours = mark_row(grid) is not None or catalogue_of(grid) or is_start_sheet(grid)
        replaced_header = grid.name in tables.by_name  # a sheet of ours, in whose place another is read
        if not is_ours and (first := next(islice(filled_rows(grid), replaced_header, None), None)):
            place = min(cells := filled_cells(first[1]))
            yield Unread(grid, SHEET, first[0], place, "", list(cells.values()))


def _words(row: Sequence[Value]) -> tuple[int]:
    return (sum(isinstance(cell, str) for cell in filled_cells(row).values()),)


def _on_sheet(table: InputTable, grid: Grid) -> Iterator[Unread]:
    header = table.header
    if not (header or table.is_readable) and (index := find_header_row(grid, _words)) is not None:
        header = Header(index, grid.rows[index])  # so that the user can say what its columns are
    read, top = (header.read_places, header.row) if header else (set(), len(grid.rows))
    columns: dict[int, list[Value]] = {}
    for row in grid.rows[top + 1 :]:
        for place in (at for at, cell in enumerate(row) if at not in read and not is_blank(cell)):
            columns.setdefault(place, []).append(row[place])
    for place, values in sorted(columns.items()):
        text = as_text(header.cells[place]) if header and place < len(header.cells) else ""
        is_label = {"lot", "batch"} & {*words_in(text)} and _has_lots(table) and not ruled_out("", values)
        if not is_label and text not in table.spec.notes:
            yield Unread(grid, COLUMN, top, place, text or f"Column {column_letters(place)}", values, table)
    for index in sorted({*table.left_out, *(header.unread_rows if header else ())}):
        cells = filled_cells(grid.rows[index])
        if (index < top or read & cells.keys()) and not (header and index in header.titles):
            values = list(cells.values())
            yield Unread(grid, ROW, index, min(cells), row_text(values), values, table)


def _has_lots(table: InputTable) -> bool:
    return table.spec.has_lots and len({(row["Site"], row["Item"]) for row in table}) < len(table)


def unread_lines(parts: Iterable[Unread]) -> Iterator[Finding]:
    """One for each sheet."""
    for name, of_sheet in groupby(parts, lambda part: part.grid.name):
        unnamed = list(of_sheet)
        first, rows = unnamed[0], [part for part in unnamed if part.part == ROW]
        named = [f"the column {quoted(p.text)} ({p.sample})" for p in unnamed if p.part == COLUMN]
        if rows:
            sample = listed((quoted(row.text) for row in rows), 3)
            named.append(f"{row_ranges([row.row + 1 for row in rows])} ({sample})")
        what = f"The plan takes no account of {listed(named, len(named))}."
        if first.part == SHEET:
            what = f"The sheet {quoted(name)} is not read, so it changes nothing. It begins {first.sample}."
        fix = " ".join(_FIXES[part] for part in dict.fromkeys(each.part for each in unnamed))
        yield Finding(name, first.cell, what, f"{fix} {IF_OWN}", is_warning=True, is_unread=True)
