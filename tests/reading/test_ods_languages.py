"""An .ods holds each number as its author's language shows it."""

import io
import zipfile

import pytest

from hscp_excel.reading.formats.ods import read_ods
from hscp_excel.reading.formats.shown_numbers import shown_beside


@pytest.mark.parametrize(
    ("number", "shown", "label"),
    [
        (0.4, "0\u066b4", ""),
        (-1234.5, "\u061c-١\u066c٢٣٤\u066b٥", ""),
        (-7.5, "\u200e−۷\u066b۵", ""),
        (1234.5, "1\u202f234·5", ""),
        (2.5, "2\u066b5 t", "t"),
    ],
)
def test_separators_are_no_unit(number, shown, label):
    cell = f'<table:table-cell office:value-type="float" office:value="{number}"><text:p>{shown}</text:p>'
    content = f"<table:table><table:table-row>{cell}</table:table-cell></table:table-row></table:table>"
    with zipfile.ZipFile(io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", content)
        ((value,),) = read_ods(archive)[0].rows
    assert value == number and shown_beside(getattr(value, "code", ""))[0] == label
