"""Finding a table's header, however it is laid out."""

from collections.abc import Sequence
from itertools import islice

from hscp_excel.problem.cells import Grid, Value
from hscp_excel.problem.schema.columns import SheetSpec
from hscp_excel.reading.finding.header import Header, Lists, read_header
from hscp_excel.reading.finding.meanings import as_meant
from hscp_excel.reading.finding.route_matrix import matrix_header
from hscp_excel.reading.finding.stacked_headers import with_headings, with_row_beneath
from hscp_excel.reading.finding.table_finder import HEADER_SEARCH_ROWS, filled_rows, find_header_row


def find_header(
    grid: Grid, spec: SheetSpec, lists: Lists | None = None, rows: int = HEADER_SEARCH_ROWS
) -> Header | None:
    """The row that names most of the sheet's columns, or None if no row names any.

    Only with the `lists` of names can it tell a table that has items or sites for headers.
    """
    lists = lists or {}

    def rank(cells: Sequence[Value]) -> tuple[int, int] | None:
        header = read_header(0, as_meant(grid, cells, spec), spec, lists)
        strength = sum(match.strength for match in header.matches.values())
        return (-len(header.missing(spec)), strength) if strength else None

    index = find_header_row(grid, rank, rows)
    best = None if index is None else read_header(index, as_meant(grid, grid.rows[index], spec), spec, lists)
    may_be_matrix = spec.name == "Routes" and not (best and {"From", "To"} <= set(best.places))
    if may_be_matrix and (matrix := matrix_header(list(islice(filled_rows(grid), rows)), spec, lists)):
        return matrix
    return best and with_headings(grid, with_row_beneath(grid, best, spec, lists), spec)
