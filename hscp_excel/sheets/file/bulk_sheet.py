"""A worksheet that takes all its cells at once, several times faster than XlsxWriter's cell by cell.

It leans on XlsxWriter's private names, so only long sheets use it, and a test holds it to the same result.
"""

import datetime
import itertools
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any

from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from hscp_excel.sheets.layout import Plain
from hscp_excel.sheets.placement.placed import ROW_HEIGHT, PlacedSheet


class BulkWorksheet(Worksheet):
    """Not for a sheet with charts, which take their cached values from cells written the usual way."""

    def write_all(self, sheet: PlacedSheet, formats: Sequence[Sequence[Any]]) -> None:
        """`formats` is [column][row]."""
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
        number = _serial(value) if isinstance(value, datetime.date) else value
        return f"{style}><v>{number:.16G}</v></c>"

    def _write_rows(self) -> None:
        self.fh.writelines(self._rows_xml)
        self._rows_xml = []


def _serial(date: datetime.date) -> float:
    moment = date if isinstance(date, datetime.datetime) else datetime.datetime.combine(date, datetime.time())
    return (moment.replace(tzinfo=None) - datetime.datetime(1899, 12, 30)) / datetime.timedelta(days=1)
