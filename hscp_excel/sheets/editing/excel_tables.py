"""Keeps a sheet's Excel tables in step with its cells. Excel calls a file corrupt where they disagree."""

from openpyxl.utils import range_boundaries

from hscp_excel.reading.records.table import address
from hscp_excel.sheets.editing.edits import SheetEdits
from hscp_excel.sheets.editing.parts import Element, add_child, child, children


def grow(table: Element, edits: SheetEdits, others: list[Element]) -> None:
    """Takes in the rows and columns that were added right beside it, and follows a renamed header."""
    top, left, bottom, right = _box(table)
    columns = child(table, "tableColumns")
    if columns is None or table.getAttribute("headerRowCount") == "0":
        return
    for at, column in enumerate(children(columns, "tableColumn"), left):
        if (top, at) in edits.cells:
            column.setAttribute("name", str(edits.cells[top, at]))
        # minidom would save a line break here as a space.
        column.setAttribute("name", column.getAttribute("name").replace("\n", "_x000a_"))
    if top != edits.header_row:
        return

    def is_free(last_row: int, last_column: int) -> bool:
        return not any(
            t <= last_row and top <= b and first <= last_column and left <= last
            for t, first, b, last in map(_box, others)
        )

    while (name := edits.cells.get((top, right + 1))) and is_free(bottom, right + 1):
        known = children(columns, "tableColumn")
        if str(name).casefold() in {column.getAttribute("name").casefold() for column in known}:
            break
        number = 1 + max(int(column.getAttribute("id")) for column in known)
        add_child(columns, "tableColumn", {"id": str(number), "name": str(name)})
        columns.setAttribute("count", str(len(known) + 1))
        right += 1
    totals = int(table.getAttribute("totalsRowCount") or 0)
    written = {row for row, column in edits.cells if left <= column <= right}
    while not totals and bottom + 1 in written and is_free(bottom + 1, right):
        bottom += 1
    table.setAttribute("ref", f"{address(top, left)}:{address(bottom, right)}")
    if (filtered := child(table, "autoFilter")) is not None:
        filtered.setAttribute("ref", f"{address(top, left)}:{address(bottom - totals, right)}")


def _box(table: Element) -> tuple[int, int, int, int]:
    left, top, right, bottom = (int(edge or 1) - 1 for edge in range_boundaries(table.getAttribute("ref")))
    return top, left, bottom, right
