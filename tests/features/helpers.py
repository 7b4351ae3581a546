"""A workbook in memory that jobs can read, publish to and read again."""

from pathlib import Path

from hscp_excel.features import run_job
from hscp_excel.problem.cells import Grid, cells_from_records
from hscp_excel.reading.files import read_cells
from hscp_excel.sheets.file.saved_book import write_results
from hscp_excel.sheets.layout import Paragraph
from hscp_excel.sheets.placement import place
from hscp_excel.watch import Watch
from tests.books import row, sheets

TWO_TOWNS = {
    "Sites": [
        row(site="Depot", type="Government"),
        row(site="Town", type="Affected area"),
        row(site="Village", type="Affected area"),
    ],
    "Routes": [
        row(from_="Depot", to="Town", vehicle="Truck", cost_per_unit=1),
        row(from_="Depot", to="Village", vehicle="Truck", cost_per_unit=1),
    ],
    "Demand": [row(area="Town", item="Water", quantity=10), row(area="Village", item="Water", quantity=10)],
}
WITH_HUB = {
    "Sites": [
        row(site="Depot", type="Government"),
        row(site="Hub", type="Distribution centre"),
        row(site="Town", type="Affected area"),
    ],
    "Routes": [
        row(from_="Depot", to="Hub", vehicle="Truck", cost_per_unit=1),
        row(from_="Hub", to="Town", vehicle="Truck", cost_per_unit=1),
    ],
}


def road(to="Town", **columns):
    return row(**{"from_": "Depot", "to": to, "vehicle": "Truck", "cost_per_unit": 1, **columns})


def supply(quantity, **columns):
    return [row(site="Depot", item="Water", quantity=quantity, **columns)]


class Book:
    """With a `folder`, results go through a real file, so that a later job finds the plan."""

    path = Path("book.xlsx")

    def __init__(self, settings=None, folder=None, **changes):
        self.records, self.folder = sheets({"Gap": 0, **(settings or {})}, **changes), folder
        self.results, self.shown = [], {}

    def cells(self):
        return [
            *cells_from_records({name: rows for name, rows in self.records.items() if rows}),
            *self.results,
        ]

    def publish(self, published, label):
        self.shown = {sheet.name: sheet for sheet in published}
        if self.folder:
            saved = read_cells(write_results(self.folder / f"{label}.xlsx", [], published, None))
            kept = [grid for grid in self.results if grid.name not in self.shown]
            self.results = [*kept, *(grid for grid in saved if grid.name in self.shown)]

    def show_failure(self, error, plan_is_stale):
        self.shown = {}

    def run(self, job, watch=None, **options):
        return run_job(job, self, watch or Watch(), **options).data

    def text(self, sheet):
        return " ".join(block.text for block in self.shown[sheet].blocks if isinstance(block, Paragraph))


class QuickBook(Book):
    """Keeps its results with no file, which takes most of a small job's time."""

    def publish(self, published, label):
        self.shown = {sheet.name: sheet for sheet in published}
        kept = [grid for grid in self.results if grid.name not in self.shown]
        self.results = [*kept, *(Grid(sheet.name, place(sheet).rows) for sheet in published)]


def closure(settings=None, folder=None, kind=Book, **changes):
    """Format 2. The town needs 10 a period for three periods, and its road is open only in the first."""
    usual = {
        "Format": 2,
        "Periods": 3,
        "Period length days": 7,
        "Objective": "needs first",
        "Fairness": 1,
        "Equity tolerance": 1,
        "Stock ahead days": 56,
    }
    records = {"Items": [row(item="Water", weight_kg=1, carry_over="no")], "Routes": [road(closed_from=2)]}
    return kind(usual | (settings or {}), folder, **(records | changes))
