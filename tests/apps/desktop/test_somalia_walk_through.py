"""The field guide's walk-through: Somalia from its IPC table, with only the window and the sheets.

It counts every cell typed. The positions, partners, stocks and closures are the reference case's.
"""

import csv
import datetime
from collections import Counter

import openpyxl
import pytest

from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem, read_tables
from hscp_excel.sheets.saved_plan import read_plan
from tests.apps.desktop.forms import click, fill_in, look, pick, said, type_in
from tests.books import row, shared

REGIONS = ("Bakool", "Bay", "Gedo", "Hiraan", "Lower Shabelle", "Middle Juba", "Middle Shabelle")
ITEMS = {
    "Rice": "Cereal",
    "Beans": "Pulses",
    "Vegetable oil": "Oil",
    **{name: name for name in ("Tarpaulin", "Blanket", "Kitchen set")},
}
FLEET = {
    "18 t truck": {"Number": 12, "Volume m3": 45, "Speed km/h": 35, "Cost per km": 3.2},
    "12 t truck": {"Number": 6, "Volume m3": 30, "Speed km/h": 30, "Cost per km": 3.2},
    "Mi-8 helicopter": {"Number": 1, "Hours per day": 4, "Cost per km": 50, "Base": "Baidoa Hub"},
}
SETTINGS = {
    "Operation": "Somalia drought",
    "Start date": datetime.date(2022, 10, 3),
    "Periods": 12,
    "Currency": "USD",
    "Budget": 900_000,
    "Time limit": 12,
}


class Typist:
    def __init__(self, path):
        self.book, self.typed = openpyxl.load_workbook(path), Counter()

    def free_row(self, sheet):
        return 1 + sum(cell.value is not None for cell in self.book[sheet]["A"])

    def fill(self, sheet, values, at=None):
        page, at = self.book[sheet], at or self.free_row(sheet)
        for header, value in values.items():
            headers = [cell.value for cell in page[1]]
            if header not in headers:
                page.cell(1, len(headers) + 1, header)
                headers.append(header)
                self.typed[sheet] += 1
            page.cell(at, headers.index(header) + 1, value)
            self.typed[sheet] += value is not None

    def row_of(self, sheet, name):
        return [cell.value for cell in self.book[sheet]["A"]].index(name) + 1


def type_the_rest(book, known):
    user = Typist(book)
    for name, value in SETTINGS.items():
        user.fill("Settings", {"Value": value}, user.row_of("Settings", name))
    for site in (site for site in known["Sites"] if not site["Population"]):
        user.fill("Sites", {**site.typed, "Type": "Port" if site["Site"] == "Port" else str(site["Type"])})
    for name, own in FLEET.items():
        user.fill("Vehicles", own, user.row_of("Vehicles", name))
    user.fill("Items", {"Pack size": 50}, user.row_of("Items", "Beans"))
    ours = {theirs: name for name, theirs in ITEMS.items()}
    for offer in known["Supply"]:
        user.fill("Supply", {**offer.typed, "Item": ours[offer["Item"]]})
    stocks = {}
    for lot in known["Stock"]:
        stocks.setdefault((lot["Site"], lot["Arrives"]), {})[ours[lot["Item"]]] = lot["Quantity"]
    for (site, arrives), goods in stocks.items():
        user.fill("Stock", {"Site": site, "Arrives": arrives, **goods})
    for limit in known["Capacities"]:
        user.fill("Capacities", {**limit.typed, "Measure": "kg"})
    rains = {r["To"]: (r["Closed from"], r["Closed until"]) for r in known["Routes"] if r["Closed from"]}
    for site, (first, last) in rains.items():
        user.fill("Closures", row(site=site, closed_from=first, closed_until=last, travels_by="road"))
    user.book.save(book)
    return user.typed


def second_table(path, known):
    with path.open("w", newline="") as file:
        columns = ("Site", "Latitude", "Longitude", "Partner", "Priority")
        areas = ([site[name] for name in columns] for site in known["Sites"] if site["Population"])
        csv.writer(file).writerows([("District", "Lat", "Lon", "Partner", "Priority"), *areas])
    return path


def take_the_caseload(form):
    look(form.top, "1-import-opened")
    click(form.people, "IPC 4", "IPC 5")
    click(form.kept_values, *REGIONS)
    type_in(form, form.share, "8")
    look(form.top, "2-import")
    assert "32 affected areas with 88,902 people" in said(form)
    form.button.invoke()


def add_positions(form):
    pick(form.boxes["priority"], "Priority")
    form.tabs.select(form.result)
    look(form.top, "3-positions")
    assert form.fill.get() and "32 of the 32 sites" in said(form)
    form.button.invoke()


def pick_from_the_catalogue(form):
    for row_id, (_, entry) in form.entries.items():
        if entry.name in (*ITEMS, *FLEET):
            form.toggle(row_id)
    look(form.top, "4-catalogue")
    form.button.invoke()


def accept_routes(form):
    form.accept.set(True)
    form.refresh()
    look(form.top, "5-routes")
    form.button.invoke()


@pytest.mark.slow
def test_somalia_takes_under_200_cells_and_gives_a_plan_to_sign(user, tmp_path, monkeypatch):
    reference = read_cells(shared("cases/format-2/somalia-2022.xlsx"))
    known, reference = read_tables(reference), read_problem(reference)
    monkeypatch.setattr(
        "hscp_excel.apps.desktop.dialogs.ask_new_workbook", lambda *_: (tmp_path / "somalia.xlsx", None)
    )
    user.open()
    look(user.window.root, "0-window")
    user.press("new")
    fill_in(user, "import", take_the_caseload, shared("data/needs-tables/somalia_ipc_2022.csv"))
    look(user.window.root, "2-imported")
    fill_in(user, "import", add_positions, second_table(tmp_path / "districts.csv", known))
    fill_in(user, "catalogue", pick_from_the_catalogue)
    typed = type_the_rest(user.window.desk.book, known)
    fill_in(user, "routes", accept_routes)
    assert typed.total() + 1 <= 200  # and the caseload

    problem = read_problem(read_cells(user.window.desk.book))
    assert not problem.warnings
    assert problem.comes_regardless.sum() == reference.comes_regardless.sum()
    rice = [item.name for item in problem.items].index("Rice")
    assert problem.demand[:, rice].sum() == pytest.approx(reference.demand[:, 0].sum(), rel=1e-3)
    cut_off = {reference.sites[at].name for at in reference.destination[reference.route_closed.any(axis=1)]}
    for routes in (problem.route_closed.any(axis=1), problem.vehicle == 2):
        assert {problem.sites[at].name for at in problem.destination[routes]} == cut_off

    user.press("check")
    user.press("solve")
    look(user.window.root, "6-solved")
    plan = read_plan(read_cells(user.window.desk.results), problem)
    # Even the first plan, which is all that a slow machine may reach, does this well.
    met = plan.ledger.delivered[problem.is_area, rice].sum(axis=1) / problem.need[problem.is_area, rice].sum(
        axis=1
    )
    assert met.mean() > 0.8 and met.min() > 0.4
    user.press("export")
    packs = {folder.name for folder in user.window._result.iterdir() if folder.is_dir()}
    assert packs >= {"Bay Relief", "Gedo Aid", "Shabelle Care"}
