"""Each kind of saved file, and the files that must be refused."""

import csv
import io
import subprocess
import sys
import zipfile

import openpyxl
import pytest
import xlsxwriter
from msoffcrypto.format.ooxml import OOXMLFile
from openpyxl.chart import BarChart, Reference

from hscp_excel.errors import InputError
from hscp_excel.features.new.create import write_workbook
from hscp_excel.problem.cells import Unreadable
from hscp_excel.problem.schema import maximums
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem
from tests.programs import program
from tests.reading.operation import assert_same, cells_of, clean, read, typed


def workbook(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book, path):
    book.save(path)
    return path


def problem_in(path):
    return read_problem(read_cells(path))


def refusal_of(path):
    with pytest.raises(InputError) as raised:
        problem_in(path)
    return str(raised.value)


def lived_in():
    """The clean workbook after a week in an office."""
    book = workbook(typed(Sites_D5=101, Demand_A3=None, Demand_A4=None))
    book["Sites"]["D5"].number_format = "00000"
    book["Vehicles"]["D2"].number_format = "0%"
    book["Routes"]["D3"].number_format = '"$"#,##0'
    demand = book["Demand"]
    demand.merge_cells("A2:A4")
    demand["D2"].comment = openpyxl.comments.Comment("ask again", "Logistics")
    demand.row_dimensions[3].hidden = demand.column_dimensions["C"].hidden = True
    demand.auto_filter.ref = "A1:D7"
    demand["ZZ60000"].number_format = "0.00"
    book["Handling"].sheet_state = "hidden"
    chart = BarChart()
    chart.add_data(Reference(demand, min_col=4, min_row=2, max_row=7))
    book.create_chartsheet("Chart").add_chart(chart)
    own = book.create_sheet("Working")
    own.append(["=1/0", "=2+3", '=""', True])
    return book


@pytest.fixture(scope="module")
def from_libreoffice(tmp_path_factory):
    folder = tmp_path_factory.mktemp("libreoffice")
    source = saved(lived_in(), folder / "book.xlsx")
    office = [program("soffice"), f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless"]
    for kind in ("xlsx", "xls", "ods"):
        subprocess.run(
            [*office, "--convert-to", kind, "--outdir", folder / "out", source], check=True, timeout=300
        )
    return folder / "out"


def test_hidden_rows_merges_charts_and_a_huge_used_range(tmp_path):
    assert_same(problem_in(saved(lived_in(), tmp_path / "book.xlsx")))


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_saved_by_libreoffice(from_libreoffice, kind):
    cells = read_cells(from_libreoffice / f"book.{kind}")
    assert_same(read_problem(cells))
    grids = {grid.name: grid for grid in cells}
    assert grids["Working"].rows[0] == [Unreadable("#DIV/0!"), 5, None, True]
    assert [name for name, grid in grids.items() if grid.hidden] == ["Handling"]


def test_the_macro_template(tmp_path):
    assert_same(problem_in(write_workbook(tmp_path / "book.xlsm", cells_of(clean()))))


def test_a_workbook_under_the_wrong_suffix(tmp_path):
    assert_same(problem_in(saved(workbook(clean()), tmp_path / "book.xls")))


def test_dates_counted_from_1904(tmp_path):
    book = workbook(clean())
    book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    assert_same(problem_in(saved(book, tmp_path / "book.xlsx")))


def test_a_formula_with_no_saved_result(tmp_path):
    path = saved(workbook(typed(Demand_D2="=50*2")), tmp_path / "book.xlsx")
    assert refusal_of(path).startswith("Demand!D2: This formula has no saved result.")


def test_the_zero_stored_for_an_uncalculated_formula_is_not_believed(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_formula("A1", "=50*2")
        sheet.write_formula("B1", "=50*2", None, 100)
        sheet.write_number("C1", 0)
    assert read_cells(tmp_path / "book.xlsx")[0].rows == [[Unreadable("=50*2", True), 100, 0]]


def csv_folder(folder, sheets, encoding="utf-8", separator=","):
    def shown(cell):
        return str(cell).replace(".", ",") if isinstance(cell, float) and separator == ";" else cell

    for name, rows in sheets.items():
        with (folder / f"{name}.csv").open("w", encoding=encoding, newline="") as file:
            csv.writer(file, delimiter=separator).writerows([map(shown, row) for row in rows])
    return folder


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_folder_of_csv_files(tmp_path, encoding, separator):
    sheets = typed(Handling_C2=1.125)  # alone in its column, so the other files settle it
    assert_same(problem_in(csv_folder(tmp_path, sheets, encoding, separator)), read(sheets))


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Чернігів", "cp1251"),
        ("المواسط", "cp1256"),
        ("Łódź", "cp1250"),
        ("Şanlıurfa", "cp1254"),
        ("Côte", "cp1252"),
    ],
)
def test_a_code_page_is_recognised_and_named(tmp_path, name, encoding):
    sheets = {n: [[name if c == "Béloha" else c for c in row] for row in rows] for n, rows in clean().items()}
    problem = problem_in(csv_folder(tmp_path, sheets, encoding))
    assert problem.sites[3].name == name
    assert f"Windows-{encoding[2:]}" in problem.warnings[0].what


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Site,Item,Quantity\nMain store,Rice,1,200\n", "Stock!D2: This row has more fields than the header"),
        ('Site,Item,Quantity\n"Main store,Rice,1\n', "Stock!A2: This row cannot be read"),
    ],
)
def test_a_broken_csv_row_is_refused(tmp_path, text, message):
    (csv_folder(tmp_path, clean()) / "Stock.csv").write_text(text)
    assert refusal_of(tmp_path).startswith(message)


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, chunks in parts.items():
            with archive.open(name, "w") as part:
                for chunk in [chunks] if isinstance(chunks, bytes) else chunks:
                    part.write(chunk)
    return content.getvalue()


