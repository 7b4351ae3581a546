"""Puts values into a worksheet's XML. Every other character stays as it was."""

import datetime
import re
from collections import defaultdict
from collections.abc import Mapping
from xml.sax.saxutils import escape

from openpyxl.utils import column_index_from_string
from openpyxl.utils.datetime import to_excel

from hscp_excel.problem.cells import Unreadable, Value
from hscp_excel.reading.records.table import address
from hscp_excel.sheets.editing.edits import CannotEdit, CellPosition, SheetEdits
from hscp_excel.sheets.editing.looks import DATE, GENERAL, Looks
from hscp_excel.sheets.editing.references import box_at, overlap
from hscp_excel.sheets.file.long_copy import text_xml
from hscp_excel.sheets.placement.placed import Box

_WIDEST = 60
_TWO_LINES = 30  # points


def _element(name: str) -> re.Pattern[str]:
    """Its groups are the prefix, the attributes and the content."""
    return re.compile(rf"<((?:\w+:)?){name}\b([^>]*?)(?:/>|>(.*?)</\1{name}>)", re.DOTALL)


_DATA, _ROW, CELL, _COLUMNS, _COLUMN, _DIMENSION = map(
    _element, ("sheetData", "row", "c", "cols", "col", "dimension")
)
FORMULA, _MERGED, _FILTER = map(_element, ("f", "mergeCell", "autoFilter"))


def attribute(attributes: str, name: str) -> str:
    found = re.search(rf"""\s{name}\s*=\s*["']([^"']*)""", attributes)
    return found[1] if found else ""


def without(attributes: str, *names: str) -> str:
    return re.sub(rf"""\s(?:{"|".join(names)})\s*=\s*("[^"]*"|'[^']*')""", "", attributes)


