"""Saved workbooks for the window to work on."""

import random

import openpyxl

from hscp_excel.features.new.create import write_workbook
from hscp_excel.problem.cells import cells_from_records
from tests.books import row, sheets


def small_book(folder, settings=None, **changes):
    records = sheets({"Periods": 3, **(settings or {})}, **changes)
    return write_workbook(folder / "réponse 1.xlsx", cells_from_records(records))


def endless_book(folder):
    """Whole trucks, scarce goods and no gap allowed: a first plan comes at once, and a proof never."""
    draw = random.Random(1).randint
    towns, items, centres = [f"Town {n}" for n in range(25)], ["Water", "Rice", "Tarps"], ["A", "B", "C"]
    legs = [("Depot", centre) for centre in centres] + [(c, town) for c in centres for town in towns]
    return write_workbook(
        folder / "hard.xlsx",
        cells_from_records(
            sheets(
                {"Periods": 6, "Gap": 0, "Time limit": 3000},
                Sites=[
                    row(site="Depot", type="Government"),
                    *(row(site=centre, type="Distribution centre") for centre in centres),
                    *(row(site=town, type="Affected area") for town in towns),
                ],
                Items=[row(item=item, weight_kg=draw(3, 17)) for item in items],
                Vehicles=[row(vehicle="Truck", payload_kg=997, trips_per_period=30)],
                Routes=[row(from_=a, to=b, vehicle="Truck", cost_per_trip=draw(40, 200)) for a, b in legs],
                Supply=[row(site="Depot", item=item, quantity=700) for item in items],
                Demand=[row(area=t, item=item, quantity=draw(10, 60)) for t in towns for item in items],
            )
        ),
    )


def retype(path, sheet, old, new):
    """Changes one cell and saves, as a user would."""
    book = openpyxl.load_workbook(path)
    (cell,) = [cell for cells in book[sheet].iter_rows() for cell in cells if cell.value == old]
    cell.value = new
    book.save(path)
