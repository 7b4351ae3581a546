"""A small workbook in format 2, by weeks, as records that a test can change."""

import datetime

import pytest

from hscp_excel.errors import InputError
from hscp_excel.problem.cells import cells_from_records
from hscp_excel.reading.reader import read_problem
from tests.books import row, sheets

DEPOT, TOWN = row(site="Depot", type="Government"), row(site="Town", type="Affected area", population=100)
ROAD = row(from_="Depot", to="Town", vehicle="Truck")
WEEKS = {"Format": 2, "Periods": 3, "Period length days": 7, "Start date": datetime.date(2027, 3, 1)}


def water(**values):
    return row(**{"item": "Water", "weight_kg": 1, **values})


def stock(quantity, arrives=None, site="Depot"):
    return row(site=site, item="Water", quantity=quantity, arrives=arrives)


def cells(settings=None, **changes):
    return cells_from_records(sheets({**WEEKS, **(settings or {})}, **{"Sites": [DEPOT, TOWN], **changes}))


def read(settings=None, **changes):
    return read_problem(cells(settings, **changes))


def warnings(settings=None, **changes):
    return [str(finding) for finding in read(settings, **changes).warnings]


def errors(settings=None, **changes):
    with pytest.raises(InputError) as raised:
        read(settings, **changes)
    return [str(finding) for finding in raised.value.findings if not finding.is_warning]
