"""A revised copy of a workbook keeps all that it was not asked to change."""

import datetime
import re
import shutil
import zipfile
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from hscp_excel.features import replan
from hscp_excel.features.new.create import create_workbook
from hscp_excel.features.new.revised import tables_to_revise, write_revised
from hscp_excel.problem.cells import Grid, cells_from_records
from hscp_excel.problem.schema.choices import SiteType
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.records.table import Row
from hscp_excel.sheets.editing.edited_file import edited_file
from hscp_excel.sheets.editing.edits import whole_sheet
from hscp_excel.sheets.file.saved_book import SavedBook
from hscp_excel.watch import Watch
from tests.books import row, shared, sheets
from tests.sheets.editing.books import saved
from tests.sheets.soundness import assert_sound

PLAIN = cells_from_records(sheets())


def parts(path):
    with zipfile.ZipFile(path) as package:
        return {name: package.read(name) for name in package.namelist()}


def with_areas(book, *names, suffix=".xlsx", **values):
    tables = tables_to_revise(book)
    sites = tables["Sites"]
    typed = ({"Site": name, "Type": SiteType.AREA, **row(**values)} for name in names)
    added = replace(
        sites, rows=[*sites, *(Row(sites.spec, each, notes={"Origin": "list"}) for each in typed)]
    )
    path, notes = write_revised(book.with_name(f"new{suffix}"), book, tables, added)
    assert_sound(path)
    return path, " ".join(notes)


@pytest.mark.filterwarnings("ignore:Sparkline")
def test_all_that_is_the_users_own_is_kept(tmp_path):
    def decorate(workbook):
        sites, own = workbook.get_worksheet_by_name("Sites"), workbook.add_worksheet("Mine")
        workbook.get_worksheet_by_name("Supply").write_formula("C2", "=4*25", None, 100)
        sites.write_comment("A2", "ask first")
        sites.write("A3", "Town", workbook.add_format({"bg_color": "yellow"}))
        own.write_formula("A1", "=COUNTA(Sites!A:A)", None, 3)
        own.insert_textbox("C3", "a box")
        own.add_sparkline("B1", {"range": "A1:A3"})
        chart = workbook.add_chart({"type": "bar"})
        chart.add_series({"values": "=Supply!$C$2:$C$2"})
        workbook.add_chartsheet("Picture").set_chart(chart)

    book = saved(PLAIN, tmp_path / "book.xlsx", decorate)
    path, said = with_areas(book, "Village", population=5)
    before, after = parts(book), parts(path)
    changed = {name for name in before if before[name] != after[name]}
    edited = {"xl/worksheets/sheet2.xml", "xl/worksheets/sheet8.xml"}
    assert changed == {*edited, "xl/styles.xml", "xl/workbook.xml", "[Content_Types].xml"}
    sites = openpyxl.load_workbook(path)["Sites"]
    assert [cell.value for cell in sites[4]] == ["Village", "Affected area", 5, "list"]
    assert sites["A2"].comment.text == "ask first" and sites["A3"].fill.fgColor.rgb == "FFFFFF00"
    assert "Formulas on Mine (A1) depend" in said and b'fullCalcOnLoad="1"' in after["xl/workbook.xml"]


def test_a_result_file_names_the_sheets_that_it_cannot_hold(tmp_path):
    def add_pictures(workbook):
        chart = workbook.add_chart({"type": "bar"})
        chart.add_series({"values": "=Supply!$C$2:$C$2"})
        workbook.add_chartsheet("Graph").set_chart(chart)
        workbook.add_worksheet("Map").insert_textbox("A1", "here")
        workbook.add_worksheet("Spare")

    book = SavedBook(saved(PLAIN, tmp_path / "book.xlsx", add_pictures))
    book.publish([], "check")
    assert len(book.notes) == 1 and "Graph and Map" in book.notes[0]


def test_the_own_work_fault(tmp_path):
    start = Path(shutil.copy(shared("faults/files/own-work/start.xlsx"), tmp_path))
    path, _ = with_areas(start, "Somewhere")
    assert [g for g in read_cells(path) if g.name != "Sites"] == [
        g for g in read_cells(start) if g.name != "Sites"
    ]
    log = SavedBook(Path(shutil.copy(shared("faults/files/own-work/log.xlsx"), tmp_path)))
    saved_as = replan.FEATURE.run(log, Watch(), from_period=2).path
    assert "Dispatch log" in [grid.name for grid in read_cells(saved_as)]


