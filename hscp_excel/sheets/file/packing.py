"""Makes the bytes of a workbook, so that whoever saves them meets a full disk as one plain OSError."""

import contextlib
import io
import re
import tempfile
from collections.abc import Callable
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from hscp_excel.folders import temporary_folder
from hscp_excel.problem.cells import Cells
from hscp_excel.sheets.file.atomic import clear_stale
from hscp_excel.sheets.file.long_copy import is_long, text_xml

_SCRATCH = ".hscp-copy-"
_OVERLAP = re.compile(r"_x[0-9A-Fa-f]{4}(?:_x[0-9A-Fa-f]{4}_|[\x00-\x08\x0b-\x1f])")


class _Workbook(xlsxwriter.Workbook):
    def _prepare_sst_string_data(self) -> None:
        """XlsxWriter escapes only the first of two escapes that share a bar, as in `_x0041_x0042_`."""
        super()._prepare_sst_string_data()
        for number, text in enumerate(self.str_table.string_array):
            if "_x" in text and _OVERLAP.search(text):
                # As a reference, a bar is out of XlsxWriter's sight and is not escaped again.
                self.str_table.string_array[number] = f"<r>{text_xml(text).replace('_', '&#95;')}</r>"
                self.str_table.rich_string_indices.add(number)


def packed(fill: Callable[[Any], object], cells: Cells) -> bytes:
    """`fill` writes the sheets, with a copy of `cells`. A long one goes by way of the temporary folder."""
    content = io.BytesIO()
    with contextlib.ExitStack() as stack:
        options: dict[str, Any] = {"in_memory": True}
        if any(map(is_long, cells)):
            clear_stale(temporary_folder(), f"{_SCRATCH}{'?' * 8}")
            folder = tempfile.TemporaryDirectory(prefix=_SCRATCH, ignore_cleanup_errors=True)
            options = {"tmpdir": stack.enter_context(folder)}
        workbook = _Workbook(content, options)
        fill(workbook)
        try:
            workbook.close()
        except FileCreateError as error:
            raise error.args[0] from None
    return content.getvalue()
