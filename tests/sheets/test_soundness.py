"""Each kind of workbook that HSCP writes is one that Excel opens with no repair, as far as can be told here.

The tests in editing/ check each edited workbook likewise.
"""

import shutil
from pathlib import Path

import pytest

from hscp_excel.apps.cli import main
from hscp_excel.features.new.create import create_workbook
from hscp_excel.problem.cells import Grid
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem
from hscp_excel.sheets.file import long_copy
from hscp_excel.sheets.file.packing import packed
from hscp_excel.sheets.file.saved_book import write_results
from hscp_excel.sheets.file.sheet_writer import write_sheets
from hscp_excel.sheets.results import plan_sheets
from hscp_excel.sheets.saved_plan import read_plan
from tests.sheets.editing.books import as_table, rewritten, saved, with_query
from tests.sheets.editing.test_editing import PLAIN
from tests.sheets.soundness import assert_sound, faults_of

FIXTURES = Path(__file__).parents[1] / "fixtures"
CHAIN = '<Relationship Id="c" Type="x/calcChain" Target="chain.xml"/>'
DAMAGE = {
    "not XML": {"</sheetData>": ""},
    "elements out of order": {"(<sheets>.*</sheets>)(.*)(<calcPr[^>]*>)": r"\3\1\2"},
    "wrong count": {'<tableColumns count="2"': '<tableColumns count="3"'},
    "no content type": {'<Override PartName="/xl/tables[^>]*>': ""},
    "content type but is missing": {'PartName="/xl/theme/theme1': 'PartName="/xl/theme/theme2'},
    "linked but missing": {r"\.\./tables/table1": "../tables/table2"},
    "no relationship": {'<tablePart r:id="rId1"': '<tablePart r:id="rId7"'},
    "relationship twice": {'Id="rId2"': 'Id="rId1"'},
    "does not suit its name": {"spreadsheetml.sheet.main": "macroEnabled.main"},
    "sheet twice": {'<sheet name="Items"': '<sheet name="SITES"'},
    "no name for a sheet": {'<sheet name="Items"': '<sheet name="a/b"'},
    "name twice": {'<definedName name="Fleet"': '<definedName name="own"'},
    "calcChain": {'<Relationship [^>]*"styles.xml"/>': rf"\g<0>{CHAIN}"},
    "no column of Own": {r"Own\[Site\]": "Own[Place]"},
    "rows are out of order": {'<row r="1"': '<row r="9"'},
    "cells are out of order": {'<c r="A2"': '<c r="Z2"'},
    "no such style": {'<c r="A2"': '<c r="A2" s="99"'},
    "no such string": {'t="s"><v>0<': 't="s"><v>999<'},
    "not a number": {"<v>100<": "<v>nan<"},
    "covers merged cells": {'"D5:E5"': '"B3:E5"'},
    "merged cells overlap": {'"D7:E7"': '"E5:E7"'},
    "does not fit": {'ref="A1:B3"': 'ref="A1:C3"'},
    "its cells hold": {'name="Type"': 'name="Kind"'},
    "column twice": {'name="Type"': 'name="site"'},
    "filter has another range": {'<autoFilter ref="A1:B3"': '<autoFilter ref="A1:B2"'},
    "fields are not": {' queryTableFieldId="6"': ""},
    "next id": {'nextId="9"': 'nextId="6"'},
    "unbound": {'nextId="9"': 'nextId="9" unboundColumnsRight="1"'},
}


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    def more(workbook):
        as_table(workbook, PLAIN, "Sites")
        workbook.define_name("Fleet", "=Own[Site]")
        for cells in ("D5:E5", "D7:E7"):
            workbook.get_worksheet_by_name("Sites").merge_range(cells, "")

    path = with_query(saved(PLAIN, tmp_path_factory.mktemp("sound") / "book.xlsx", more))
    assert_sound(path)
    return path


@pytest.mark.parametrize("fault", DAMAGE)
def test_each_kind_of_damage_is_seen(whole, tmp_path, fault):
    chain = {"xl/chain.xml": '<calcChain><c r="A1" i="1"/></calcChain>'} if fault == "calcChain" else {}
    kind = {"</Types>": '<Override PartName="/xl/chain.xml" ContentType="x"/></Types>'} if chain else {}
    damaged = rewritten(Path(shutil.copy(whole, tmp_path)), DAMAGE[fault] | kind, chain)
    assert fault in " ".join(faults_of(damaged))


@pytest.mark.parametrize(("name", "example"), [("blank.xlsx", None), ("example.xlsm", "cyclone")])
def test_a_new_workbook(tmp_path, name, example):
    assert_sound(create_workbook(tmp_path / name, example))


def test_a_plan_with_a_long_sheet_and_the_file_that_excel_copies_it_from(tmp_path, monkeypatch):
    monkeypatch.setattr(long_copy, "LONG_COPY", 10)
    cells = read_cells(FIXTURES / "format-2" / "cyclone-plan.xlsx")
    sheets = plan_sheets(read_plan(cells, read_problem(cells)))
    mine = Grid("Mine [old]", [["a", 1.5, True]] * 5, [(5, 0, 5, 1)])
    assert_sound(write_results(tmp_path / "plan.xlsx", [*cells, mine], sheets, None))
    assert_sound(packed(lambda workbook: write_sheets(workbook, sheets), []))


def test_an_upgraded_template(tmp_path):
    assert not main(
        ["upgrade", str(FIXTURES / "format-1" / "cyclone.xlsm"), "-o", str(tmp_path / "new.xlsm")]
    )
    assert_sound(tmp_path / "new.xlsm")


def test_all_that_a_season_leaves_behind(tmp_path):
    book = str(saved(PLAIN, tmp_path / "book.xlsx"))
    for job, *options in (
        ["check"],
        ["solve", "--in-place"],
        ["explain"],
        ["export"],
        ["approve", "--in-place"],
    ):
        assert not main([job, book, *options])
    written = list(tmp_path.rglob("*.xlsx"))
    assert len(written) > 8 and {path.name: faults_of(path) for path in written if faults_of(path)} == {}
