"""A grid of cells to a Table, for any sheet declaration."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import Any

from hscp_excel.errors import Finding
from hscp_excel.problem.cells import Formatted, Grid, Value
from hscp_excel.problem.schema.columns import CellKind, ColumnSpec, SheetSpec
from hscp_excel.reading.finding.body import read_body
from hscp_excel.reading.finding.header import Header, Spread
from hscp_excel.reading.finding.header_checks import check_header, settle_form
from hscp_excel.reading.finding.headers import find_header
from hscp_excel.reading.finding.layout_doubts import layout_doubts
from hscp_excel.reading.finding.struck_out import split_off_struck
from hscp_excel.reading.finding.table_finder import Body, filled_rows
from hscp_excel.reading.finding.unit_columns import find_unit_columns, pack_size_in, row_units
from hscp_excel.reading.parsing.context import Context
from hscp_excel.reading.parsing.conversions import UnitError
from hscp_excel.reading.parsing.item_units import ItemUnits
from hscp_excel.reading.parsing.text import CellError, as_text, is_blank, is_dash, is_not_applicable, listed
from hscp_excel.reading.parsing.values import ColumnReader
from hscp_excel.reading.records.table import InputTable, Row, address, column_letters
from hscp_excel.reading.records.table_checks import past_the_end

_UNKNOWN_ITEM = ItemUnits({"Unit": "?"}, has_mistake=True)  # whose name is reported as the mistake


def parse_table(grid: Grid, spec: SheetSpec, context: Context) -> InputTable:
    """Types every cell. Ranges, names and keys are left to `table_checks`, which also sees edited rows."""
    header = find_header(grid, spec, context.names)
    if header is None:
        if next(filled_rows(grid), None) is None or _is_only_a_title(grid, spec):
            return InputTable(spec, grid=grid, left_out=tuple(index for index, _ in filled_rows(grid)))
        needed = listed(column.name for column in spec.columns if column.required)
        fix = f"Put a row with {needed} above the data, or rename the sheet if it is your own."
        return InputTable(spec, (), (Finding(grid.name, "A1", "No header row was found.", fix),), grid, False)
    body = read_body(grid, spec, header, context)
    findings = [*settle_form(grid, spec, header, body), *find_unit_columns(grid, spec, header, body)]
    note_places = _note_places(spec, header, body)
    body, struck = split_off_struck(grid, header, body)
    findings += check_header(grid, spec, header, body, context)
    is_readable = all(finding.is_warning for finding in findings)
    parser = _Parser(grid, spec, header, body, context, note_places)
    rows = parser.rows()
    struck_rows = (
        _Parser(grid, spec, header, struck, deepcopy(context), note_places).rows() if struck.rows else []
    )
    findings += [*body.findings, *parser.findings, *layout_doubts(grid, spec, header, body, context)]
    left_out, aside = tuple(sorted(body.left_out)), tuple(replace(row, is_struck=True) for row in struck_rows)
    return InputTable(
        spec, rows, tuple(findings), grid, is_readable, tuple(note_places), header, left_out, aside
    )


def _is_only_a_title(grid: Grid, spec: SheetSpec) -> bool:
    cells = (cell for _, row in filled_rows(grid) for cell in row if not is_blank(cell))
    return not spec.required and isinstance(next(cells), str) and next(cells, None) is None


@dataclass
class _Parser:
    grid: Grid
    spec: SheetSpec
    header: Header
    body: Body
    context: Context
    note_places: dict[str, int]

    def __post_init__(self) -> None:
        self.findings: list[Finding] = []
        place = self.header.pack_place
        cells = () if place is None else zip(self.body.indexes, self.body.column(place), strict=True)
        self.pack_sizes: dict[int | None, float | None] = {index: pack_size_in(cell) for index, cell in cells}

    def rows(self) -> list[Row]:
        spec, header, body = self.spec, self.header, self.body
        rows = [Row(spec, {}, index, header.places) for index in body.indexes]
        if self.note_places:
            for row, cells in zip(rows, body.rows, strict=True):
                row.notes = {name: cells[at] for name, at in self.note_places.items()}
        sources = list(range(len(rows)))
        if header.spread:
            rows, sources = self._lengthened(rows, header.spread)
        spread = (header.spread.across, header.spread.figure) if header.spread else ()
        # In the order of the declaration, which has an item before the figures that are counted in its unit.
        for column in spec.columns:
            if column.name in spread[1:] or (column.name in header.places and column.name not in spread):
                self._fill(column, rows, sources)
        if missing := {column.name: None for column in header.missing(spec)}:
            for row in rows:
                row.wrong = {**row.wrong, **missing}
        if "To" in spread or "From" in spread:  # a matrix has a cell from each site to itself
            return [row for row in rows if row["From"] != row["To"]]
        return rows

    def _lengthened(self, rows: list[Row], spread: Spread) -> tuple[list[Row], list[int]]:
        """A record for each filled cell of a wide table, and the row of the body that each comes from."""
        heads = {
            place: Row(
                self.spec,
                dict(spread.given),
                self.header.row,
                {**self.header.places, spread.figure: place, spread.across: place},
            )
            for place in filter(self.body.is_used, spread.labels)
        }
        labels = [spread.labels[place] for place in heads]
        heading = self.header.headings.get(min(spread.labels), "")
        reader = ColumnReader(self.spec.column(spread.across), labels, self.context, heading=heading)
        self._read(reader, list(heads.values()), labels)
        self._check_heads(list(heads.values()), spread.across)
        records, sources = [], []
        for source, (row, cells) in enumerate(zip(rows, self.body.rows, strict=True)):
            for place, head in heads.items():
                if (
                    not is_blank(cell := cells[place])
                    and not is_not_applicable(cell)
                    and not (is_dash(cell) and not self.spec.across)
                ):
                    records.append(replace(head, typed=dict(head.typed), index=row.index, notes=row.notes))
                    sources.append(source)
        return records, sources

    def _check_heads(self, heads: list[Row], name: str) -> None:
        """Once for the column, not once for each cell under it."""
        seen: dict[Any, str] = {}
        last = self.context.periods
        for head in (head for head in heads if name in head.typed):
            value = head[name]
            if value in seen:
                what = f"This column and {seen[value]} are both {'period ' * (name == 'Period')}{value}."
                by_period = " If they are for different periods, give each period its own rows instead."
                problem = what, "Combine them into one." + by_period * (name != "Period")
            elif name == "Period" and value < 1:
                problem = "Periods are counted from 1.", "Number the columns from 1."
            elif name == "Period" and last and value > last:
                problem = past_the_end(value, last).args
            else:
                seen[value] = head.cell(name)
                continue
            self.findings.append(Finding(self.grid.name, head.cell(name), *problem))
            head.wrong = {name: head.dates.get(name, head.typed.pop(name))}

    def _fill(self, column: ColumnSpec, rows: list[Row], sources: list[int]) -> None:
        """Reads one figure of each record, with a reader for each unit that its headers give."""
        header, name = self.header, column.name
        units = row_units(column, header, self.body)
        groups: dict[str, list[int]] = {}
        if header.spread and name == header.spread.figure:
            for at, row in enumerate(rows):
                groups.setdefault(header.units.get(row.places[name], ""), []).append(at)
        else:
            groups[header.units.get(header.places[name], "")] = list(range(len(rows)))
        for unit, chosen in groups.items() if rows else ():
            its_rows = [rows[at] for at in chosen]
            cells = [self.body.rows[sources[at]][rows[at].places[name]] for at in chosen]
            place = its_rows[0].places[name]
            try:
                reader = ColumnReader(column, cells, self.context, unit, as_text(header.cells[place]))
            except CellError as error:
                if not all(map(is_blank, cells)):
                    self.findings.append(
                        Finding(self.grid.name, address(header.row, place), error.what, error.fix)
                    )
                for row, cell in zip(its_rows, cells, strict=True):
                    _mark_wrong(row, name, cell, unit)
            else:
                self._read(reader, its_rows, cells, units and [units[sources[at]] for at in chosen])

    def _read(
        self,
        reader: ColumnReader,
        rows: list[Row],
        cells: Sequence[Value],
        units: list[tuple[str, int]] | None = None,
    ) -> None:
        name, is_period = reader.column.name, reader.column.kind is CellKind.PERIOD
        by_item = reader.depends_on_item
        known: dict[tuple[object, ...], tuple[Any, tuple[str, float] | None]] = {}
        for at, (row, cell) in enumerate(zip(rows, cells, strict=True)):
            if cell is None:
                continue
            unit, unit_place = units[at] if units else ("", 0)
            kind = cell.code if isinstance(cell, Formatted) else type(cell)  # since True == 1
            item = self._item(row) if by_item and (unit or reader.unit or kind not in (int, float)) else None
            key = kind, cell, unit, item
            if key not in known:
                try:
                    known[key] = reader.read(cell, item, unit), reader.converted
                except CellError as error:
                    known[key] = error.with_traceback(None), None
            value, converted = known[key]
            if isinstance(value, CellError):
                where = row.cell(name)
                if isinstance(value, UnitError):
                    in_header = value.text == reader.unit
                    where = (
                        address(self.header.row, row.places[name])
                        if in_header
                        else address(row.index or 0, unit_place)
                    )
                self.findings += [Finding(self.grid.name, where, value.what, value.fix)] * bool(value.what)
                _mark_wrong(row, name, cell, f"{reader.unit} {unit}".strip())
            elif value is not None:
                row.typed[name] = value
                if converted or unit:
                    row.units = {**row.units, name: converted or (unit, 1)}
                if is_period and (date := reader.periods.as_dated(cell)):
                    row.dates = {**row.dates, name: date}
        for what, (cell, fix) in reader.doubts.items():
            self.findings.append(Finding(self.grid.name, rows[cells.index(cell)].cell(name), what, fix, True))

    def _item(self, row: Row) -> ItemUnits | None:
        if self.spec.name == "Items":
            return ItemUnits(row.typed, bool(row.wrong))
        if "Item" not in self.spec.headers or (
            row.is_blank("Item") and not self.spec.column("Item").required
        ):
            return None
        item = self.context.items.get(row["Item"], _UNKNOWN_ITEM)
        if pack := self.pack_sizes.get(row.index):
            return ItemUnits({**item.typed, "Pack size": pack}, item.has_mistake)
        return item


def _mark_wrong(row: Row, name: str, cell: Value, unit: str) -> None:
    """With its unit, so that a copy under our own headers does not pass for right."""
    if not is_blank(cell):
        row.wrong = {**row.wrong, name: f"{as_text(cell)} {unit}" if unit else cell}


def _note_places(spec: SheetSpec, header: Header, body: Body) -> dict[str, int]:
    """The user's own columns, under headers that differ from ours and from each other."""
    taken = {name.casefold() for name in spec.headers}
    headed = {place for place, cell in enumerate(header.cells) if not is_blank(cell)}
    filled, notes = set(body.unread_places(headed)), {}
    for place in sorted((headed | filled) - header.read_places):
        name = "Column" if place in filled else as_text(header.cells[place])
        while place in filled and name == "Column" or name.casefold() in taken:
            name = f"{name} {column_letters(place)}"
        taken.add(name.casefold())
        notes[name] = place
    return notes
