"""The first-run checklist, carried out on a fresh example with the workbook's own macro."""

import itertools
import re
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from hscp_excel.apps.desktop.doctor import CheckResult, State, installed_folder, registry_value
from hscp_excel.apps.desktop.same_sheets import differences, drawn_differences, result_sheets
from hscp_excel.features import run_job
from hscp_excel.features.new.create import write_workbook
from hscp_excel.features.new.examples import example_cells
from hscp_excel.problem.cells import Cells, Grid
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem, read_tables
from hscp_excel.sheets.file.saved_book import SavedBook
from hscp_excel.sheets.live.connect import book_named
from hscp_excel.sheets.live.ranges import as_text, range_at
from hscp_excel.sheets.live.status import status_cell
from hscp_excel.sheets.placement.placed import Box
from hscp_excel.sheets.template.contract import macro_name
from hscp_excel.watch import Watch

_NAME = "HSCP test & été.xlsm"  # awkward for cmd.exe, as real names are
_TROUBLE = re.compile("Excel (refused|did not take|would not)")
_STATE = ("ScreenUpdating", "EnableEvents", "Calculation", "PrintCommunication", "StatusBar")
_COUNTRY, _DECIMAL_SIGN, _RIGHT_TO_LEFT = 0, 2, -5004
_MOST_SAID = 3
_OFFICE_KEYS = (
    r"Policies\Microsoft\Cloud",
    r"Policies\Microsoft",
    "Microsoft",
)  # the first that is set holds
_BLOCKED = {3: "macros that are not signed", 4: "all macros"}  # by the value of VBAWarnings


class Wrong(Exception):
    """What a step found, in words for the report."""


