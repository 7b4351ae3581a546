"""Writes a template: blank, an example, or filled from a user's cells."""

import io
import os
import zipfile
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path
from typing import Any

from hscp_excel.errors import refusal
from hscp_excel.features.new.examples import example_cells
from hscp_excel.features.new.start_sheet import ILLUSTRATIVE, write_start_sheet
from hscp_excel.problem.cells import Cells, Record, cells_from_records, is_start_sheet
from hscp_excel.problem.schema.choices import Objective
from hscp_excel.problem.schema.maximums import FORMAT
from hscp_excel.sheets.file.atomic import write_atomically
from hscp_excel.sheets.file.packing import packed
from hscp_excel.sheets.template.completion import completed
from hscp_excel.sheets.template.input_sheets import free_name, write_input_sheets

BUILT = "hscp-template.xlsm"
VBA_PROJECT = "xl/vbaProject.bin"


def create_workbook(path: Path, example: str | None = None) -> Path:
    """A new workbook at `path`: .xlsm with buttons, .xlsx without. An existing file is refused."""
    if example is None:
        return write_workbook(path, blank_cells())
    return write_workbook(path, example_cells(example), note=ILLUSTRATIVE)


def write_workbook(path: Path, cells: Cells, *, replace: bool = False, note: str = "") -> Path:
    """The template, filled from `cells`. Returns its path, which differs if `path` is open in Excel."""
    check_new_name(path, replace)
    return save_new(path, lambda: workbook_bytes(cells, path.suffix.lower(), note), replace)


def workbook_bytes(cells: Cells, suffix: str, note: str = "") -> bytes:
    return template_bytes(cells, _built_macros() if suffix == ".xlsm" else None, note)


def check_new_name(path: Path, replace: bool = False) -> None:
    if path.suffix.lower() not in (".xlsm", ".xlsx"):
        raise refusal(
            f'"{path.name}" is not a workbook name.', "End it in .xlsm for buttons, or .xlsx for no macros."
        )
    if not replace and os.path.lexists(path):
        raise refusal(f'"{path}" already exists, and has been left as it is.', "Choose another name.")


def save_new(path: Path, content: Callable[[], bytes], replace: bool = False) -> Path:
    try:
        return write_atomically(path, lambda scratch: scratch.write_bytes(content()), lambda _: replace)
    except OSError as error:
        fix = "Choose a folder that exists, that you can write to and that has room."
        raise refusal(f'"{path}" cannot be written ({error.strerror}).', fix) from error


def blank_cells() -> Cells:
    chosen: Record = {
        "Format": FORMAT,
        "Periods": 4,
        "Period length days": 7,
        # A new user cannot yet put a price on suffering, which the weighted objective asks for.
        "Objective": Objective.NEEDS_FIRST.value,
        "Fairness": 1,
        # The band would hold back aid from every area for the sake of one that cannot be served.
        "Equity tolerance": 1,
        "Stock ahead days": 56,
    }
    return cells_from_records({"Settings": [{"Setting": k, "Value": v} for k, v in chosen.items()]})


def template_bytes(cells: Cells, macros: bytes | None, note: str = "") -> bytes:
    old = [row for grid in cells if is_start_sheet(grid) for row in grid.rows]
    cells = completed([grid for grid in cells if not is_start_sheet(grid)])
    names = [grid.name for grid in cells]

    def fill(workbook: Any) -> None:
        workbook.set_size(1600, 900)
        workbook.set_tab_ratio(85)
        if macros:
            workbook.add_vba_project(io.BytesIO(macros), is_stream=True)
        name = free_name("Start", names)
        write_start_sheet(workbook, name, cells, has_buttons=bool(macros), note=note, old=old)
        write_input_sheets(workbook, cells)

    return packed(fill, cells)


def _built_macros() -> bytes:
    built = (files("hscp_excel.templates") / BUILT).read_bytes()
    with zipfile.ZipFile(io.BytesIO(built)) as package:
        return package.read(VBA_PROJECT)
