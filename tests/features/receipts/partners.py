"""A small operation, and partners who fill in their receipts.

Alpha's hub sends Beta's town 250 kg of rice and 20 litres of oil a week, in three trucks that take a week.
The port, which has no partner, serves Gamma's camp.
"""

import datetime
import io
import os
from functools import cache

import openpyxl

from hscp_excel.features.export.forms.receipts_form import BY_ITEM, BY_SITE, BY_WAYBILL, receipts_sheets
from hscp_excel.features.export.language.partner_languages import languages_of
from hscp_excel.features.export.saving.pack_files import workbook_of
from hscp_excel.features.export.split import Splitter
from hscp_excel.features.receipts.bringing_in import bring_in
from hscp_excel.features.receipts.returned_sheets import files_in
from hscp_excel.plan.waybill_numbers import register_of
from hscp_excel.reading.reader import read_problem, read_tables
from hscp_excel.sheets.results.plan_record import record_sheet
from hscp_excel.sheets.saved_plan import read_plan
from tests.books import row
from tests.features.helpers import QuickBook

START = datetime.date(2021, 3, 1)
SETTINGS = {"Periods": 5, "Start date": START, "Period length days": 7, "Equity tolerance": 1}
RECORDS = {
    "Sites": [
        row(site="Port", type="Government"),
        row(site="Hub", type="NGO", partner="Alpha"),
        row(site="Town", type="Affected area", partner="Beta"),
        row(site="Camp", type="Affected area", partner="Gamma"),
    ],
    "Items": [
        row(item="Rice", unit="kg", weight_kg=1, pack_size=25, carry_over="no"),
        row(item="Oil", unit="litre", weight_kg=1, carry_over="no"),
    ],
    "Vehicles": [row(vehicle="Truck", payload_kg=100)],
    "Routes": [
        row(from_="Hub", to="Town", vehicle="Truck", cost_per_trip=1, transit_periods=1),
        row(from_="Port", to="Camp", vehicle="Truck", cost_per_trip=1),
    ],
    "Supply": [row(site=s, item=i, quantity=1000) for s in ("Hub", "Port") for i in ("Rice", "Oil")],
    "Demand": [
        *(
            row(area="Town", item=i, period=p, quantity=n)
            for i, n in (("Rice", 250), ("Oil", 20))
            for p in range(2, 6)
        ),
        row(area="Camp", item="Rice", quantity=50),
    ],
}


def day(period, later=0):
    return START + datetime.timedelta(days=7 * (period - 1) + later)


@cache
def _solved(has_dates):
    book = QuickBook({n: v for n, v in SETTINGS.items() if has_dates or n != "Start date"}, **RECORDS)
    book.run("solve")
    return book


class Operation:
    def __init__(self, folder, has_dates=True):
        self.folder, self.book, self.saved = folder, QuickBook(), 0
        solved = _solved(has_dates)
        self.book.records, self.book.results = {**solved.records, "Actuals": []}, solved.results
        self.first_plan = self.plan

    @property
    def plan(self):
        return read_plan(self.book.cells(), read_problem(self.book.cells()))

    def numbers(self, period, to="Town"):
        return [
            w.number for w in register_of(self.first_plan).waybills if (w.period, w.route[1]) == (period, to)
        ]

    def sheet(self, partner, language="English", plan=None):
        """The partner's receipts workbook."""
        plan = plan or self.plan
        cells = QuickBook({"Language": language}, **RECORDS).cells()
        languages = languages_of(read_tables(cells), plan.problem, self.folder / "book.xlsx")
        pack = Splitter(plan, languages).pack_for(partner)
        return openpyxl.load_workbook(io.BytesIO(workbook_of(pack, "", receipts_sheets(pack))))

    def returned(self, partner, *entries, **options):
        return self.save(filled(self.sheet(partner, **options), *entries))

    def save(self, workbook):
        self.saved += 1
        workbook.save(path := self.folder / f"returned {self.saved}.xlsx")
        os.utime(path, (self.saved, self.saved))
        return path

    def bring_in(self, *files, as_of=None):
        receipts = bring_in(read_tables(self.book.cells()), self.folder / "book.xlsx", files_in(files), as_of)
        self.book.publish([record_sheet(receipts.log)], "receipts")
        self.receipts = receipts
        return receipts

    def actuals(self, number, item="Rice"):
        """When it left, how much, how much was counted and when it arrives. None if all that is assumed."""
        (found,) = [a for a in self.receipts.accounts if (a.waybill.number, a.item) == (number, item)]
        return (
            None
            if found.is_assumed
            else (found.period, found.dispatched, found.counted, found.arrivals[-1][0])
        )


def filled(workbook, *entries):
    """Each entry is a waybill, an item and what to type, by its Field's name. A repeat copies the row.

    With no item it goes on the waybill's own row, and with a site in place of the waybill among the counts.
    """
    done = set()
    for name, item, typed in entries:
        at = 2 if typed.keys() & {"counted", "served"} else bool(item)
        sheet = workbook.worksheets[at]
        place = {field.name.lower(): n for n, field in enumerate((BY_WAYBILL, BY_ITEM, BY_SITE)[at])}
        lines = (line for line in sheet.rows if str(line[-1].value).startswith("PK-"))
        if name:
            lines = (line for line in lines if str(line[0].value).partition(" R")[0] == name)
            line = next(line for line in lines if not at or line[place["item"]].value == item)
        else:
            line = next(line for line in lines if not line[place["item"]].value)
            line[place["item"]].value = item
        if name and (name, item) in done:
            sheet.append([cell.value for cell in line])
            line = sheet[sheet.max_row]
        done.add((name, item))
        for field, value in typed.items():
            line[place[field.rstrip("_")]].value = value
    return workbook


def said(receipts, matter):
    return [each.what for each in receipts.follow_ups if each.matter is matter]
