"""A small workbook that uses every input sheet, as rows that a test can respell."""

import dataclasses
import datetime

import numpy as np
import pytest

from hscp_excel.errors import InputError
from hscp_excel.problem.cells import Grid
from hscp_excel.reading.reader import read_problem

START = datetime.date(2027, 3, 1)


def clean():
    return {
        "Settings": [
            ["Setting", "Value"],
            ["Periods", 3],
            ["Start date", START],
            ["Period length days", 7],
            ["Equity tolerance", 0.4],
            ["Objective", "needs first"],
        ],
        "Sites": [
            ["Site", "Type", "Partner", "P-code", "Latitude", "Longitude", "Population", "Priority"],
            ["Port", "Government", None, None, -18.15, 49.4, None, None],
            ["Relief Aid", "NGO", None, None, None, None, None, None],
            ["Main store", "Distribution centre", "Relief Aid", None, -18.9, 47.5, None, None],
            ["Béloha", "Affected area", "Relief Aid", "00101", -25.17, 45.06, 1200, 2],
            ["101", "Affected area", None, "00102", -25.3, 45.5, 800, None],
        ],
        "Items": [
            [
                "Item",
                "Unit",
                "Weight kg",
                "Volume m3",
                "Pack size",
                "Carry over",
                "Need per person",
                "Deprivation rate",
            ],
            ["Rice", "bag", 25, 0.04, 1, "no", None, 3],
            ["Soap", "bar", 0.25, 0.0005, 10, "yes", 0.5, None],
        ],
        "Vehicles": [["Vehicle", "Fixed cost", "Payload kg", "Minimum load"], ["Truck", 1.5, 10000, 0.3]],
        "Routes": [
            ["From", "To", "Vehicle", "Cost per tonne", "Transit periods", "Closed from", "Closed until"],
            ["Port", "Relief Aid", "Truck", 10, None, None, None],
            ["Port", "Main store", "Truck", 1200.5, 1, None, None],
            ["Main store", "Béloha", "Truck", 80, None, 2, 2],
            ["Main store", "101", "Truck", 90, None, None, None],
        ],
        "Supply": [
            ["Site", "Item", "Period", "Quantity", "Unit cost"],
            ["Port", "Rice", 1, 1500, 12.5],
            ["Port", "Rice", 2, 1200, 12.5],
            ["Port", "Soap", 1, 4000, 0],
        ],
        "Stock": [["Site", "Item", "Quantity"], ["Main store", "Rice", 300], ["Main store", "Soap", 1200]],
        "Demand": [
            ["Area", "Item", "Period", "Quantity"],
            ["Béloha", "Rice", 1, 100],
            ["Béloha", "Rice", 2, 1200],
            ["Béloha", "Rice", 3, 140],
            ["101", "Rice", 1, 50],
            ["101", "Rice", 2, 0],
            ["101", "Rice", 3, 70],
        ],
        "Capacities": [["Site", "Measure", "Storage", "Throughput"], ["Main store", "kg", 50000, None]],
        "Periods": [["Period", "Budget", "Minimum service"], [2, 9000, 0.1]],
        "Handling": [["Item", "Vehicle", "Cost per unit"], ["Rice", "Truck", 0.2]],
    }


def cells_of(sheets):
    return [rows if isinstance(rows, Grid) else Grid(name, rows) for name, rows in sheets.items()]


def put(sheets, **cells):
    """put(sheets, Demand_D2=5) types 5 in Demand!D2."""
    for place, value in cells.items():
        sheet, cell = place.split("_")
        rows, row, column = sheets[sheet], int(cell[1:]) - 1, ord(cell[0]) - ord("A")
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [None] * (column + 1 - len(rows[row]))
        rows[row][column] = value
    return sheets


def typed(**cells):
    return put(clean(), **cells)


def read(sheets):
    return read_problem(cells_of(sheets))


def errors(sheets):
    with pytest.raises(InputError) as raised:
        read(sheets)
    return [str(finding) for finding in raised.value.findings if not finding.is_warning]


def warnings(sheets):
    return [str(finding) for finding in read(sheets).warnings]


def assert_same(problem, expected=None):
    """Field by field, so that this does not rest on the fingerprint, and then by the fingerprint too."""
    expected = expected or read(clean())
    for field in dataclasses.fields(problem):
        ours, theirs = getattr(problem, field.name), getattr(expected, field.name)
        if isinstance(ours, np.ndarray):
            np.testing.assert_allclose(ours, theirs, rtol=1e-12, err_msg=field.name)
        elif field.name not in ("source", "source_path", "warnings"):
            assert repr(ours).casefold() == repr(theirs).casefold(), field.name
