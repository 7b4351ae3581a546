import re

import xlwings

from hscp_excel.apps import cli
from hscp_excel.sheets.template.contract import STATUS_NAME, WAITING
from tests.excel.stand_in.windows import HWND


def press(book, job="solve", version=1, name=None, is_refused=False):
    """Does as the macro and xlwings do, and returns the status cell."""
    status = book.Names(STATUS_NAME).RefersToRange
    status.Value = f"'{WAITING}"
    arguments = ["button", job, "--macro-version", str(version), f"--wb={name or book.Name}"]
    arguments += ["--from_xl=1", r"--app=C:\Office\Microsoft Excel", f"--hwnd={HWND}"]
    xlwings.main.sys.argv[:] = arguments
    assert cli.main(arguments) == 0
    assert is_refused or not re.search("Excel (refused|did not take|would not)", status.Value), status.Value
    return status.Value


def is_restored(excel):
    state = (excel.ScreenUpdating, excel.EnableEvents, excel.DisplayAlerts, excel.PrintCommunication)
    return all(state) and excel.StatusBar is False
