"""A small operation with a plan worked by hand, and ways to read what is exported from it.

Everything that Alpha must not learn has "Secret" in its name.
"""

import csv
import datetime
import io
import zipfile
from dataclasses import replace

import numpy as np
import openpyxl

from hscp_excel.features.export.saving.pack_files import pack_files
from hscp_excel.features.export.split import Splitter
from hscp_excel.plan.audit import audit
from hscp_excel.plan.decisions import Decisions, fewest_trips
from hscp_excel.plan.plan import Plan, Shortfall, Status
from hscp_excel.problem.problem import Past
from tests.books import problem, row

MADE_AT = datetime.datetime(2027, 2, 26, 9, 30, tzinfo=datetime.UTC)
SETTINGS = {
    "Periods": 3,
    "Operation": "River flood",
    "Start date": datetime.date(2027, 3, 1),
    "Period length days": 7,
    "Currency": "EUR",
    "Equity tolerance": 1,
}
AREA, CENTRE = "Affected area", "Distribution centre"


def site(name, kind, partner=None, latitude=None, longitude=None, code=None, **more):
    return row(site=name, type=kind, partner=partner, latitude=latitude, longitude=longitude, **more) | {
        "P-code": code
    }


def plan_of(problem, shipments, supply=(), **more):
    """shipments are (route, item, period, quantity) and supply (site, item, period, quantity), from 0."""
    sent = np.zeros((len(problem.routes), len(problem.items), problem.periods))
    drawn = np.zeros_like(problem.supply)
    for figures, entries in ((sent, shipments), (drawn, supply)):
        for *at, quantity in entries:
            figures[tuple(at)] = quantity
    return _audited(problem, Decisions(sent, fewest_trips(problem, sent), drawn), **more)


def _audited(problem, decisions, **more):
    ledger, breaches = audit(problem, decisions)
    assert not breaches, breaches
    return Plan(problem, decisions, ledger, Status.FEASIBLE, 0.0, MADE_AT, **more)


def flood(settings=None, secret_rice=30, secret_position=(11.9, 22.4), languages=None):
    rice, water, vaccine = range(3)
    sites = [
        site("Capital Store", "Government", None, 10.0, 20.0),
        site("Alpha Hub", CENTRE, "Alpha", 10.5, 20.6, "0100"),
        site("Alpha Town", AREA, "Alpha", 10.9, 21.0, "0101", delivery_cost=7),
        site("Border Camp", AREA, "Beta", 10.2, 21.1, "0201", delivery_cost=11),
        site("Secret Hub", CENTRE, "Beta", *secret_position),
        site("Secret Village", AREA, "Secret Fund", 12.5, 23.0, delivery_cost=13),
        site("Secret Orphan Bay", AREA, None, 9.5, 20.3),
    ]
    operation = problem(
        {name: value for name, value in (SETTINGS | (settings or {})).items() if value is not None},
        Sites=[each | {"Language": (languages or {}).get(each["Site"])} for each in sites],
        Items=[
            row(item="Rice", unit="bag", weight_kg=50, volume_m3=0.06, pack_size=10, holding_cost=0.5),
            row(item="Water", unit="litre", weight_kg=1, carry_over="no"),
            row(item="Secret vaccine", weight_kg=0.1),
        ],
        Vehicles=[row(vehicle="Truck", payload_kg=2000, fixed_cost=100), row(vehicle="Secret boat")],
        Routes=[
            row(from_="Capital Store", to="Alpha Hub", vehicle="Truck", transit_periods=1, cost_per_unit=3),
            row(from_="Alpha Hub", to="Alpha Town", vehicle="Truck", cost_per_trip=40),
            row(from_="Alpha Hub", to="Border Camp", vehicle="Truck", cost_per_unit=2),
            row(from_="Capital Store", to="Secret Hub", vehicle="Truck", cost_per_unit=5),
            row(from_="Secret Hub", to="Secret Village", vehicle="Secret boat", cost_per_unit=9),
            row(from_="Capital Store", to="Secret Orphan Bay", vehicle="Truck"),
        ],
        Supply=[
            row(site="Capital Store", item=name, quantity=500, unit_cost=2)
            for name in ("Rice", "Water", "Secret vaccine")
        ],
        Stock=[row(site="Alpha Hub", item="Rice", quantity=20)],
        Demand=[
            row(area="Alpha Town", item="Rice", quantity=40),
            row(area="Alpha Town", item="Water", quantity=50),
            row(area="Border Camp", item="Rice", quantity=10),
            row(area="Secret Village", item="Rice", quantity=80),
            row(area="Secret Village", item="Secret vaccine", quantity=5),
            row(area="Secret Orphan Bay", item="Water", quantity=8),
        ],
    )
    return plan_of(
        operation,
        [
            *((0, rice, 0, 100), (0, water, 0, 33.25)),
            *((1, rice, 0, 20), (1, rice, 1, 60), (1, water, 1, 33.25), (1, rice, 2, 10)),
            (2, rice, 2, 30),
            *((3, rice, 0, secret_rice), (3, vaccine, 0, 5), (4, rice, 0, secret_rice), (4, vaccine, 0, 5)),
            (5, water, 1, 8),
        ],
        [(0, rice, 0, 100 + secret_rice), (0, water, 0, 33.25), (0, vaccine, 0, 5), (0, water, 1, 8)],
        warnings=(f"{secret_rice} bags lie idle at Secret Hub.",),
        causes=(Shortfall("Alpha Town", "Rice", 30, "capacity", "Secret Hub is full."),),
    )


