import datetime
import re

import openpyxl
import pytest

from hscp_excel.errors import InputError
from hscp_excel.features.new.create import blank_cells, create_workbook
from hscp_excel.features.solve.planner import make_plan
from hscp_excel.problem.catalogue import CEREALS, ITEMS, SOURCE, VEHICLES, catalogue_rows
from hscp_excel.problem.schema.choices import Measure
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_tables
from hscp_excel.watch import Watch
from tests.books import row
from tests.reading.second_format import DEPOT, ROAD, TOWN, read

FOOD = ["Rice", "Beans", "Vegetable oil", "Corn-soya blend", "Sugar", "Iodised salt"]
HOUSEHOLD = ["Blanket", "Tarpaulin", "Kitchen set"]
AS_IN_TEMPLATE = dict(map(tuple, blank_cells()[0].rows[1:]))


def operation(names, days=7, periods=12, own=(), settings=None, **changes):
    """For 10,000 people, with plenty on offer at 1 a kg."""
    items = [*catalogue_rows("Items", names), *own]
    when = {"Periods": periods, "Period length days": days, "Start date": datetime.date(2027, 4, 1)}
    supply = [row(site="Depot", item=i["Item"], quantity=1e7, unit_cost=i["Weight kg"]) for i in items]
    sheets = {
        "Sites": [DEPOT, {**TOWN, "Population": 10_000}],
        "Items": items,
        "Supply": supply,
        "Demand": [],
        "Routes": [ROAD],
    }
    return read({**AS_IN_TEMPLATE, **when, **(settings or {})}, **{**sheets, **changes})


@pytest.mark.parametrize(("days", "in_first"), [(1, 1), (7, 7), (14, 14), ("month", 30)])
def test_needs_follow_the_length_of_a_period(days, in_first):
    problem = operation([*FOOD, "Blanket"], days, 3)
    litres_of_oil = 25 / 0.9
    grams = [400, 60, litres_of_oil, 50, 15, 5]
    assert problem.demand[1, :6, 0] == pytest.approx([10 * each * in_first for each in grams], rel=1e-3)
    assert problem.demand[1, 6].tolist() == [16_700, 0, 0]


@pytest.mark.slow
@pytest.mark.parametrize(("days", "periods"), [(7, 12), (7, 26), (1, 28), ("month", 6)])
@pytest.mark.parametrize("limit", ["budget", "fleet"])
def test_blankets_do_not_crowd_out_food(days, periods, limit):
    """There is money or room for nine tenths of the food, so any blanket would be at its expense."""

    def food_and_other_kg(**changed):
        items = [{**item, **changed, "Pack size": None} for item in catalogue_rows("Items", FOOD + HOUSEHOLD)]
        free = operation(FOOD, days, periods)
        most = 0.9 * free.demand[1].sum(axis=1) @ free.size_in(Measure.KG)
        short = {
            "budget": {"settings": {"Budget": most}},
            "fleet": {"Vehicles": [row(vehicle="Truck", payload_kg=most / periods, trips_per_period=1)]},
        }[limit]
        problem = operation([], days, periods, items, **short)
        kg = make_plan(problem, Watch()).decisions.shipments[0].sum(axis=1) * problem.size_in(Measure.KG)
        return kg[:6].sum() / most, kg[6:].sum() / most

    assert food_and_other_kg() == pytest.approx((1, 0), abs=0.005)
    if periods == 12:
        assert food_and_other_kg(Importance=None)[1] > 0.05


def test_household_items_go_once_food_is_met():
    problem = operation(FOOD + HOUSEHOLD, periods=4)
    assert make_plan(problem, Watch()).ledger.unmet.sum() == pytest.approx(0, abs=1e-3)


def test_every_entry_reads_and_names_its_sources():
    names = [entry.name for entry in ITEMS if entry.name == "Rice" or entry.name not in CEREALS]
    vehicles = catalogue_rows("Vehicles", [entry.name for entry in VEHICLES])
    vehicles = [{**vehicle, "Cold m3": 0.02} for vehicle in vehicles]
    routes = [{**ROAD, "Vehicle": "18 t truck"}]
    problem = operation(names, Vehicles=vehicles, Routes=routes)
    (loose,) = problem.warnings
    assert re.findall('".*?"', loose.what) == ['"Beans"', '"Sugar"', '"Iodised salt"']
    assert problem.periods_ahead[1, names.index("Water")] == 0
    for entry in ITEMS:
        source = entry.row[SOURCE]
        assert ("Importance" in entry.row) == ("our own judgement" in source)
        assert ("Pack size" in entry.row) != ("Pack: not confirmed" in source)
        assert ("Need per person" in entry.row) != ("Need: not confirmed" in source)


def test_two_whole_cereals_and_an_item_with_no_importance_are_queried():
    stove = row(item="Stove", weight_kg=3, need_per_person=0.2, needed="once")
    cereals, importance = operation(["rice", "Sorghum"], own=[stove]).warnings
    assert "whole day's cereal" in cereals.what and '"Stove" counts 1' in importance.what


def test_an_unknown_entry_is_refused():
    with pytest.raises(InputError, match="Choose from: 1 t pickup"):
        catalogue_rows("Vehicles", ["Camel"])


@pytest.mark.parametrize(
    ("offered", "sheet", "name"),
    [("Item catalogue", "Items", "Water"), ("Vehicle catalogue", "Vehicles", "Mi-8 helicopter")],
)
def test_a_row_pasted_from_the_template_lands_under_its_own_headers(tmp_path, offered, sheet, name):
    book = openpyxl.load_workbook(create_workbook(tmp_path / "new.xlsx"))
    for cell in next(cells for cells in book[offered] if cells[0].value == name):
        book[sheet].cell(2, cell.column, cell.value)
    book.save(tmp_path / "picked.xlsx")
    tables = read_tables(read_cells(tmp_path / "picked.xlsx"))
    (picked,) = tables[sheet]
    assert [{**picked.typed, **picked.notes}] == catalogue_rows(sheet, [name])
    assert not tables[sheet].findings
