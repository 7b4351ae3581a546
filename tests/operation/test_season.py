"""Seasons in which all that can go wrong with files does. The record must agree with the test's own tally."""

import contextlib
import datetime
import os
import random
import shutil
from collections import Counter, defaultdict

import openpyxl
import pytest

from hscp_excel.apps.desktop.desk import Desk
from hscp_excel.features.receipts import RETURNED_FOLDER, the_present
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem
from hscp_excel.sheets.saved_plan import read_plan
from hscp_excel.watch import Watch
from tests.books import row, sheets
from tests.features.export.operation import csv_records
from tests.features.receipts.partners import START, day, filled
from tests.sheets.helpers import save_inputs

WEEKS = 4
RECEIVERS, FARES = {"Town": "Beta", "Camp": "Gamma"}, {"Town": 7, "Camp": 11}
SETTINGS = {"Format": 2, "Periods": WEEKS + 2, "Start date": START, "Period length days": 7, "Time limit": 1}
RECORDS = {
    "Sites": [
        row(site="Hub", type="NGO", partner="Alpha"),
        *(row(site=area, type="Affected area", partner=partner) for area, partner in RECEIVERS.items()),
    ],
    "Items": [
        row(item="Rice", unit="kg", weight_kg=1, pack_size=25, carry_over="no"),
        row(item="Oil", unit="litre", weight_kg=1, pack_size=5, carry_over="no"),
    ],
    "Vehicles": [row(vehicle="Truck", payload_kg=100)],
    "Routes": [
        row(from_="Hub", to=area, vehicle="Truck", cost_per_trip=fare) for area, fare in FARES.items()
    ],
    "Supply": [],
    "Stock": [row(site="Hub", item="Rice", quantity=5000), row(site="Hub", item="Oil", quantity=900)],
    "Demand": [
        row(area=area, item=item, quantity=need)
        for area, needs in (("Town", (250, 20)), ("Camp", (125, 15)))
        for item, need in zip(("Rice", "Oil"), needs, strict=True)
    ],
}


class PowerCut(BaseException):
    pass