class Checklist:
    def __init__(self, app: Any, folder: Path) -> None:
        self._app, self._folder = app, folder
        self._copies = itertools.count(1)

    def steps(self) -> dict[str, Callable[[], CheckResult]]:
        return {
            "Excel": self._describe,
            "Macros": self._macro_setting,
            "Files": self._open,
            "Window": self._read_as_the_window_does,
            "Typing": self._type_a_code,
            "Solve": self._solve,
            "Sheets": self._compare,
            "Mistake": self._mistype,
            "Again": self._solve_again,
            "Export": self._export,
        }

    def _describe(self) -> CheckResult:
        app = self._app
        local = app.International
        direction = ", right to left" * (app.DefaultSheetDirection == _RIGHT_TO_LEFT)
        language = f'language of country {local[_COUNTRY]:.0f}, decimal sign "{local[_DECIMAL_SIGN]}"'
        return State.OK, f"{app.Version} build {app.Build}, {app.OperatingSystem}, {language}{direction}"

    def _macro_setting(self) -> CheckResult:
        """A workbook that a program opens has its macros on, whatever holds for one that a person opens."""
        paths = (rf"Software\{key}\Office\{self._app.Version}\Excel\Security" for key in _OFFICE_KEYS)
        setting = next(filter(None, (registry_value(path, "VBAWarnings") for path in paths)), None)
        if isinstance(setting, int) and setting in _BLOCKED:
            raise Wrong(
                f"Excel is set to block {_BLOCKED[setting]}, so the buttons work only in a Trusted Location. "
                "Ask your IT staff for one, or use the HSCP window."
            )
        return (
            State.OK,
            "Excel's settings allow them. A workbook from mail or the web must be unblocked first",
        )

    def _read_as_the_window_does(self) -> CheckResult:
        live, saved = (read_problem(cells) for cells in (book_named(_NAME).cells(), [*self._inputs.values()]))
        same = (getattr(live, name) == getattr(saved, name) for name in ("sites", "items", "routes"))
        if not (all(same) and np.allclose(live.need, saved.need) and np.allclose(live.supply, saved.supply)):
            raise Wrong("the open workbook is read differently from its file")
        return State.OK, '"Use the one open in Excel" finds the workbook, and reads it as from its file'

    def _open(self) -> CheckResult:
        """For a program, Excel refuses a file that it would offer a person to repair."""
        for mode in ("button", "file"):  # apart, or one solve would start from the other's plan
            (self._folder / mode).mkdir()
            write_workbook(self._folder / mode / _NAME, _example())
        self._app.DisplayAlerts = False
        self._app.Workbooks.Open(str(self._solve_the_file())).Close(False)
        self._book = self._app.Workbooks.Open(str(self._folder / "button" / _NAME))
        self._inputs = {grid.name: grid for grid in read_cells(self._folder / "file" / _NAME)}
        program = Path(sys.executable).with_name("hscp.exe")
        if program.exists() and program.parent != installed_folder():  # the copy to test is this one
            row, column = _place_of(self._inputs["Settings"], "Backend")
            self._cell("Settings", row, column + 1).Value = as_text(str(program))
        return State.OK, "the example and its saved plan open with no repair"

    def _solve_the_file(self) -> Path:
        path = run_job("solve", SavedBook(self._folder / "file" / _NAME), Watch()).path
        assert path
        self._saved = result_sheets(path)
        return path

    def _cell(self, sheet: str, row: int, column: int) -> Any:
        return range_at(self._book.Worksheets(sheet), Box(row, column, row, column))

    def _type_a_code(self) -> CheckResult:
        sites = self._inputs["Sites"]
        cell = self._cell("Sites", len(sites.rows), _place_of(sites, "Site")[1])
        cell.Value = "007"
        kept = cell.Value2
        cell.ClearContents()
        if kept != "007":
            raise Wrong(f"007, typed as a new site, became {kept!r}")
        return State.OK, "007, typed as a new site, stays 007"

    def _press(self, job: str, expected: str) -> str:
        app = self._app
        before = [getattr(app, name) for name in _STATE], app.Workbooks.Count
        app.DisplayAlerts = False  # which tells the macro to show no message box
        started = time.monotonic()
        app.Run(f"'{_NAME}'!{macro_name(job)}")
        seconds, status = time.monotonic() - started, str(status_cell(self._book).Value2)
        if expected not in status or _TROUBLE.search(status):
            raise Wrong(f"the status cell says: {' '.join(status.split())[:500]}")
        if (after := ([getattr(app, name) for name in _STATE], app.Workbooks.Count)) != before:
            raise Wrong(f"{', '.join(_STATE)} and the open workbooks were {before}, and are left as {after}")
        return f"in {seconds:.1f} s"

    def _ends_on(self, sheet: str) -> None:
        if (shown := self._book.ActiveSheet.Name) != sheet:
            raise Wrong(f"it ends on {shown}, not on {sheet}")

    def _solve(self) -> CheckResult:
        took = self._press("solve", "The plan meets")
        self._ends_on("Summary")
        return State.OK, f"the macro ran HSCP, which made a plan {took}"

    def _compare(self) -> CheckResult:
        copy = self._folder / f"copy {next(self._copies)}.xlsm"
        self._book.SaveCopyAs(str(copy))
        live = result_sheets(copy)
        if "Problems" not in self._saved:  # an open workbook keeps the sheet when it has become empty
            live.pop("Problems", None)
        found = list(differences(live, self._saved))
        for name in filter(live.__contains__, self._saved):
            found += drawn_differences(self._book.Worksheets(name), self._saved[name])
        if found:
            raise Wrong(f"{len(found)} not as in file mode: {'; '.join(found[:_MOST_SAID])}")
        charts = sum(len(sheet._charts) for sheet in self._saved.values())
        return State.OK, f"{len(live)} sheets and {charts} charts are as in file mode"

    def _mistype(self) -> CheckResult:
        row, column = _place_of(self._inputs["Routes"], "To")
        cell = self._cell("Routes", row + 1, column)
        name, address = cell.Value2, cell.Address.replace("$", "")
        cell.Value = as_text(f"{name}xx")
        try:
            took = self._press("solve", f"Routes!{address}")
        finally:
            cell.Value = as_text(name)
        self._ends_on("Problems")
        links = [
            (link.Address or "", link.SubAddress) for link in self._book.Worksheets("Problems").Hyperlinks
        ]
        if ("", f"Routes!{address}") not in [(file, place.replace("'", "")) for file, place in links]:
            raise Wrong(f"Problems has no link to Routes!{address}, but {links[:_MOST_SAID]}")
        if not str(self._cell("Summary", 0, 0).Value2).startswith("OUT OF DATE"):
            raise Wrong("Summary is not marked OUT OF DATE")
        return State.OK, f"a mistyped name is named and linked, and the plan marked out of date, {took}"

    def _solve_again(self) -> CheckResult:
        shipments = self._book.Worksheets("Shipments")
        shipments.Range(self._saved["Shipments"].auto_filter.ref).AutoFilter(1, "no such row")
        took = self._press("solve", "The plan meets")
        if shipments.FilterMode:
            raise Wrong("Shipments still has hidden rows")
        self._solve_the_file()  # which also starts from its last plan
        return State.OK, f"solved over a filtered sheet {took}, and {self._compare()[1]}"

    def _export(self) -> CheckResult:
        took = self._press("export", "Exported ")
        if not list((self._folder / "button").glob("*/*/*.xlsx")):
            raise Wrong("no pack is beside the workbook")
        return State.OK, f"partner packs were made from the open workbook {took}"


def _place_of(grid: Grid, text: str) -> tuple[int, int]:
    return next((at, list(row).index(text)) for at, row in enumerate(grid.rows) if text in row)


def _example() -> Cells:
    """With a wide Gap the search ends at its first plan, so that two runs can be compared cell by cell."""
    return read_tables(example_cells("cyclone")).with_settings({"Gap": 0.05}).to_cells()
