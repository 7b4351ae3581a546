"""`hscp doctor --excel` against the stand-in. It also proves that a button gives the command's sheets."""

import contextlib
import sys
import threading
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import pytest
from openpyxl.styles import PatternFill

from hscp_excel.apps import cli
from hscp_excel.apps.desktop import excel_checklist, excel_trial
from hscp_excel.apps.desktop.same_sheets import differences, drawn_differences, result_sheets
from hscp_excel.sheets.template.contract import STATUS_NAME
from hscp_excel.watch import Watch
from tests.excel.modules import modules_of
from tests.excel.pressing import press
from tests.sheets.live.test_live import opened, values

SAVED_PLAN = Path(__file__).parents[2] / "fixtures" / "format-2" / "cyclone-plan.xlsx"


@pytest.fixture
def run_macro(excel, office, monkeypatch):
    """Starts the stand-in as a new Excel, and takes what its Run is to do.

    LibreOffice cannot call back in the middle of a macro. tests/apps/test_macro.py runs that half.
    """
    monkeypatch.setattr(sys.modules["xlwings._xlwindows"], "DispatchEx", lambda _: excel)
    ask = office.ask

    def use(run):
        monkeypatch.setattr(office, "ask", lambda *r: run if r[::2] == ("get", "Run") else ask(*r))

    return use


def steps(report):
    lines = report.read_text("utf-8-sig").splitlines()[3:]
    return {line.split()[1]: line for line in lines}


@pytest.mark.slow
def test_it_passes_in_few_calls_and_leaves_the_users_workbook_alone(excel, office, run_macro, tmp_path):
    mine, calls = opened(excel, tmp_path), []
    before = values(mine, "Demand")

    def run(macro):
        name, sub = macro.split("!")
        book = excel.Workbooks(name.strip("'"))
        assert f"Public Sub {sub}()" in modules_of(book.FullName)["HSCP"]
        office.calls = 0
        press(book, sub.removeprefix("HSCP_").lower())
        calls.append(office.calls)

    run_macro(run)
    code = cli.main(["doctor", "--excel"])

    report = steps(tmp_path / "HSCP Excel test.txt")
    assert [line for line in report.values() if line.startswith("FAILED")] == [] and code == 0
    assert "charts are as in file mode" in report["Sheets"] and "as in file mode" in report["Again"]
    assert "reads it as from its file" in report["Window"]
    assert len(calls) == 4 and max(calls) < 2100
    assert [book.Name for book in excel.Workbooks] == ["book.xlsm"] and not excel.has_quit
    assert values(mine, "Demand") == before and any("Writing the plan" in text for text in excel.said)


@pytest.fixture
def unsolved(monkeypatch):
    monkeypatch.setattr(excel_checklist.Checklist, "_solve_the_file", lambda _: SAVED_PLAN)


@pytest.mark.slow
def test_a_macro_that_is_blocked_fails_with_its_words_and_excel_is_closed(excel, run_macro, unsolved):
    run_macro(lambda _: setattr(excel.ActiveWorkbook.Names(STATUS_NAME).RefersToRange, "Value", "'Forbidden"))
    outcome = excel_trial.as_outcome(Watch())
    assert outcome.data["failed"] and "says: Forbidden" in steps(outcome.path)["Solve"]
    assert "Sheets" not in steps(outcome.path) and excel.has_quit


def test_an_excel_that_never_answers_is_reported(monkeypatch):
    release = threading.Event()
    monkeypatch.setattr(excel_trial, "own_excel", lambda _: release.wait())
    monkeypatch.setattr(excel_trial, "_SECONDS_FOR_A_STEP", 0)
    monkeypatch.setattr(excel_trial, "_SECONDS_TO_CLOSE", 0)
    outcome = excel_trial.as_outcome(Watch())
    release.set()
    assert outcome.data["failed"] and "stopped answering" in outcome.message


@pytest.mark.skipif(sys.platform == "win32", reason="there may be an Excel")
def test_with_no_excel_it_says_so_and_keeps_earlier_reports(tmp_path, capsys):
    assert [cli.main(["doctor", "--excel"]) for _ in range(2)] == [1, 1]
    assert "not Windows" in steps(tmp_path / "HSCP Excel test (2).txt")["Excel"]
    assert f"Report: {tmp_path}" in capsys.readouterr().out


def test_each_kind_of_difference_is_seen(tmp_path):
    book = openpyxl.load_workbook(SAVED_PLAN)
    sheet = book["Shipments"]
    last = next(cell for cell in sheet[sheet.max_row] if isinstance(cell.value, int | float))
    last.value, last.number_format, last.fill = (
        last.value + 1,
        "0.000",
        PatternFill("solid", fgColor="FF0000"),
    )
    sheet.freeze_panes = sheet.auto_filter.ref = None
    sheet.column_dimensions["A"].width *= 2
    sheet.row_dimensions[1].height = 5
    book.save(tmp_path / "other.xlsx")
    saved = result_sheets(SAVED_PLAN)
    found = " ".join(differences(result_sheets(tmp_path / "other.xlsx"), saved))
    for what in ("the value", "the format", "the fill", "frozen panes", "the filter", "column 1", "row 1"):
        assert f"has {what}" in found
    assert not list(differences(saved, saved))


def test_a_chart_that_plots_other_cells_is_seen(excel):
    sheet = excel.open(str(SAVED_PLAN)).Worksheets("Summary")
    wanted = result_sheets(SAVED_PLAN)["Summary"]
    assert not list(drawn_differences(sheet, wanted))
    sheet.ChartObjects()(1).Chart.SeriesCollection(1).Values = sheet.Range("A1:A2")
    assert "plots" in next(drawn_differences(sheet, wanted))


@pytest.mark.parametrize(("policy", "own", "is_blocked"), [(4, 1, True), (None, 3, True), (2, 4, False)])
def test_macros_that_a_person_could_not_enable_fail_it(monkeypatch, tmp_path, policy, own, is_blocked):
    key = r"Microsoft\Office\16.0\Excel\Security"
    values = {rf"Software\Policies\{key}": policy, rf"Software\{key}": own}
    monkeypatch.setattr(excel_checklist, "registry_value", lambda path, _: values.get(path))
    step = excel_checklist.Checklist(SimpleNamespace(Version="16.0"), tmp_path).steps()["Macros"]
    with pytest.raises(excel_checklist.Wrong, match="Trusted") if is_blocked else contextlib.nullcontext():
        step()
