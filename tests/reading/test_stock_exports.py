"""Stock as other systems export it."""

import csv
import datetime

import pytest

from hscp_excel.errors import InputError
from hscp_excel.problem.cells import Grid, cells_from_records
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem
from tests.books import row, shared, sheets

SETTINGS = {"Format": 3, "Periods": 8, "Period length days": 7, "Start date": datetime.date(2027, 3, 1)}


def read(rows, items=("Water",), sites=(), settings=SETTINGS, units=None, pack_size=None):
    units = units or {}
    records = sheets(settings, Supply=[], Demand=[row(area="Town", item=items[0], quantity=1)])
    records["Items"] = [
        row(item=item, weight_kg=1, unit=units.get(item), pack_size=pack_size) for item in items
    ]
    records["Sites"] += [row(site=site, type="Distribution centre") for site in sites]
    return read_problem([*cells_from_records({n: r for n, r in records.items() if r}), Grid("Stock", rows)])


def lots(problem):
    amounts = problem.lot_stock.sum(axis=(0, 2))[len(problem.items) :].tolist()
    return {
        (lot.item, lot.name, lot.expiry, lot.donor): n for lot, n in zip(problem.lots, amounts, strict=True)
    }


def with_site(rows):
    return [["Site", *rows[0]], *(["Depot", *line] for line in rows[1:])]


def shared_rows(name):
    with shared(f"data/stock-by-lot/{name}").open(encoding="utf-8") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize(
    "counts", [["Number of packs", "Available (packs)"], ["Number of packs", "Code (note)"]]
)
def test_open_msupply_counts_packs_of_each_lots_own_size(counts):
    header = [
        "Code",
        "Name",
        "Batch",
        "Expiry",
        "Location",
        "Unit",
        "Pack size",
        *counts,
        "Pack cost price",
        "Supplier",
    ]
    rows = [
        ["W1", "Water", "A1", "30/04/2027", "R1", "tablet", "100", "4", "4", "2.5", "Acme"],
        ["W1", "Water", "A2", "01/06/2028", "R1", "tablet", "1000", "3", "3", "21", "Acme"],
    ]
    problem = read(with_site([header, *rows]), units={"Water": "tablet"}, pack_size=100)
    assert lots(problem) == {("Water", "A1", "2027-04-30", ""): 400, ("Water", "A2", "2028-06-01", ""): 3000}


def test_a_pack_size_beside_a_quantity_in_units_multiplies_nothing():
    assert read([["Site", "Item", "Quantity", "Pack size"], ["Depot", "Water", 400, 100]]).stock.sum() == 400


def test_openboxes_has_the_month_first():
    rows = shared_rows("openboxes_mainWarehouseInventory.csv")
    problem = read(with_site(rows), list(dict.fromkeys(line[1] for line in rows[1:])))
    assert problem.stock.sum() == sum(float(line[6] or 0) for line in rows[1:])
    assert lots(problem)["Morphine 10mg immediate release tablet", "37627", "2025-01-31", ""] == 100_000


def test_eden_counts_units_and_names_the_donor():
    header, *rows = shared_rows("eden_inv_item.csv")
    records = [dict(zip(header, line, strict=True)) for line in rows]
    items, sites = (
        list(dict.fromkeys(each[name] for each in records)) for name in ("Item Name", "Warehouse")
    )
    problem = read(
        [header, *rows], items, sites, units={each["Item Name"]: each["Units"] for each in records}
    )
    assert problem.stock.sum() == sum(float(each["Quantity"]) for each in records)
    assert lots(problem)["Kitchen Sets", "", "", "Australian Red Cross"] >= 900


def test_the_count_from_haiti_has_the_year_before_the_month():
    rows = [list(line) for line in read_cells(shared("data/stock-by-lot/haiti_pharmacy_2013.xls"))[0].rows]
    rows[0][1] = "Item"
    problem = read(with_site(rows), list(dict.fromkeys(line[1].strip() for line in rows[1:])))
    assert lots(problem)["Hydrocortisone acetate 1% cream, 15 g", "DB11007", "2014-06-30", ""] == 60


@pytest.mark.parametrize(
    ("cells", "last_periods", "is_asked"),
    [
        ([datetime.date(2027, 3, 14)], [2], False),
        ([datetime.date(2027, 3, 13)], [1], False),
        ([3, "Week 5"], [3, 5], False),
        (["2027-04", "Apr 2027", "04/2027", "27-04", "27-05"], [4, 4, 4, 4, 8], False),
        (["04/05/2027", "13/04/2027"], [9, 6], False),
        (["04/05/2027", "04/13/2027"], [5, 6], False),
        (["04/05/2027"], [5], True),
    ],
)
def test_a_lot_lasts_through_the_last_period_that_ends_by_its_date(cells, last_periods, is_asked):
    rows = [["Depot", "Water", 5, f"L{n}", cell] for n, cell in enumerate(cells)]
    problem = read([["Site", "Item", "Quantity", "Lot", "Use by"], *rows])
    assert [lot.last_period + 1 for lot in problem.lots] == last_periods
    assert ("E2" in {each.cell for each in problem.warnings}) == is_asked


@pytest.mark.parametrize("cell", ["soon", 2027, "March", 0.5])
def test_a_use_by_that_is_no_date_is_refused_at_its_cell(cell):
    with pytest.raises(InputError) as refused:
        read([["Site", "Item", "Quantity", "Use by"], ["Depot", "Water", 5, cell]])
    assert (refused.value.findings[0].sheet, refused.value.findings[0].cell) == ("Stock", "D2")


def test_a_date_with_no_start_date_and_a_lot_that_has_expired_are_both_told():
    rows = [["Site", "Item", "Quantity", "Use by"], ["Depot", "Water", 5, datetime.date(2027, 3, 6)]]
    for settings in SETTINGS, {"Format": 3}:
        assert ("Stock", "D2") in {(each.sheet, each.cell) for each in read(rows, settings=settings).warnings}