class Season:
    def __init__(self, folder, seed, monkeypatch):
        self.folder, self.dice, self.patch = folder, random.Random(seed), monkeypatch
        (folder / "office 0").mkdir()
        self.book = save_inputs(folder / "office 0" / "book.xlsx", sheets(SETTINGS, **RECORDS))
        self.first_name = {name: name for name in (*RECEIVERS, "Rice", "Oil")}
        self.post, self.files, self.issued = defaultdict(list), 0, {}
        self.sent, self.came, self.fares = Counter(), Counter(), 0

    def press(self, job, **options):
        """The power may fail before any one file takes its place. The user then presses again."""
        writes_left, replace = [self.dice.randrange(6)], os.replace

        def failing(*names):
            writes_left[0] -= 1
            if writes_left[0] < 0:
                raise PowerCut
            replace(*names)

        if self.dice.random() < 0.4:
            with self.patch.context() as patch, contextlib.suppress(PowerCut):
                patch.setattr(os, "replace", failing)
                return Desk(self.book).run(job, Watch(), **options)
        return Desk(self.book).run(job, Watch(), **options)

    def send_out(self):
        """Returns the packs' folder, and each waybill's lines by period."""
        self.press("approve")
        packs, waybills = self.press("export").path, defaultdict(lambda: defaultdict(dict))
        for line in csv_records(next(packs.glob("Coordinator*/*.csv")).read_bytes()):
            if line["Status"] == "planned":
                period, area = int(line["Dispatch period"]), self.first_name[line["To"]]
                waybills[period][line["Waybill"], area][line["Item"]] = float(line["Quantity"])
        for period, loads in waybills.items():
            for (label, area), load in loads.items():
                cargo = {self.first_name[item]: n for item, n in load.items()}
                assert self.issued.setdefault(label, cargo) == cargo
                assert self.issued.setdefault((label.split()[0],), (period, area)) == (period, area)
        return packs, waybills

    def drive(self, week, packs, loads):
        right, wrong = defaultdict(list), defaultdict(list)
        for (label, area), load in loads.items():
            number, receiver, item = label.split()[0], RECEIVERS[area], self.dice.choice(list(load))
            fate = self.dice.choice(["as planned", "as planned", "short", "late", "stayed"])
            if fate == "stayed":
                right["Alpha"] += [(number, name, {"sent": 0, "sent_on": day(week)}) for name in load]
                continue
            right["Alpha"].append((number, None, {"as_planned": "yes"}))
            arrival, lost = week + (fate == "late"), {item: 0.4 * load[item]} if fate == "short" else {}
            right[receiver].append((number, None, {"as_planned": "yes", "received_on": day(arrival, 2)}))
            right[receiver] += [(number, name, {"received": load[name] - n}) for name, n in lost.items()]
            wrong[receiver].append((number, item, {"received": 0.8 * load[item], "received_on": day(week)}))
            self.fares += FARES[area]
            for name, n in load.items():
                self.sent[area, self.first_name[name], week] += n
                self.came[area, self.first_name[name], arrival] += n - lost.get(name, 0)
        for partner, entries in right.items():
            blank, due = next(packs.glob(f"{partner}/*receipts*")), week + self.dice.choice([0, 0, 1, 2])
            if wrong[partner] and self.dice.random() < 0.5:
                mistaken = self.written(blank, wrong[partner])
                self.post[due].append(mistaken)
                due += self.dice.randrange(2)
                self.post[due + 1].append(mistaken)  # sent again, after its correction
            self.post[due].append(corrected := self.written(blank, entries))
            self.post[due + self.dice.randrange(3)].append(corrected)

    def written(self, blank, entries):
        self.files += 1
        filled(openpyxl.load_workbook(blank), *entries).save(path := self.folder / f"{self.files}.xlsx")
        os.utime(path, (self.files, self.files))
        return path

    def read_the_post(self, files, today):
        self.patch.setattr(the_present, "today", lambda: today)
        (tray := self.book.with_name(RETURNED_FOLDER)).mkdir(exist_ok=True)
        for file in files:
            shutil.copy2(file, tray / f"{self.dice.getrandbits(32)}.xlsx")
        if files:
            self.press("receipts")

    def rename(self):
        old = self.dice.choice([name for name in self.first_name if f"New {name}" not in self.first_name])
        self.first_name[f"New {old}"] = self.first_name[old]
        workbook = openpyxl.load_workbook(self.book)
        for cell in (cell for sheet in workbook for line in sheet.rows for cell in line if cell.value == old):
            cell.value = f"New {old}"
        workbook.save(self.book)

    def move_alone(self, week):
        (office := self.folder / f"office {week}").mkdir()
        self.book = shutil.copy(self.book, office / f"copy {week}.xlsx")


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(int(os.environ.get("HSCP_SEASONS", "3"))))
def test_goods_money_and_waybill_numbers_agree_with_a_tally(tmp_path, monkeypatch, seed):
    season = Season(tmp_path, seed, monkeypatch)
    season.press("solve")
    for week in range(1, WEEKS + 1):
        packs, waybills = season.send_out()
        season.drive(week, packs, waybills[week])
        if season.dice.random() < 0.4:
            season.move_alone(week)
        if season.dice.random() < 0.4:
            season.rename()
        clock = season.dice.choice([day(week, 6), datetime.date(2001, 1, 1), datetime.date(2099, 1, 1)])
        season.read_the_post(season.post.pop(week, []), clock)
        for _ in range(season.dice.choice([1, 1, 2])):  # one may be only tried
            season.press("replan", from_period=week + 1)
    season.send_out()
    season.read_the_post(sorted(season.folder.glob("*.xlsx"), key=os.path.getmtime), day(WEEKS + 1, 6))
    outcome = season.press("replan", from_period=WEEKS + 1)

    cells = read_cells(outcome.path)
    problem = read_problem(cells)
    past, sent, came = read_plan(cells, problem).problem.past, Counter(), Counter()
    for route, destination in enumerate(problem.destination):
        area = season.first_name[problem.sites[destination].name]
        for at, item in enumerate(problem.items):
            for week in range(1, WEEKS + 2):
                key = area, season.first_name[item.name], week
                sent[key] = past.shipments[route, at, week - 1] if week <= WEEKS else 0
                came[key] = past.receipts[route, at, week - 1]
    assert dict(+sent) == pytest.approx(dict(season.sent))
    assert dict(+came) == pytest.approx(dict(season.came))
    to_come = sum(
        each["trips"] * FARES[season.first_name[each["to"]]]
        for each in outcome.data["trips"]
        if each["period"] > WEEKS
    )
    assert outcome.data["costs"]["logistics"] == pytest.approx(season.fares + to_come)
