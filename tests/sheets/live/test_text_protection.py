"""Excel reads what it is sent as if it were typed. pyOpenVBA's emulator follows its rules for that."""

import types

import pytest
from pyopenvba.apps.excel import ExcelApplication

from hscp_excel.sheets.layout import Column, Sheet, Table
from hscp_excel.sheets.live.writing import write_values
from hscp_excel.sheets.placement import place

NAMES = ["007", "1-2", "=A1", "TRUE", "5%", "1e3", "'s-Hertogenbosch", "#N/A", "12:30"]


def after_typing(value):
    excel = ExcelApplication()
    excel.add_workbook()
    excel.sheet(1).set_value("B2", value)
    return excel.sheet(1).value("B2")


def sent_for(name):
    cells = types.SimpleNamespace()
    sheet = types.SimpleNamespace(
        api=types.SimpleNamespace(), charts=[], pictures=[], clear=lambda: None, range=lambda _: cells
    )
    write_values(sheet, place(Sheet("Result", [Table([Column("Site")], [[name]])])))
    return cells.value[-1][0]


@pytest.mark.parametrize("name", NAMES)
def test_a_name_that_excel_would_change_stays_as_it_is(name):
    assert after_typing(name) != name
    assert after_typing(sent_for(name)) == name
