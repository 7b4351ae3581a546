"""Plays a partner for the checks: marks the first load of a receipts sheet as received. Takes FROM and TO."""

import sys

import openpyxl
import places  # noqa: F401 (puts this checkout on the path)

from hscp_excel.features.export.forms.receipts_form import Field

book, columns = openpyxl.load_workbook(sys.argv[1]), list(Field)
row = next(row for row in book.active.rows if str(row[0].value).startswith("WB-"))
for field in (Field.SENT, Field.RECEIVED):
    row[columns.index(field)].value = row[columns.index(Field.PLANNED)].value
book.save(sys.argv[2])
