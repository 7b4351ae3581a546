"""Excel reads what it is sent as if it were typed. pyOpenVBA's emulator follows its rules for that."""

import pytest
from pyopenvba.apps.excel import ExcelApplication

from hscp_excel.sheets.live.ranges import as_text

NAMES = ["007", "1-2", "=A1", "TRUE", "5%", "1e3", "'s-Hertogenbosch", "#N/A", "12:30"]


def after_typing(value):
    excel = ExcelApplication()
    excel.add_workbook()
    excel.sheet(1).set_value("B2", value)
    return excel.sheet(1).value("B2")


@pytest.mark.parametrize("name", NAMES)
def test_a_name_that_excel_would_change_stays_as_it_is(name):
    assert after_typing(name) != name
    assert after_typing(as_text(name)) == name
