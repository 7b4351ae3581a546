from dataclasses import astuple, replace
from functools import cache

import openpyxl
import xlsxwriter

from hscp_excel.features.solve.planner import make_plan
from hscp_excel.problem.cells import cells_from_records
from hscp_excel.problem.problem import Past
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem
from hscp_excel.sheets.file.sheet_writer import write_sheets
from hscp_excel.sheets.layout import Facts, Table
from hscp_excel.sheets.saved_plan import read_plan
from hscp_excel.sheets.template.input_sheets import write_input_sheets
from hscp_excel.watch import Watch
from tests.books import row, sheets

AWKWARD = [
    "007",
    "1-2",
    "=A1",
    "+x",
    "@x",
    "{=x}",
    "https://example.org/a",
    "R&D",
    "<r>x</r>",
    "مخيم الزعتري",
]


def two_towns(settings=None, **changes):
    """Three periods, one of them on the road. Water is short; a third of a blanket does not round."""
    settings = {"Periods": 3, "Objective": "needs first", "Equity tolerance": 1, **(settings or {})}
    records = {
        "Sites": [
            row(site="Depot", type="Government"),
            row(site="Town", type="Affected area", priority=10),
            row(site="Village", type="Affected area"),
        ],
        "Items": [row(item="Water", unit="litre", weight_kg=1), row(item="Blankets", weight_kg=3)],
        "Vehicles": [row(vehicle="Truck", fixed_cost=5, payload_kg=8)],
        "Routes": [
            row(from_="Depot", to="Town", vehicle="Truck", cost_per_unit=1),
            row(from_="Depot", to="Village", vehicle="Truck", cost_per_unit=2, transit_periods=1),
        ],
        "Supply": [
            row(site="Depot", item="Water", quantity=15, unit_cost=0.5),
            row(site="Depot", item="Blankets", quantity=9),
        ],
        "Demand": [
            row(area="Town", item="Water", quantity=10),
            row(area="Village", item="Water", quantity=10),
            row(area="Town", item="Blankets", quantity=1 / 3),
        ],
    }
    return sheets(settings, **(records | changes))


def solved(records):
    return make_plan(read_problem(cells_from_records(records)), Watch())


@cache
def usual_plan():
    return solved(two_towns({"Start date": "2027-03-01", "Period length days": 7, "Currency": "USD"}))


@cache
def replanned():
    """In period 1, 2 of the Village's water are lost and 1 arrives a period late."""
    first = usual_plan()
    done = [values.copy() for values in astuple(first.decisions)[:3]]
    for values in done:
        values[..., 1:] = 0
    receipts = 0 * done[0]
    receipts[0, :, 0] = done[0][0, :, 0]
    receipts[1, 0, 1:] = done[0][1, 0, 0] - 3, 1
    return make_plan(replace(first.problem, past=Past(1, *done, receipts)), Watch())


def save_inputs(path, records):
    with xlsxwriter.Workbook(path) as workbook:
        write_input_sheets(workbook, cells_from_records(records))
    return path


def save_sheets(path, *described):
    with xlsxwriter.Workbook(path) as workbook:
        write_sheets(workbook, described)
    return openpyxl.load_workbook(path)


def plan_in(path):
    cells = read_cells(path)
    return read_plan(cells, read_problem(cells))


def edit(path, change):
    workbook = openpyxl.load_workbook(path)
    change(workbook)
    workbook.save(path)


def cell_under(worksheet, header, record=0):
    found = next(
        cell
        for cells in worksheet.iter_rows()
        for cell in cells
        if cell.value == header and cell.font.size < 18
    )
    return found.offset(row=record + 1)


def records_of(sheet):
    table = next(block for block in sheet.blocks if isinstance(block, Table))
    return [
        dict(zip((column.header for column in table.columns), values, strict=True)) for values in table.rows
    ]


def facts_of(sheet):
    return {fact.label: fact for block in sheet.blocks if isinstance(block, Facts) for fact in block.facts}


def add_rows(path, name, rows):
    """As a user would type them, under whatever the sheet has."""
    workbook = openpyxl.load_workbook(path)
    sheet = workbook[name] if name in workbook else workbook.create_sheet(name)
    headers = [cell.value for cell in sheet[1] if cell.value]
    headers += dict.fromkeys(header for each in rows for header in each if header not in headers)
    for column, header in enumerate(headers, 1):
        sheet.cell(1, column, header)
    for each in rows:
        sheet.append([each.get(header) for header in headers])
    workbook.save(path)
