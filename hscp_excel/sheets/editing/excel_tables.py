"""Keeps a sheet's Excel tables in step with its cells. Excel calls a file corrupt where they disagree."""

from collections.abc import Iterator, Sequence

from hscp_excel.reading.parsing.text import listed
from hscp_excel.reading.records.table import address
from hscp_excel.sheets.editing.edits import CannotEdit, CellPosition, SheetEdits
from hscp_excel.sheets.editing.package_parts import Element, Parts, add_child, child, children
from hscp_excel.sheets.editing.references import box_at, bracketed, column_key, moved, overlap
from hscp_excel.sheets.placement.placed import Box


class ExcelTable:
    def __init__(self, parts: Parts, part: str, sheet: str) -> None:
        self._parts, self._part, self.sheet = parts, part, sheet
        self._root = root = parts.read(part)
        self.name: str = root.getAttribute("displayName") or root.getAttribute("name")
        self.box = self._before = box_at(root.getAttribute("ref"))
        self._headers = int(root.getAttribute("headerRowCount") or 1)
        self._totals = int(root.getAttribute("totalsRowCount") or 0)
        links = parts.package.links_of(part).values()
        self._query = next((link.part for link in links if link.kind == "querytable"), None)

    @property
    def _columns(self) -> list[Element]:
        return children(child(self._root, "tableColumns"), "tableColumn")

    @property
    def formulas(self) -> list[Element]:
        kinds = ("calculatedColumnFormula", "totalsRowFormula")
        return [found for column in self._columns for kind in kinds for found in children(column, kind)]

    def save(self) -> None:
        for column in self._columns:  # minidom would save a line break here as a space
            column.setAttribute("name", column.getAttribute("name").replace("\n", "_x000a_"))
        self._parts.root(self._part)

    def rename(self, edits: SheetEdits) -> dict[str, str]:
        """Follows the headers that are written over. Returns the new names, by the keys of the old."""
        names = {}
        for at, column in enumerate(self._columns if self._headers else (), self.box.left):
            if (name := edits.cells.get((self.box.top, at))) is not None:
                names[column_key(column.getAttribute("name"))] = str(name)
                column.setAttribute("name", str(name))
        if names and len(set(self._keys())) < len(self._columns):
            raise CannotEdit(f"The table {self.name} on {self.sheet} would have two columns of one name.")
        return names

    def _keys(self) -> list[str]:
        return [column_key(column.getAttribute("name")) for column in self._columns]

    def grow(self, edits: SheetEdits, obstacles: Sequence[Box]) -> None:
        """Takes in the rows and columns that were added right beside it, as far as nothing is in the way."""
        if not self._takes(edits):
            return

        def took(grown: Box) -> bool:
            if not any(overlap(grown, obstacle) for obstacle in obstacles):
                self.box = grown
            return self.box == grown

        while name := edits.cells.get((self.box.top, self.box.right + 1)):
            if column_key(str(name)) in self._keys() or not took(self.box._replace(right=self.box.right + 1)):
                break
            self._add_column(str(name))
        written = self._rows_written(edits)
        while not self._totals and self.box.bottom + 1 in written:
            if not took(self.box._replace(bottom=self.box.bottom + 1)):
                break
        top, left, bottom, right = self.box
        self._root.setAttribute("ref", f"{address(top, left)}:{address(bottom, right)}")
        if (filtered := child(self._root, "autoFilter")) is not None:
            filtered.setAttribute("ref", f"{address(top, left)}:{address(bottom - self._totals, right)}")

    def _takes(self, edits: SheetEdits) -> bool:
        return bool(self._headers) and self.box.top == edits.header_row

    def _rows_written(self, edits: SheetEdits) -> set[int]:
        return {row for row, column in edits.cells if self.box.left <= column <= self.box.right}

    def _add_column(self, name: str) -> None:
        columns, number = children(self._root, "tableColumns")[0], str(_next_id(self._columns))
        column = add_child(columns, "tableColumn", {"id": number, "name": name})
        columns.setAttribute("count", str(len(self._columns)))
        if self._columns[0].hasAttribute("uniqueName"):
            column.setAttribute("uniqueName", number)
        refresh = child(self._parts.root(self._query), "queryTableRefresh") if self._query else None
        if refresh is not None:  # every column needs a field there, even one that the query does not fill
            fields = children(refresh, "queryTableFields")[0]
            known = children(fields, "queryTableField")
            field = max(_next_id(known), int(refresh.getAttribute("nextId") or 1))
            add_child(
                fields, "queryTableField", {"id": str(field), "dataBound": "0", "tableColumnId": number}
            )
            fields.setAttribute("count", str(len(known) + 1))
            refresh.setAttribute("nextId", str(field + 1))
            unbound = int(refresh.getAttribute("unboundColumnsRight") or 0)
            refresh.setAttribute("unboundColumnsRight", str(unbound + 1))
            column.setAttribute("queryTableFieldId", str(field))

    def _calculated(self) -> Iterator[tuple[int, Element]]:
        for at, column in enumerate(self._columns, self.box.left):
            if (formula := child(column, "calculatedColumnFormula")) is not None and formula.firstChild:
                yield at, formula

    def new_formulas(self, edits: SheetEdits) -> dict[CellPosition, tuple[str, bool]]:
        """For calculated columns in the new rows, each with whether it is an array formula."""
        first = self.box.top + self._headers  # the row that a column's formula is stored for
        return {
            (row, at): (moved(f.firstChild.data, row - first, 0), f.getAttribute("array") in ("1", "true"))
            for at, f in self._calculated()
            for row in range(self._before.bottom + 1, self.box.bottom + 1)
            if edits.cells.get((row, at)) is None
        }

    def warnings(self, edits: SheetEdits) -> Iterator[str]:
        written = self._rows_written(edits) if self._takes(edits) else set()
        if outside := [row for row in written if row > self.box.bottom]:
            why = "its total row is" if self._totals else "something, such as a remark or merged cells, is"
            names = [formula.parentNode.getAttribute("name") for _, formula in self._calculated()]
            yield (
                f"On {self.sheet}, the new rows from row {min(outside) + 1} are below the table {self.name}, "
                f"because {why} in the way. HSCP reads them, but formulas that use the table leave them out"
                + f", and they have no formula under {listed(names)}" * bool(names)
                + ". Move them into the table if you need that."
            )
        if self._query and any(self.box.top < row <= self.box.bottom for row in written):
            yield (
                f"The table {self.name} on {self.sheet} is filled by a query, so Refresh in Excel will undo "
                "the changes to its rows. Make them in the query's source too."
            )

    @property
    def size(self) -> str:
        """Stands for a sheet that changes when the table gains rows, even where their cells are blank."""
        return f"[{self.name}]"

    @property
    def has_new_rows(self) -> bool:
        return self.box.bottom > self._before.bottom

    def areas(self, columns: str, seen_from: Box) -> Iterator[tuple[str, Box]]:
        """What a reference such as `[[#This Row],[Size]]` covers."""
        (parts, wanted), keys, box = bracketed(columns), self._keys(), self.box
        if wanted and set(wanted) <= set(keys):
            places = [box.left + keys.index(key) for key in wanted]
            box = box._replace(left=min(places), right=max(places))
        rows = {
            "#headers": (box.top, box.top),
            "#data": (box.top + self._headers, box.bottom - self._totals),
            "#totals": (box.bottom, box.bottom),
            "#this row": (seen_from.top, seen_from.bottom),
        }
        for part in parts or ("#data",):
            top, bottom = rows.get(part, (box.top, box.bottom))
            yield self.sheet, box._replace(top=top, bottom=bottom)
            if part in ("#data", "#all"):
                yield self.size, Box(0, 0, 0, 0)


def _next_id(elements: Sequence[Element]) -> int:
    return 1 + max((int(element.getAttribute("id")) for element in elements), default=0)
