"""A user's own long sheet, copied a row at a time. XlsxWriter would hold some 200 bytes for every cell.

It leans on XlsxWriter's private names, so only long sheets use it, and only once it has been seen to work.
"""

import io
import math
import re
import zipfile
from collections.abc import Callable
from functools import cache
from typing import Any
from xml.sax.saxutils import escape

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from hscp_excel.log import LOGGER
from hscp_excel.problem.cells import Grid

LONG_COPY = 200_000  # cells
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


def is_long(grid: Grid) -> bool:
    return sum(map(len, grid.rows)) > LONG_COPY and _copy_works()


def text_xml(text: str) -> str:
    escaped = _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(text))
    return f'<t xml:space="preserve">{escaped}</t>' if text != text.strip() else f"<t>{escaped}</t>"


class LongCopy(Worksheet):
    def copy_later(self, grid: Grid, copy_cell: Callable[[int, int], None]) -> None:
        """`copy_cell` writes one cell in the usual way, and is called for all but plain numbers and text."""
        self._grid, self._copy_cell = grid, copy_cell
        self._letters = [xl_col_to_name(column) for column in range(max(map(len, grid.rows)))]
        self._check_dimensions(0, 0)
        self._check_dimensions(len(grid.rows) - 1, len(self._letters) - 1)

    def write_string(self, row: int, column: int, text: str, look: Any = None) -> None:
        """The shared strings are closed by the time that the rows are written."""
        style = f' s="{look._get_xf_index()}"' if look else ""
        place = f"{self._letters[column]}{row + 1}"
        self.fh.write(f'<c r="{place}"{style} t="inlineStr"><is>{text_xml(text[: self.xls_strmax])}</is></c>')

    def _write_rows(self) -> None:
        write, struck = self.fh.write, {row for row, _ in self._grid.struck}
        for row, values in enumerate(self._grid.rows):
            if not values:
                continue
            number, is_plain = str(row + 1), row not in struck
            write(f'<row r="{number}">')
            for column, value in enumerate(values):
                if is_plain and (type(value) is int or (type(value) is float and math.isfinite(value))):
                    write(f'<c r="{self._letters[column]}{number}"><v>{value!r}</v></c>')
                elif is_plain and type(value) is str:
                    self.write_string(row, column, value)
                elif value is not None:
                    self.table.pop(row, None)  # the blanks of a merged range
                    self._copy_cell(row, column)
                    for cell in self.table.pop(row, {}).values():
                        self._write_cell(row, column, cell)
            write("</row>")


@cache
def _copy_works() -> bool:
    """If a later XlsxWriter renamed what is overridden here, the copy would be empty with no error."""
    content = io.BytesIO()
    try:
        with Workbook(content, {"in_memory": True}) as workbook:
            sheet, bold = workbook.add_worksheet("Trial", LongCopy), workbook.add_format({"bold": True})

            def copy_cell(row: int, column: int) -> None:
                if row:
                    sheet.write_string(row, column, "text", bold)
                else:
                    sheet.write_boolean(row, column, True)

            sheet.copy_later(Grid("Trial", [[12345, True], ["text"]], struck={(1, 0)}), copy_cell)
        with zipfile.ZipFile(content) as package:
            cells = package.read("xl/worksheets/sheet1.xml")
        if not all(cell in cells for cell in (b"<v>12345</v>", b't="b"', b">text<")):
            raise ValueError("The cells were not written")
    except Exception:
        LOGGER.warning("This XlsxWriter copies long sheets only cell by cell", exc_info=True)
        return False
    return True