def replanned_from_period_2(plan):
    """Period 1 went as planned, so the load for Alpha Hub is on the road."""
    is_past = np.arange(3) < 1
    receipts = plan.ledger.receipts * is_past
    receipts[0, :, 1] = plan.decisions.shipments[0, :, 0]
    decisions = plan.decisions
    past = Past(
        1, decisions.shipments * is_past, decisions.trips * is_past, decisions.supply * is_past, receipts
    )
    return _audited(replace(plan.problem, past=past), decisions)


def one_movement(
    partner="Alpha",
    area="Town",
    code=None,
    items=("Water",),
    operation="River flood",
    quantity=10,
    vehicle=None,
    **sizes,
):
    """A depot sends as much of each item to one partner's area."""
    small = problem(
        {"Operation": operation},
        Sites=[site("Depot", "Government"), site(area, AREA, partner, code=code)],
        Items=[row(item=item, **sizes) for item in items],
        Vehicles=[row(vehicle="Truck", **vehicle or {})],
        Routes=[row(from_="Depot", to=area, vehicle="Truck")],
        Supply=[row(site="Depot", item=item, quantity=quantity) for item in items],
        Demand=[row(area=area, item=item, quantity=quantity) for item in items],
    )
    sent = [(0, item, 0, quantity) for item in range(len(items))]
    return plan_of(small, sent, sent)


def many_areas(count, centres=4, mapped=False):
    """One depot serves `count` areas through a few centres, in one period."""
    spread = np.random.default_rng(1).uniform(0, 4, (count + centres + 1, 2)).tolist()
    kinds = [("Depot", "Government")] + [(f"Centre {n}", CENTRE) for n in range(centres)]
    kinds += [(f"Area {n}", AREA) for n in range(count)]
    wide = problem(
        Sites=[site(*kind, None, *(at if mapped else ())) for kind, at in zip(kinds, spread, strict=True)],
        Routes=[row(from_="Depot", to=f"Centre {n}", vehicle="Truck") for n in range(centres)]
        + [row(from_=f"Centre {n % centres}", to=f"Area {n}", vehicle="Truck") for n in range(count)],
        Supply=[row(site="Depot", item="Water", quantity=count)],
        Demand=[row(area=f"Area {n}", item="Water", quantity=1) for n in range(count)],
    )
    sent = [(n, 0, 0, len(range(n, count, centres))) for n in range(centres)]
    return plan_of(wide, sent + [(centres + n, 0, 0, 1) for n in range(count)], [(0, 0, 0, count)])


def files_for(plan, partner, costs=False, hxl=False):
    return pack_files(Splitter(plan).pack_for(partner, costs), hxl)


def every_part(content):
    """All the text in a file, however well hidden: an .xlsx is a zip of XML."""
    if not zipfile.is_zipfile(io.BytesIO(content)):
        return {"": content.decode()}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def workbook(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def records(content, sheet):
    """The rows of a sheet's main table."""
    book = workbook(content)
    if sheet not in book or not (worksheet := book[sheet]).auto_filter.ref:
        return []
    header, *rows = ([cell.value for cell in line] for line in worksheet[worksheet.auto_filter.ref])
    return [dict(zip(header, values, strict=True)) for values in rows]


def loads(content, sheet):
    """Dispatch or Expect with a row for each item, whether or not the sheet has the items across."""
    found = []
    for record in records(content, sheet):
        headers = list(record)
        items = [] if "Item" in record else headers[headers.index("Vehicle") + 1 : headers.index("Weight kg")]
        across = [{**record, "Item": h.split("\n")[0], "Quantity": record[h]} for h in items if record[h]]
        found += across or [record]
    return found


def distribution(content, area):
    """An area's lines of the distribution plan, by item and label."""
    lines, item, is_inside = {}, None, False
    for first, label, *figures in workbook(content)["Distribution"].values:
        if label is None:
            is_inside = str(first).partition(" (P-code")[0] == area
        elif is_inside and label != "Period":
            item = first or item
            lines[item, label] = figures
    return lines


def csv_records(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def waybills(content):
    """Each page's rows, by its title."""
    pages = {}
    for worksheet in workbook(content):
        page = []
        for values in worksheet.values:
            if str(values[0]).startswith("Waybill WB-"):
                page = pages[values[0].removeprefix("Waybill ")] = []
            elif any(values):
                page.append([value for value in values if value is not None])
    return pages
