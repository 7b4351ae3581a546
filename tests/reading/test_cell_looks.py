"""Number formats and strike-through reach the reader from every kind of file, and stay in a copy."""

import subprocess

import pytest
import xlsxwriter

from hscp_excel.features.new.create import write_workbook
from hscp_excel.problem.cells import Formatted
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.formats.shown_numbers import shown_beside
from tests.programs import program


@pytest.mark.parametrize(
    ("code", "shown"),
    [
        ('0.0" MT"', ("MT", 1)),
        (r"#,##0\ \k\g;[Red]-#,##0", ("kg", 1)),
        ("[$€-40C] #,##0.00", ("€", 1)),
        ('_("$"* #,##0_);_("$"* (#,##0);_("$"* "-"_);_(@_)', ("$", 1)),
        ('General" m3"', ("m3", 1)),
        ('0.0,"k"', ("k", 0.001)),
        ("0%", ("%", 100)),
        ('[>999999]0,,"M";[>999]0,"k";0', ("", 1)),
        *(
            (code, ("", 1))
            for code in ("General", "#,##0.00_);(#,##0.00)", "0.00E+00", "# ?/?", "@", "[$-409]0")
        ),
    ],
)
def test_what_a_format_shows(code, shown):
    assert shown_beside(code) == shown


def dressed_book(path):
    with xlsxwriter.Workbook(path) as book:
        sheet, struck = book.add_worksheet("Stock"), book.add_format({"font_strikeout": True})
        sheet.write_row(0, 0, ["Item", "Site", "Quantity"])
        sheet.write_row(1, 0, ["Rice", "Port"])
        sheet.write(1, 2, 5.5, book.add_format({"num_format": '0.0" MT"'}))
        sheet.write_row(2, 0, ["Oil", "Port", 7], struck)
        sheet.write_row(3, 0, ["Salt", "Port"])
        sheet.write_rich_string(3, 2, struck, "500", " 300")
        sheet.write_row(4, 0, ["Soap", "Port"])
        sheet.write(4, 2, 1200, book.add_format({"num_format": "#,##0.00"}))
    return path


def labels(grid):
    cells = ((r, c, value) for r, row in enumerate(grid.rows) for c, value in enumerate(row))
    return [(r, c, v, shown_beside(v.code)[0]) for r, c, v in cells if isinstance(v, Formatted)]


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["xlsx", "ods", "xls"])
def test_looks_in_saved_files(tmp_path, suffix):
    path = dressed_book(tmp_path / "book.xlsx")
    if suffix != "xlsx":
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        command = [
            program("soffice"),
            profile,
            "--headless",
            "--convert-to",
            suffix,
            "--outdir",
            tmp_path,
            path,
        ]
        subprocess.run(command, check=True, capture_output=True)
    (grid,) = read_cells(path.with_suffix(f".{suffix}"))
    assert labels(grid) == [(1, 2, 5.5, "MT")]
    assert grid.struck == {(2, 0), (2, 1), (2, 2), (3, 2)}


def test_looks_in_a_copy(tmp_path):
    copy = write_workbook(tmp_path / "copy.xlsx", read_cells(dressed_book(tmp_path / "book.xlsx")))
    grid = next(grid for grid in read_cells(copy) if grid.name == "Stock")
    assert labels(grid) == [(1, 2, 5.5, "MT")]
    assert grid.struck == {(2, 0), (2, 1), (2, 2), (3, 2)}