def good_bytes():
    content = io.BytesIO()
    workbook(clean()).save(content)
    return content.getvalue()


def encrypted():
    content = io.BytesIO()
    OOXMLFile(io.BytesIO(good_bytes())).encrypt("secret", content)
    return content.getvalue()


def with_sheet(*chunks):
    archive = zipfile.ZipFile(io.BytesIO(good_bytes()))
    parts = {name: archive.read(name) for name in archive.namelist()}
    return zipped({**parts, "xl/worksheets/sheet8.xml": chunks})


def ods(rows):
    content = f'<office:document><table:table table:name="Demand">{rows}</table:table></office:document>'
    kind = b"application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": b"<m/>", "content.xml": content.encode()})


def ods_rows(rows, columns, cell='office:value-type="float" office:value="1"'):
    cells = f'<table:table-cell table:number-columns-repeated="{columns}" {cell}/>'
    return f'<table:table-row table:number-rows-repeated="{rows}">{cells}</table:table-row>'


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.xlsx", lambda: b"", "is empty"),
        ("a.xlsx", lambda: good_bytes()[:3000], "is damaged or cut short"),
        ("a.xlsx", lambda: with_sheet(b"<worksheet><sheetData><row>"), "is damaged or cut short"),
        ("a.xlsx", lambda: with_sheet(b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'), "is damaged"),
        ("a.xls", lambda: b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "is damaged or cut short"),
        ("a.xlsx", encrypted, "is encrypted with a password"),
        ("a.xlsx", lambda: b"%PDF-1.7", "is not a workbook"),
        ("a.xls", lambda: b"<html><table>", "is not a workbook"),
        ("a.xlsx", lambda: zipped({"word/document.xml": b"<a/>"}), "is not a workbook"),
        ("a.xlsb", lambda: zipped({"xl/workbook.bin": b"0"}), "is damaged or cut short"),
        (
            "~$a.xlsx",
            lambda: bytes(165),
            'is the lock file kept beside an open workbook, not the workbook. Choose "a.x',
        ),
        ("a.csv", lambda: b"Site,Type", "is one table, not a workbook"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_not_a_readable_workbook(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content())
    assert message in refusal_of(tmp_path / name)


def test_a_missing_file_and_an_empty_folder(tmp_path):
    assert "There is no file" in refusal_of(tmp_path / "a.xlsx")
    assert "holds no CSV files" in refusal_of(tmp_path)


def test_a_million_empty_ods_rows_cost_nothing(tmp_path):
    (tmp_path / "a.ods").write_bytes(ods(ods_rows(1, 2) + ods_rows(1_048_575, 16_384, "")))
    assert read_cells(tmp_path / "a.ods")[0].rows == [[1, 1]]


def sheet_of(row, times):
    return with_sheet(b"<worksheet><sheetData>", *[row * 1000] * (times // 1000), b"</sheetData></worksheet>")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="caps on memory and processor time need Linux")
@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        (
            "a.xlsx",
            lambda: with_sheet(*[b" " * 10**6] * (maximums.MAX_UNPACKED_BYTES // 10**6)),
            "MB unpacked",
        ),
        ("a.xlsx", lambda: sheet_of(b"<row><c><v>1</v></c></row>", maximums.MAX_ROWS + 1000), "filled rows"),
        (
            "a.xlsx",
            lambda: sheet_of(b'<row><c r="XFD1"><v>1</v></c></row>', 100_000),
            "cells, which is the limit",
        ),
        ("a.ods", lambda: ods(ods_rows(1_000_000, 4)), "filled rows"),
        ("a.ods", lambda: ods(ods_rows(100_000, 16_000)), "cells, which is the limit"),
        ("Demand.csv", lambda: b"a,b\n" * (maximums.MAX_ROWS + 1), "filled rows"),
    ],
    ids=["unpacked size", "rows", "wide rows", "repeated rows", "repeated cells", "csv rows"],
)
def test_input_past_a_limit_exits_2_within_a_gigabyte_and_twenty_seconds(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content())
    book = tmp_path if name.endswith(".csv") else tmp_path / name
    capped = 'ulimit -v 1000000 -t 20; OPENBLAS_NUM_THREADS=1 exec "$0" -m hscp_excel check "$1"'
    run = subprocess.run(["bash", "-c", capped, sys.executable, book], capture_output=True, text=True)
    assert (run.returncode, message in run.stderr) == (2, True), run.stderr
