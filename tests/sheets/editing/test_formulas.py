"""An edit leaves no result that it has outdated, and no formula on another column than before."""

import re
import zipfile

import openpyxl
import pytest
import xlsxwriter

from hscp_excel.errors import InputError
from hscp_excel.features import solve, upgrade
from hscp_excel.problem.cells import Unreadable
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem
from hscp_excel.sheets.editing.edited_file import edited_file
from hscp_excel.sheets.editing.edits import SheetEdits
from hscp_excel.sheets.editing.references import moved, renamed
from hscp_excel.sheets.file.saved_book import SavedBook
from hscp_excel.watch import Watch
from tests.sheets.editing.books import as_table, rewritten, saved
from tests.sheets.editing.test_editing import PLAIN, parts, with_areas
from tests.sheets.soundness import assert_sound

NAMES = {"People": "='Our sites'!$B$2:$B$9", "Twice": "=2*SUM(People)", "First": "='Our sites'!$B$2"}
# The edit adds row 4 to the table Places, with a Site and a Size but no Zone.
DEPENDS = {
    "SUM('Our sites'!B:B)": True,
    "SUM('our SITES'!4:4)": True,
    "SUM(Places[Size])": True,
    "COUNTBLANK(Places[Zone])": True,
    "ROWS(Places)": True,
    "SUM(Places[[#All],[Site]:[Size]])": True,
    "SUM(people)": True,
    "Twice+1": True,
    "Last!A1": True,
    "Last!B2": True,
    "SUM('Our sites:Last'!B4)": True,
    'INDIRECT("B"&4)': True,
    "INDIRECT(\"'Our sites'!B4\")": True,
    "SUM(OFFSET('Our sites'!A1,1,1,9))": True,
    "SUM('Our sites'!B2:INDEX('Our sites'!C:C,9))": True,
    "SUM('Our sites'!B2:B3)": False,
    "SUM('Our sites'!C:C)": False,
    "Places[[#Headers],[Size]]": False,
    "First": False,
    "B4+LOG10(5)": False,
    'LEN("Places[Size] People")': False,
    "[1]Last!A1": False,
    "INDIRECT(\"'Our sites'!B2\")": False,
    "0*1": False,
}


@pytest.fixture(scope="module")
def edited(tmp_path_factory):
    path = tmp_path_factory.mktemp("formulas") / "book.xlsx"
    with xlsxwriter.Workbook(path) as book:
        mine, sites, last = map(book.add_worksheet, ("Mine", "Our sites", "Last"))
        columns = [{"header": name} for name in ("Site", "Size", "Zone")]
        sites.add_table("A1:C3", {"name": "Places", "columns": columns, "data": [["a", 1], ["b", 2]]})
        for name, text in NAMES.items():
            book.define_name(name, text)
        for row, formula in enumerate(DEPENDS):
            mine.write_formula(row, 7, formula, None, 0)
        last.write_formula("A1", "A2&1", None, "old")
        last.write_formula("A2", "Twice", None, 6)
        last.write_array_formula("B1:B2", "{=People}", None, 1)
        for row in range(3):
            last.write_formula(row, 3, f"shared{row}", None, 5)
    shared = {
        "<f>shared0</f>": """<f t="shared" si="0" ref="D1:D3">'Our sites'!$B2</f>""",
        "<f>shared[12]</f>": '<f t="shared" si="0"/>',
        "<calcPr[^>]*>": "",
    }
    change = SheetEdits("Our sites", {(3, 0): "c", (3, 1): 4}, 0)
    path.write_bytes(edited_file(rewritten(path, shared).read_bytes(), [change], ".xlsx").content)
    assert_sound(path)
    return path, read_cells(path)


@pytest.mark.parametrize("formula", DEPENDS)
def test_a_result_goes_only_if_it_depends_on_the_edit(edited, formula):
    result = edited[1][0].rows[list(DEPENDS).index(formula)][7]
    assert result.is_unsaved_formula if DEPENDS[formula] else result == 0


def test_arrays_and_shared_formulas_are_followed_and_the_file_is_marked(edited):
    path, (*_, last) = edited
    assert [isinstance(row[3], Unreadable) for row in last.rows] == [False, False, True]
    assert all(isinstance(value, Unreadable) for row in last.rows[:2] for value in row[:2])
    assert b'fullCalcOnLoad="1"' in parts(path)["xl/workbook.xml"]


