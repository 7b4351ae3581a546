"""A grid of cells to a Table, for any sheet declaration."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from hscp_excel.errors import Finding
from hscp_excel.problem.cells import Grid, Value
from hscp_excel.problem.schema.columns import Column, Kind, SheetSpec
from hscp_excel.problem.schema.quantities import ARRIVES
from hscp_excel.reading.body import Body, read_body
from hscp_excel.reading.context import Context
from hscp_excel.reading.dates import date_from_serial, date_readings
from hscp_excel.reading.header_checks import check_header, settle_form
from hscp_excel.reading.headers import Header, filled_rows, find_header
from hscp_excel.reading.table import Row, Table, address, column_letters
from hscp_excel.reading.text import CellError, as_text, is_blank, listed
from hscp_excel.reading.values import ColumnReader

_WRONG = object()


def parse_table(grid: Grid, spec: SheetSpec, context: Context) -> Table:
    """Types every cell. Ranges, names and keys are left to `table_checks`, which also sees edited rows."""
    header = find_header(grid, spec)
    if header is None:
        if next(filled_rows(grid), None) is None or _is_only_a_title(grid, spec):
            return Table(spec, grid=grid, left_out=tuple(index for index, _ in filled_rows(grid)))
        needed = listed(column.name for column in spec.columns if column.required)
        fix = f"Put a row with {needed} above the data, or rename the sheet if it is your own."
        return Table(spec, (), (Finding(grid.name, "A1", "No header row was found.", fix),), grid, False)
    body = read_body(grid, spec, header, context)
    findings = [*settle_form(grid, spec, header, body), *check_header(grid, spec, header, body)]
    is_readable = all(finding.is_warning for finding in findings)
    parser = _Parser(grid, spec, header, body, context)
    rows = parser.rows()
    return Table(
        spec,
        rows,
        (*findings, *body.findings, *parser.findings),
        grid,
        is_readable,
        tuple(parser.note_places),
        {name: match.unit for name, match in header.matches.items() if match.unit},
        tuple(sorted(body.left_out)),
    )


def _is_only_a_title(grid: Grid, spec: SheetSpec) -> bool:
    cells = (cell for _, row in filled_rows(grid) for cell in row if not is_blank(cell))
    return not spec.required and isinstance(next(cells), str) and next(cells, None) is None


class _Parser:
    def __init__(self, grid: Grid, spec: SheetSpec, header: Header, body: Body, context: Context) -> None:
        self.grid, self.spec, self.header, self.body, self.context = grid, spec, header, body, context
        self.findings: list[Finding] = []
        self.note_places = self._note_places()

    def rows(self) -> list[Row]:
        spec, places, body = self.spec, self.header.places, self.body
        rows = [Row(spec, {}, index, places) for index in body.indexes]
        for name, place in places.items():
            cells = body.column(place)
            reader = self._reader(spec.column(name), cells, place, self.header.matches[name].unit)
            values = self._read(reader, cells, [(index, place) for index in body.indexes])
            is_period = spec.column(name).kind is Kind.PERIOD
            for row, cell, value in zip(rows, cells, values, strict=True):
                _put(row, name, cell, value, is_period)
        if self.note_places:
            for row, cells in zip(rows, body.rows, strict=True):
                row.notes = {name: cells[at] for name, at in self.note_places.items() if at < len(cells)}
        if missing := {column.name: None for column in self.header.missing(spec)}:
            for row in rows:
                row.wrong = {**row.wrong, **missing}
        return self._lengthen(rows) if self.header.periods else rows

    def _lengthen(self, rows: list[Row]) -> list[Row]:
        """A record for each filled cell of a wide table."""
        spec, header = self.spec, self.header
        labels = [header.cells[place] for place in header.periods]
        period_reader = ColumnReader(spec.column("Period"), labels, self.context)
        periods = self._read(period_reader, labels, [(header.row, place) for place in header.periods])
        self._check_period_headers(periods)
        cells = [row[place] for row in self.body.rows for place in header.periods]
        at = [(index, place) for index in self.body.indexes for place in header.periods]
        values = iter(self._read(ColumnReader(spec.column(spec.wide), cells, self.context), cells, at))
        places = [{**header.places, spec.wide: place, "Period": place} for place in header.periods]
        records = []
        for row, typed in zip(rows, self.body.rows, strict=True):
            for place, label, period, its_places in zip(header.periods, labels, periods, places, strict=True):
                if (value := next(values)) is not None:
                    record = replace(row, typed=dict(row.typed), places=its_places)
                    _put(record, "Period", label, period, True)
                    _put(record, spec.wide, typed[place], value, False)
                    records.append(record)
        return records

    def _check_period_headers(self, periods: list[Any]) -> None:
        """Once for the column, not once for each cell under it."""
        seen: dict[int, str] = {}
        last = self.context.periods
        for position, (place, period) in enumerate(zip(self.header.periods, periods, strict=True)):
            if period is _WRONG or all(map(is_blank, self.body.column(place))):
                continue
            cell = address(self.header.row, place)
            if period in seen:
                problem = (
                    f"This column and {seen[period]} are both period {period}.",
                    "Combine them into one.",
                )
            elif period < 1:
                problem = "Periods are counted from 1.", "Number the columns from 1."
            elif last and period > last:
                fix = "Raise Periods in Settings, or delete the column."
                problem = f"Period {period} is past the end of the plan, which has {last}.", fix
            else:
                seen[period] = cell
                continue
            self.findings.append(Finding(self.grid.name, cell, *problem))
            periods[position] = _WRONG

    def _reader(self, column: Column, cells: Sequence[Value], place: int, unit: str) -> ColumnReader | None:
        try:
            return ColumnReader(column, cells, self.context, unit)
        except CellError as error:
            if not all(map(is_blank, cells)):
                self.findings.append(Finding(self.grid.name, address(self.header.row, place), *error.args))
            return None

    def _read(
        self, reader: ColumnReader | None, cells: Sequence[Value], at: Sequence[tuple[int, int]]
    ) -> list[Any]:
        if reader is None:
            return [None if is_blank(cell) else _WRONG for cell in cells]
        known: dict[tuple[type, Value], Any] = {}  # by type too, since True == 1
        values = []
        for cell, place in zip(cells, at, strict=True):
            key = type(cell), cell
            if key not in known:
                try:
                    known[key] = reader.read(cell)
                except CellError as error:
                    known[key] = error.with_traceback(None)
            value = known[key]
            if isinstance(value, CellError):
                if value.what:
                    self.findings.append(Finding(self.grid.name, address(*place), value.what, value.fix))
                value = _WRONG
            values.append(value)
        for what, (cell, fix) in reader.doubts.items():
            self.findings.append(Finding(self.grid.name, address(*at[cells.index(cell)]), what, fix, True))
        return values

    def _note_places(self) -> dict[str, int]:
        """The user's own columns, under headers that differ from ours and from each other."""
        header, rows = self.header, self.body.rows
        ours = {*header.places.values(), *header.periods}
        taken = {name.casefold() for name in self.spec.headers}
        unheaded = {place for place, cell in enumerate(header.cells) if is_blank(cell)}
        filled = {place for place in unheaded if not all(is_blank(row[place]) for row in rows)}
        width = len(header.cells)
        filled |= {p for row in rows for p in range(width, len(row)) if not is_blank(row[p])}
        notes = {}
        for place in sorted((set(range(width)) - unheaded | filled) - ours):
            name = "Column" if place in filled else as_text(header.cells[place])
            while place in filled and name == "Column" or name.casefold() in taken:
                name = f"{name} {column_letters(place)}"
            taken.add(name.casefold())
            notes[name] = place
        return notes


def _put(row: Row, name: str, cell: Value, value: Any, is_period: bool) -> None:
    if value is _WRONG:
        row.wrong = {**row.wrong, name: cell}
    elif value is not None:
        row.typed[name] = value
        is_dated_arrival = name == ARRIVES.name and (date_readings(cell) or date_from_serial(cell))
        if is_period and (isinstance(cell, datetime.date) or is_dated_arrival):
            row.dates = {**row.dates, name: cell}
