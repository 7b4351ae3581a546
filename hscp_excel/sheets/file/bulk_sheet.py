"""A worksheet that takes all its cells at once, several times faster than XlsxWriter's cell by cell.

It leans on XlsxWriter's private names, so only long sheets use it, and only once it has been seen to work.
"""

import datetime
import io
import itertools
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from hscp_excel.log import LOGGER
from hscp_excel.sheets.layout import Plain
from hscp_excel.sheets.placement.placed import ROW_HEIGHT, PlacedSheet


class BulkWorksheet(Worksheet):
    """Not for a sheet with charts, which take their cached values from cells written the usual way."""

    _rows_xml: Sequence[str] = ()

    def write_all(self, sheet: PlacedSheet, formats: Sequence[Sequence[Any]]) -> None:
        """`formats` is [column][row]."""
        if _bulk_works():
            self._write_in_bulk(sheet, formats)
        else:
            self._write_one_by_one(sheet, formats)

    def _write_one_by_one(self, sheet: PlacedSheet, formats: Sequence[Sequence[Any]]) -> None:
        for column, looks in enumerate(formats):
            for row, (values, look) in enumerate(zip(sheet.rows, looks, strict=True)):
                value = values[column] if column < len(values) else None
                write = self.write_string if isinstance(value, str) else self.write  # text is never a formula
                write(row, column, value, look)

    def _write_in_bulk(self, sheet: PlacedSheet, formats: Sequence[Sequence[Any]]) -> None:
        self.write_number(len(sheet.rows) - 1, len(sheet.widths) - 1, 0)  # only to record the sheet's extent
        numbers = [str(row + 1) for row in range(len(sheet.rows))]
        heights = (sheet.heights.get(row, ROW_HEIGHT) for row in range(len(sheet.rows)))
        starts = [f'<row r="{n}" ht="{h:g}" customHeight="1">' for n, h in zip(numbers, heights, strict=True)]
        by_column = itertools.chain(
            itertools.zip_longest(*sheet.rows), itertools.repeat([None] * len(numbers))
        )
        columns = [
            self._column(xl_col_to_name(index), numbers, values, looks)
            for index, (looks, values) in enumerate(zip(formats, by_column, strict=False))
        ]
        self._rows_xml = list(map("".join, zip(starts, *columns, itertools.repeat("</row>"))))

    def _column(
        self, letter: str, numbers: list[str], values: Iterable[Plain], looks: Sequence[Any]
    ) -> Iterator[str]:
        rest = lru_cache(maxsize=4096)(self._rest_of_cell)
        return (f'<c r="{letter}{n}"{end}' for n, end in zip(numbers, map(rest, values, looks), strict=True))

    def _rest_of_cell(self, value: Plain, look: Any) -> str:
        style = f' s="{look._get_xf_index()}"' if look else ""
        if value is None:
            return f"{style}/>"
        if isinstance(value, str):
            return f'{style} t="s"><v>{self.str_table._get_shared_string_index(value)}</v></c>'
        number = serial(value, self.date_1904) if isinstance(value, datetime.date) else value
        return f"{style}><v>{number:.16G}</v></c>"

    def _write_rows(self) -> None:
        if not self._rows_xml:
            super()._write_rows()
        self.fh.writelines(self._rows_xml)
        self._rows_xml = ()


@cache
def _bulk_works() -> bool:
    """If a later XlsxWriter renamed what is overridden here, long sheets would be empty with no error."""
    content = io.BytesIO()
    trial = PlacedSheet("Trial", False, False, "", "", rows=[["text", 12345]], widths=[9, 9])
    try:
        with Workbook(content, {"in_memory": True}) as workbook:
            sheet = workbook.add_worksheet(trial.name, BulkWorksheet)
            sheet._write_in_bulk(trial, [[workbook.add_format({"bold": True})], [None]])
        with zipfile.ZipFile(content) as package:
            cells, texts = map(package.read, ("xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"))
        if b"<v>12345</v>" not in cells or b">text<" not in texts:
            raise ValueError("The cells were not written")
    except Exception:
        LOGGER.warning("This XlsxWriter takes long sheets only cell by cell", exc_info=True)
        return False
    return True


def serial(date: datetime.date, from_1904: bool) -> float:
    """The number that Excel keeps for a date."""
    moment = date if isinstance(date, datetime.datetime) else datetime.datetime.combine(date, datetime.time())
    epoch = datetime.datetime(1904, 1, 1) if from_1904 else datetime.datetime(1899, 12, 30)
    return (moment.replace(tzinfo=None) - epoch) / datetime.timedelta(days=1)
