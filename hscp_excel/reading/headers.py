"""Finding a table's header, however it is laid out."""

from itertools import islice

from hscp_excel.problem.cells import Grid
from hscp_excel.problem.schema.columns import SheetSpec
from hscp_excel.reading.header import Header, Lists, filled_rows, read_header
from hscp_excel.reading.header_words import match_header, misspelt
from hscp_excel.reading.route_matrix import matrix_header
from hscp_excel.reading.stacked_headers import with_headings, with_row_beneath

__all__ = ["HEADER_SEARCH_ROWS", "filled_rows", "find_header", "match_header", "misspelt"]

HEADER_SEARCH_ROWS = 100  # filled rows


def find_header(
    grid: Grid, spec: SheetSpec, lists: Lists | None = None, rows: int = HEADER_SEARCH_ROWS
) -> Header | None:
    """The row that names most of the sheet's columns, or None if no row names any.

    Only with the `lists` of names can it tell a table that has items or sites for headers.
    """
    lists = lists or {}
    top = list(islice(filled_rows(grid), rows))
    headers = [header for index, row in top if (header := read_header(index, row, spec, lists)).places]
    best = max(
        headers,
        key=lambda header: (-len(header.missing(spec)), sum(m.strength for m in header.matches.values())),
        default=None,
    )
    may_be_matrix = spec.name == "Routes" and not (best and {"From", "To"} <= set(best.places))
    if may_be_matrix and (matrix := matrix_header(top, spec, lists)):
        return matrix
    return best and with_headings(grid, with_row_beneath(grid, best, spec, lists), spec)