class SheetXml:
    def __init__(self, xml: str, edits: SheetEdits, looks: Looks, epoch: datetime.datetime) -> None:
        self.edits, self.looks, self.epoch = edits, looks, epoch
        if not (data := _DATA.search(xml)):
            raise CannotEdit(f"{edits.sheet} is saved in a way that is not understood.")
        self.prefix, self.head, self.tail = data[1], xml[: data.start()], xml[data.end() :]
        self.rows = {int(self._position(row[2])) - 1: row[0] for row in _ROW.finditer(data[3] or "")}
        self.columns = [column[2] for column in _COLUMN.finditer(self.head)]
        self.model = {} if edits.model_row is None else self._cells_of(edits.model_row)
        self.merged = [box_at(attribute(found[2], "ref")) for found in _MERGED.finditer(self.tail)]
        arrays = (f[2] for f in FORMULA.finditer(data[0]) if attribute(f[2], "t") in ("array", "dataTable"))
        self.arrays = [box_at(ref) for array in arrays if ":" in (ref := attribute(array, "ref"))]

    @property
    def obstacles(self) -> list[Box]:
        """What no table may cover. A filter after the custom views' start is theirs, and not the sheet's."""
        filters = _FILTER.finditer(self.tail.partition("customSheetViews")[0])
        return [*self.merged, *self.arrays, *(box_at(attribute(found[2], "ref")) for found in filters)]

    def _position(self, attributes: str) -> str:
        if not (position := attribute(attributes, "r")):
            raise CannotEdit(f"{self.edits.sheet} is saved without the addresses of its cells.")
        return position

    def _cells_of(self, row: int) -> dict[int, str]:
        return {
            column_index_from_string(self._position(cell[2]).rstrip("0123456789")) - 1: cell[0]
            for cell in CELL.finditer(self.rows.get(row, ""))
        }

    def edited(self, formulas: Mapping[CellPosition, tuple[str, bool]]) -> str:
        """`formulas` go where a cell is empty, each with whether it is an array formula."""
        by_row: dict[int, dict[int, Value]] = defaultdict(dict)
        for (row, column), value in sorted(self.edits.cells.items()):
            by_row[row][column] = value
        for row, values in by_row.items():
            self.rows[row] = self._row(row, values)
        for (row, column), (formula, is_array) in formulas.items():
            self._put_formula(row, column, formula, is_array)
        for column in sorted({column for _, column in self.edits.cells}):
            self._show(column)
        p, rows = self.prefix, "".join(self.rows[row] for row in sorted(self.rows))
        columns = "".join(f"<{p}col{column}/>" for column in self.columns)
        # The dimension is optional, and the columns come just before the cells.
        head = _COLUMNS.sub("", _DIMENSION.sub("", self.head)) + f"<{p}cols>{columns}</{p}cols>" * bool(
            columns
        )
        return f"{head}<{p}sheetData>{rows}</{p}sheetData>{self.tail}"

    def _row(self, row: int, values: dict[int, Value]) -> str:
        cells = self._cells_of(row)
        for column, value in values.items():
            place, box = address(row, column), Box(row, column, row, column)
            if FORMULA.search(cells.get(column, "")) or any(overlap(box, array) for array in self.arrays):
                raise CannotEdit(f"{self.edits.sheet}!{place} holds a formula.")
            if value is not None and any(overlap(box, m) and m[:2] != box[:2] for m in self.merged):
                raise CannotEdit(f"{self.edits.sheet}!{place} is merged with another cell.")
            cells[column] = self._cell(place, value, self._style(row, column, cells))
        return self._row_of(row, cells)

    def _put_formula(self, row: int, column: int, formula: str, is_array: bool) -> None:
        cells, p, place = self._cells_of(row), self.prefix, address(row, column)
        if not ((old := CELL.match(cells.get(column, ""))) and old[3]):
            kind = f' t="array" ref="{place}"' * is_array
            style, content = self._style(row, column, cells), f"<{p}f{kind}>{escape(formula)}</{p}f>"
            cells[column] = f'<{p}c r="{place}" s="{style}">{content}</{p}c>'
            self.rows[row] = self._row_of(row, cells)

    def _row_of(self, row: int, cells: dict[int, str]) -> str:
        old = _ROW.match(self.rows.get(row, ""))
        attributes = without(old[2], "spans") if old else f' r="{row + 1}"{self._height()}'
        p = self.prefix
        return f"<{p}row{attributes}>{''.join(cells[column] for column in sorted(cells))}</{p}row>"

    def _height(self) -> str:
        """For a new row. Where records have set heights their text wraps, so it gets two lines at least."""
        model = _ROW.match(self.rows.get(self.edits.model_row or -1, ""))
        if not model or attribute(model[2], "customHeight") not in ("1", "true"):
            return ""
        return f' ht="{max(_TWO_LINES, float(attribute(model[2], "ht") or 0)):g}" customHeight="1"'

    def _style(self, row: int, column: int, cells: dict[int, str]) -> str:
        def style_of(cell: str) -> str:
            return attribute(cell.partition(">")[0], "s") or "0"

        if column in cells:
            return style_of(cells[column])
        if row == self.edits.header_row:
            # A header's number format may show its unit, which is not the new column's.
            left = max((at for at in cells if at < column), default=None)
            return self.looks.variant("0" if left is None else style_of(cells[left]), GENERAL, True)
        if column in self.model:
            return style_of(self.model[column])
        at = self._column_at(column)
        return "0" if at is None else attribute(self.columns[at], "style") or "0"

    def _cell(self, place: str, value: Value, style: str) -> str:
        p, kind = self.prefix, ""
        if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
            value, style = to_excel(value, self.epoch), self.looks.variant(style, DATE)
        if value is None:
            content = ""
        elif isinstance(value, str):
            text = text_xml(value).replace("<t", f"<{p}t", 1).replace("</t>", f"</{p}t>")
            kind, content = "inlineStr", f"<{p}is>{text}</{p}is>"
        elif isinstance(value, Unreadable):
            kind, content = "e", f"<{p}v>#N/A</{p}v>"
        else:
            assert isinstance(value, int | float)
            number = int(value) if value == int(value) else float(value)
            kind, content = "b" * isinstance(value, bool), f"<{p}v>{number!r}</{p}v>"
        typed = f' t="{kind}"' * bool(kind)
        return f'<{p}c r="{place}" s="{style}"{typed}>{content}</{p}c>'

    def _column_at(self, column: int) -> int | None:
        spans = ((int(attribute(text, "min")), int(attribute(text, "max"))) for text in self.columns)
        return next((at for at, (first, last) in enumerate(spans) if first <= column + 1 <= last), None)

    def _show(self, column: int) -> None:
        """Unfolds a column that is written in, and makes a new one wide enough."""
        at, number = self._column_at(column), column + 1
        if at is None and (self.edits.header_row, column) in self.edits.cells:
            texts = (value for (_, place), value in self.edits.cells.items() if place == column)
            width = min(_WIDEST, max(len(text) for text in texts if isinstance(text, str)) + 5)
            self.columns.append(f' min="{number}" max="{number}" width="{width}" customWidth="1"')
        elif at is not None and attribute(old := self.columns[at], "hidden") in ("1", "true"):
            first, last, rest = (
                int(attribute(old, "min")),
                int(attribute(old, "max")),
                without(old, "min", "max"),
            )
            shown = rest if float(attribute(rest, "width") or 0) else without(rest, "width") + ' width="14"'
            pieces = (
                (first, column, rest),
                (number, number, without(shown, "hidden")),
                (number + 1, last, rest),
            )
            self.columns[at : at + 1] = [f' min="{a}" max="{b}"{more}' for a, b, more in pieces if a <= b]
        self.columns.sort(key=lambda text: int(attribute(text, "min")))