def test_zeros_that_were_never_calculated_are_still_not_believed(tmp_path):
    book = saved(PLAIN, tmp_path / "book.xlsx", lambda b: b.worksheets()[-1].write_formula("C2", "5+5"))
    with pytest.raises(InputError, match="no saved result"):
        read_problem(read_cells(with_areas(book, "Village")[0]))


def with_supply(tmp_path, formula):
    def more(workbook):
        as_table(workbook, PLAIN, "Sites", Priority="LEN(Own[[#This Row],[Site]])+ROW(A2)")
        workbook.get_worksheet_by_name("Supply").write_formula("C2", formula, None, 100)

    return saved(PLAIN, tmp_path / "book.xlsx", more)


def test_no_plan_is_made_until_a_spreadsheet_program_has_worked_the_formulas_out(tmp_path, excel):
    path, said = with_areas(with_supply(tmp_path, "50*COUNTA(Own[Site])"), "Village")
    assert "Formulas on" in said and "Supply (C2)" in said and "Sites (C4)" in said
    with pytest.raises(InputError) as refused:
        read_problem(read_cells(path))
    assert {finding.sheet for finding in refused.value.findings} == {"Sites", "Supply"}
    excel.open(str(path)).SaveCopyAs(str(tmp_path / "again.xlsx"))
    problem = read_problem(read_cells(tmp_path / "again.xlsx"))
    assert problem.supply.sum() == 150 and problem.sites[-1].priority == len("Village") + 4


def test_the_weekly_log_costs_no_formula_its_result(tmp_path):
    book = with_supply(tmp_path, 'INDIRECT("Demand!C"&2)*COUNTA(Sites!A:A)')
    for _ in range(2):
        saved_book = SavedBook(book, in_place=True)
        solve.FEATURE.run(saved_book, Watch())
        assert not saved_book.notes
    assert len(read_cells(book)) == len(PLAIN) + 1 and read_problem(read_cells(book)).supply.sum() == 100
    assert_sound(book)


def test_upgrade_keeps_formulas_on_the_column_that_it_renames(tmp_path):
    def more(workbook):
        as_table(workbook, PLAIN, "Vehicles", Number="2+2", Trips="Own[[#This Row],[Number]]*3")
        workbook.define_name("Fleet", "=Own[Number]")
        mine = workbook.add_worksheet("Mine")
        mine.write_formula("A1", 'SUM(own[[Number]:[Trips]])&"Own[Number]"', None, "kept")
        mine.data_validation("B1", {"validate": "list", "source": '=INDIRECT("Own[Number]")'})

    book = saved(PLAIN, tmp_path / "old.xlsx", more)
    path = upgrade.FEATURE.run(Watch(), book=book, output=tmp_path / "new.xlsx").path
    assert_sound(path)
    with zipfile.ZipFile(path) as package:
        text = "".join(package.read(name).decode() for name in package.namelist())
    assert "Number" in openpyxl.load_workbook(path)["Vehicles"].tables["Own"].column_names
    assert len(re.findall(r"\[Number \(note\)\]", text)) == 5 and text.count("[Number]") == 1
    assert next(grid for grid in read_cells(path) if grid.name == "Mine").rows == [["kept"]]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("T[No.'#]+U[No.'#]+TT[No.'#]", "T[a'[b']]+U[No.'#]+TT[No.'#]"),
        ("T[[#This Row], [no.'#]]+[@[No.'#]]", "T[[#This Row], [a'[b']]]+[@[a'[b']]]"),
        ("[2]!T[No.'#]", "[2]!T[No.'#]"),
    ],
)
def test_only_that_tables_column_is_renamed(before, after):
    assert renamed(before, {"t", ""}, {"no.#": "a[b]"}) == after


def test_a_copied_formula_moves_only_its_relative_references():
    assert moved("A1+$B$2+SUM(C:C,'Q1'!D$4)+LOG10(1E5)&\"A1\"&T[A1]", 2, 1) == (
        "B3+$B$2+SUM(D:D,'Q1'!E$4)+LOG10(1E5)&\"A1\"&T[A1]"
    )