def test_the_templates_table_grows_and_a_folded_column_opens(tmp_path):
    book = create_workbook(tmp_path / "book.xlsm")
    path, said = with_areas(book, "One", "Two", "Three", suffix=".xlsm", delivery_cost=9)
    sites = openpyxl.load_workbook(path)["Sites"]
    table, headers = sites.tables["SitesTable"], [cell.value for cell in sites[1]]
    assert table.ref == table.autoFilter.ref == f"A1:{sites.cell(4, len(headers)).coordinate}"
    assert table.column_names == headers and headers[-1] == "Origin"
    letter = sites.cell(1, headers.index("Delivery cost") + 1).column_letter
    assert openpyxl.load_workbook(book)["Sites"].column_dimensions[letter].hidden
    assert not sites.column_dimensions[letter].hidden
    assert parts(path)["xl/vbaProject.bin"] == parts(book)["xl/vbaProject.bin"] and not said


def test_an_xlsx_is_given_no_macros(tmp_path):
    path, said = with_areas(create_workbook(tmp_path / "book.xlsm"), "One")
    after = parts(path)
    assert "cannot hold macros" in said and "xl/vbaProject.bin" not in after
    assert b"macroEnabled" not in after["[Content_Types].xml"]
    assert b"vbaProject" not in after["xl/_rels/workbook.xml.rels"]


@pytest.mark.parametrize("name", ["=1+1", "007", "A & <B>", "Oil_x0041_", "بلدة", "1-2"])
def test_text_stays_text(tmp_path, name):
    path, said = with_areas(saved(PLAIN, tmp_path / "book.xlsx"), name)
    assert tables_to_revise(path)["Sites"].rows[-1]["Site"] == name and not said


def test_figures_go_under_the_users_headers_in_their_units(tmp_path):
    sites = Grid(
        "Sites",
        [["Our places"], [], ["People (thousands)", "Kind", "Location"], [None, "NGO", "Depot"], ["Total"]],
    )
    cells = [sites if grid.name == "Sites" else grid for grid in PLAIN]
    path, said = with_areas(saved(cells, tmp_path / "book.xlsx"), "Town", population=2500)
    rows = tables_to_revise(path)["Sites"].grid.rows
    assert rows[4:] == [["Total"], [2.5, "Affected area", "Town", "list"]] and not said


def test_a_formula_is_never_written_over(tmp_path):
    def prefill(workbook):
        workbook.get_worksheet_by_name("Sites").write_formula("A4", '=IF(TRUE,"","x")', None, " ")

    book = saved(PLAIN, tmp_path / "book.xlsx", prefill)
    path, said = with_areas(book, "Village")
    assert "Sites!A4 holds a formula" in said and "holds values" in said
    assert tables_to_revise(path)["Sites"].rows[-1]["Site"] == "Village"


@pytest.mark.parametrize("is_1904", [False, True])
def test_a_new_sheet_with_dates_in_a_book_with_prefixes(tmp_path, is_1904):
    book = saved(PLAIN, tmp_path / "book.xlsx", lambda workbook: setattr(workbook, "date_1904", is_1904))
    content = parts(book)
    with zipfile.ZipFile(book, "w") as package:
        for name, part in content.items():
            if "worksheets/" in name or name == "xl/workbook.xml":
                part = re.sub(rb"<(/?)(?=\w)", rb"<\1x:", part).replace(b"xmlns=", b"xmlns:x=")
            package.writestr(name, part)
    log = Grid("Log & notes", [["When", "Done"], [datetime.datetime(2026, 3, 1), True]], hidden=True)
    path, said = with_areas(book, "Village")
    path.write_bytes(edited_file(path.read_bytes(), [whole_sheet(log, header_row=0)], ".xlsx").content)
    assert read_cells(path)[-1] == replace(log, merged=[]) and not said
    assert openpyxl.load_workbook(path)["Sites"]["A4"].value == "Village"
