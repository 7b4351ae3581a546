"""A workbook's own macro, run in LibreOffice against a stand-in for xlwings' module."""

from pathlib import Path

from hscp_excel.features.new.create import blank_cells, template_bytes
from hscp_excel.features.new.rebuild import vba_project
from hscp_excel.problem.cells import Grid
from hscp_excel.sheets.template.contract import STATUS_NAME, macro_name
from tests.excel.modules import modules_of

INSTALLED = r"C:\Users\u\AppData\Local\Programs\HSCP\hscp.exe"


def with_macro_of(template, office, folder, change=("", "")):
    stand_in = Path(__file__).with_name("stand_in")
    sources = {
        "HSCP": modules_of(template)["HSCP"].replace(*change),
        "xlwings": (stand_in / "xlwings.bas").read_text(),
        "Registry": (stand_in / "Registry.cls").read_text(),
    }
    path = folder / "book.xlsm"
    path.write_bytes(template_bytes([*blank_cells(), Grid("Machine", [])], vba_project(sources)))
    return office.app.open(str(path), run_macros=True)


def press(book, *facts, job="solve", backend=""):
    """Returns the program started, its arguments and the status cell."""
    machine, settings = book.Worksheets("Machine"), book.Worksheets("Settings")
    machine.Cells.Clear()
    for row, (kind, text) in enumerate([("workbook", r"E:\Plans\2027\book.xlsm"), *facts], 1):
        machine.Range(f"A{row}:B{row}").Value = [[kind, f"'{text}"]]
    settings.Range(f"B{settings.Range('A1:A40').Value.index(('Backend',)) + 1}").Value = f"'{backend}"
    book.run_macro(f"HSCP.{macro_name(job)}")
    (program,), (arguments,) = machine.Range("D1:D2").Value
    return program, arguments, book.Names(STATUS_NAME).RefersToRange.Value
