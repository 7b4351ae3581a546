"""Finds the records of a result sheet, however it has been sorted, filtered or annotated."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from xlsxwriter.utility import xl_rowcol_to_cell

from hscp_excel.errors import Finding, InputError
from hscp_excel.problem.cells import Cells, Grid, Value
from hscp_excel.problem.problem import Problem
from hscp_excel.reading.text import as_text, name_key
from hscp_excel.sheets.ownership import find_ours
from hscp_excel.sheets.results.identity import axis_names

UNDO = "Undo the change, or plan again: with Re-plan if Actuals has rows, or else with Solve."
# Re-plan needs the plan's sheets and its record, so it is no way out of their loss.
RESTORE = "Undo the change, or go back to an unchanged copy. Solve makes a new plan, but one with no past."
Key = tuple[str, ...]


@dataclass(frozen=True)
class Listing:
    """A sheet that lists decisions. Its names and headers are part of format 1."""

    sheet: str
    axes: dict[str, tuple[str, ...]]  # the columns that name a position on each axis
    amount: str

    @property
    def names(self) -> list[str]:
        return [header for headers in self.axes.values() for header in headers]


_ROUTE = ("From", "To", "Vehicle")
SHIPMENTS = Listing("Shipments", {"route": _ROUTE, "item": ("Item",)}, "Quantity")
TRIPS = Listing("Trips", {"route": _ROUTE}, "Trips")
SUPPLY = Listing("Supply drawn", {"site": ("Site",), "item": ("Item",)}, "Quantity")


@dataclass(frozen=True)
class Listed:
    grid: Grid
    listing: Listing
    header_row: int
    columns: dict[str, int]

    def records(self) -> Iterator[tuple[int, dict[str, Value]]]:
        """A row that names nothing, such as a total that the user has added, is not a record."""
        names, columns = self.listing.names, self.columns.items()
        for row, values in enumerate(self.grid.rows[self.header_row + 1 :], self.header_row + 1):
            record = {header: values[at] if at < len(values) else None for header, at in columns}
            if any(record[name] not in (None, "") for name in names):
                yield row, record

    def finding(self, row: int, header: str, what: str, fix: str = UNDO) -> Finding:
        return Finding(self.grid.name, xl_rowcol_to_cell(row, self.columns[header]), what, fix)


def find_listed(cells: Cells, listing: Listing) -> Listed:
    grid, needed = find_ours(cells, listing.sheet), [*listing.names, "Period", listing.amount]
    if grid is None:
        raise InputError(
            [Finding("", "", f"The plan's {listing.sheet} sheet is missing or renamed.", RESTORE)]
        )
    for row, values in enumerate(grid.rows):
        if all(header in values for header in needed):
            columns = {text: at for at, text in reversed(list(enumerate(values))) if isinstance(text, str)}
            return Listed(grid, listing, row, columns)
    raise InputError([Finding(grid.name, "", f"One of the headers {', '.join(needed)} is missing.", RESTORE)])


@lru_cache(maxsize=65_536, typed=True)
def _key(value: Value) -> str:
    return name_key(as_text(value))


def keyed(values: Iterable[Value]) -> Key:
    return tuple(map(_key, values))


def positions(problem: Problem) -> dict[str, dict[Key, int]]:
    return {
        axis: {keyed(name): at for at, name in enumerate(names)}
        for axis, names in axis_names(problem).items()
    }
