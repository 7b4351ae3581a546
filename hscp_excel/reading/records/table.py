"""One sheet as typed records that remember their cells."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from hscp_excel.errors import Finding
from hscp_excel.problem.cells import Grid, Value
from hscp_excel.problem.schema.choices import PeriodLength
from hscp_excel.problem.schema.columns import SheetSpec
from hscp_excel.reading.finding.header import Header


def column_letters(column: int) -> str:
    """0 is A."""
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def address(row: int, column: int) -> str:
    """(0, 0) is A1."""
    return f"{column_letters(column)}{row + 1}"


@cache
def _defaults(spec: SheetSpec) -> dict[str, Any]:
    return {column.name: column.default for column in (*spec.columns, *spec.unread)}


@dataclass(slots=True, eq=False)
class Row:
    """`row["Priority"]` is the typed value, or the column's default where the cell is blank or wrong.

    Make a new one with `Row(spec, {"Site": "Town", ...})` and a changed one with `row.changed({...})`.
    """

    spec: SheetSpec = field(repr=False)
    typed: dict[str, Any]  # only the cells that are filled in and right
    index: int | None = None  # the sheet's row, counted from 0; None for a row that no one typed
    places: Mapping[str, int] = field(default_factory=dict, repr=False)  # each column's position
    notes: Mapping[str, Value] = field(default_factory=dict)  # the user's own columns, by header
    wrong: Mapping[str, Value] = field(default_factory=dict)  # cells with a mistake, as typed
    dates: Mapping[str, Value] = field(default_factory=dict)  # periods that were typed as dates
    units: Mapping[str, tuple[str, float]] = field(default_factory=dict)  # as typed, and the factor
    is_struck: bool = False

    def __getitem__(self, column: str) -> Any:
        value = self.typed.get(column)
        return _defaults(self.spec)[column] if value is None else value

    def cell(self, column: str) -> str:
        """The address of this row's cell, or of its first cell if the sheet has no such column."""
        if self.index is None:
            return ""
        return address(self.index, self.places.get(column, min(self.places.values(), default=0)))

    def is_blank(self, column: str) -> bool:
        return column not in self.typed and column not in self.wrong

    def as_typed(self, column: str, value: float) -> float:
        """The figure to type in this row's cell for this value, in whatever unit the cell is in."""
        return value / self.units.get(column, ("", 1))[1]

    def changed(self, values: Mapping[str, Any]) -> "Row":
        """A copy with these typed values. None makes a cell blank."""
        return replace(
            self,
            typed={name: value for name, value in {**self.typed, **values}.items() if value is not None},
            wrong={name: value for name, value in self.wrong.items() if name not in values},
            dates={name: value for name, value in self.dates.items() if name not in values},
        )


@dataclass(frozen=True)
class InputTable:
    spec: SheetSpec
    rows: Sequence[Row] = ()
    findings: tuple[Finding, ...] = ()
    grid: Grid | None = field(default=None, repr=False)  # None if the workbook has no such sheet
    is_readable: bool = True  # False: the sheet or a column is missing, so its rows are unknown
    note_headers: tuple[str, ...] = ()
    header: Header | None = field(default=None, repr=False)
    left_out: tuple[int, ...] = ()  # filled rows that are not records: titles, tags, totals, remarks
    set_aside: tuple[Row, ...] = ()  # records that take no part in the plan, but that a copy keeps

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def name(self) -> str:
        """As the workbook spells it, so that a link to a cell works."""
        return self.grid.name if self.grid else self.spec.name

    @property
    def errors(self) -> tuple[Finding, ...]:
        return tuple(finding for finding in self.findings if not finding.is_warning)

    def error(self, row: Row | None, column: str, what: str, fix: str = "") -> Finding:
        return Finding(self.name, row.cell(column) if row else "", what, fix)

    def warning(self, row: Row | None, column: str, what: str, fix: str = "") -> Finding:
        return replace(self.error(row, column, what, fix), is_warning=True)

    def to_grid(self) -> Grid:
        """Our headers and then the user's own in row 1, and a record a row. Mistakes stay as typed."""
        if self.grid and not self.is_readable:
            return replace(self.grid, name=self.spec.name)
        rows: list[list[Value]] = [[*self.spec.headers, *self.note_headers]]
        struck: set[tuple[int, int]] = set()
        for row in (*self.rows, *self.set_aside):
            values = {**row.typed, **row.dates, **row.wrong}
            ours = (values.get(header) for header in self.spec.headers)
            plain = (str(value) if isinstance(value, str | PeriodLength) else value for value in ours)
            rows.append([*plain, *(row.notes.get(header) for header in self.note_headers)])
            if row.is_struck:
                struck |= {(len(rows) - 1, at) for at, cell in enumerate(rows[-1]) if cell is not None}
        return Grid(self.spec.name, rows, struck=struck)
