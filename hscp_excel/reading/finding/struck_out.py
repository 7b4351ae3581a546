"""Rows with a line through them."""

from hscp_excel.errors import Finding
from hscp_excel.problem.cells import Grid
from hscp_excel.reading.finding.header import Header
from hscp_excel.reading.finding.table_finder import Body
from hscp_excel.reading.parsing.text import is_blank
from hscp_excel.reading.records.table import address


def split_off_struck(grid: Grid, header: Header, body: Body) -> tuple[Body, Body]:
    """The rows that stand, and those that are struck out. A line through part of a row could mean either."""
    if not grid.struck:
        return body, Body()
    kept, struck = Body(left_out=body.left_out, findings=list(body.findings)), Body()
    places = sorted(header.read_places)
    for index, cells in zip([header.row, *body.indexes], [[], *body.rows], strict=True):
        filled = [at for at in places if at < len(grid.rows[index]) and not is_blank(grid.rows[index][at])]
        lined = [at for at in filled if (index, at) in grid.struck]
        is_whole = bool(lined) and lined == filled and index != header.row
        if is_whole:
            what = "This row is struck out, so it is left out."
            fix = "Delete it. To use it, take the line off."
            kept.findings.append(Finding(grid.name, address(index, lined[0]), what, fix, is_warning=True))
        elif lined:
            what = "This cell is struck out, or part of it is, but the rest of its row is not."
            fix = "Type what now holds, with no line through it. Or strike out the whole row."
            if index == header.row:
                what, fix = "This header is struck out.", "Delete the column, or take the line off."
            kept.findings.append(Finding(grid.name, address(index, lined[0]), what, fix))
        if index != header.row:
            (struck if is_whole else kept).indexes.append(index)
            (struck if is_whole else kept).rows.append(cells)
    return kept, struck
