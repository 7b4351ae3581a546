"""Plays a partner for the checks: marks the first load of a receipts sheet as received. Takes FROM and TO."""

import sys

import openpyxl
import places  # noqa: F401 (puts this checkout on the path)

from hscp_excel.features.export.forms.receipts_form import BY_WAYBILL, FormField

book = openpyxl.load_workbook(sys.argv[1])
row = next(row for row in book.active.rows if str(row[0].value).startswith("WB-"))
row[BY_WAYBILL.index(FormField.AS_PLANNED)].value = "yes"
book.save(sys.argv[2])
