"""A timetable is saved with its plan, and a re-plan goes on from it."""

import json

import openpyxl
import pytest

from hscp_excel.apps.cli import main
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem
from hscp_excel.sheets.saved_plan import read_plan
from tests.books import row, sheets
from tests.rules.helpers import DEPOT, HUB, demand, route, water
from tests.rules.rounds_books import FORMAT_3, village
from tests.sheets.helpers import save_inputs

SETTINGS = {**FORMAT_3, "Periods": 3, "Period length days": 7, "Stock ahead days": 0}
# Two trucks are based at Depot, four hours from Hub. Each week they take four loads from Hub, a day each.
RECORDS = {
    "Sites": [DEPOT, HUB, *(village(name, partner=f"Friends of {name}") for name in "ABCD")],
    "Items": [water(pack_size=1, deprivation_rate=100, carry_over="no")],
    "Vehicles": [row(vehicle="Truck", payload_kg=10, number=2, base="Depot")],
    "Routes": [
        route(to="Hub", round_trip_hours=8, cost_per_trip=50),
        *(route("Hub", name, round_trip_hours=8, cost_per_trip=4) for name in "ABCD"),
    ],
    "Supply": [],
    "Stock": [row(site="Hub", item="Water", quantity=999)],
    "Demand": [demand(10, name) for name in "ABCD"],
}
WEEK_1_DONE = [row(period=1)]


@pytest.fixture
def run(tmp_path, capsys):
    def command(name, **changes):
        (book := tmp_path / "book.xlsx").unlink(missing_ok=True)
        save_inputs(book, sheets(SETTINGS, **{**RECORDS, **changes}))
        capsys.readouterr()
        assert main([name, str(book), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return command


def from_week(period, plan):
    return [duty for duty in plan["timetable"] if duty["period"] >= period]


def told(plan):
    return [line for line in openpyxl.load_workbook(plan["saved"])["Changes"].values if "Other day" in line]


@pytest.mark.slow
def test_with_no_news_every_trip_keeps_its_vehicle_and_its_hour(run):
    solved = run("solve")
    assert [duty["period"] for duty in solved["timetable"] if not duty["stops"]] in ([1], [1, 1])
    for _ in range(2):
        again = run("replan", Actuals=WEEK_1_DONE)
        assert again["timetable"] == from_week(2, solved) and not told(again)


@pytest.mark.slow
def test_a_trip_is_not_brought_forward_when_the_one_before_it_is_cancelled(run):
    solved = run("solve")
    gone = min(from_week(2, solved), key=lambda duty: duty["leaves"])
    closed = [row(site=gone["stops"][0], closed_from=2, closed_until=2)]
    after = run("replan", Actuals=WEEK_1_DONE, Closures=closed)
    assert after["timetable"] == [duty for duty in from_week(2, solved) if duty != gone]


def test_a_breakdown_moves_only_that_vehicle_s_trips_and_their_receivers_are_told(run):
    vehicles = [{**RECORDS["Vehicles"][0], "Base": "Hub"}]
    solved, out = (
        run("solve", Vehicles=vehicles),
        row(vehicle="Truck", vehicles_out=1, closed_from=2, closed_until=2),
    )
    after = run("replan", Actuals=WEEK_1_DONE, Closures=[out], Vehicles=vehicles)
    moved = [duty for duty in from_week(2, solved) if duty not in after["timetable"]]
    assert [(duty["number"], duty["period"]) for duty in moved] == [(2, 2)] * 2
    assert {line[0] for line in told(after)} >= {f"Friends of {duty['stops'][0]}" for duty in moved}


@pytest.mark.parametrize("replans", [False, True])
def test_a_saved_plan_has_the_timetable_that_it_was_made_with(run, replans):
    made = run("solve")
    made = run("replan", Actuals=WEEK_1_DONE) if replans else made
    cells = read_cells(made["saved"])
    plan = read_plan(cells, read_problem(cells))
    assert plan.slots and plan.to_dict()["timetable"] == made["timetable"]


def test_a_waybill_that_gets_another_day_is_revised_and_its_pack_gives_that_day(run, tmp_path):
    vehicles = [{**RECORDS["Vehicles"][0], "Base": "Hub"}]
    solved, out = (
        run("solve", Vehicles=vehicles),
        row(vehicle="Truck", vehicles_out=1, closed_from=2, closed_until=2),
    )
    after = run("replan", Actuals=WEEK_1_DONE, Closures=[out], Vehicles=vehicles)
    (area,) = next(duty["stops"] for duty in from_week(2, solved) if duty not in after["timetable"])
    day = next(1 + duty["leaves"] // 8 for duty in after["timetable"] if duty["stops"] == [area])
    assert main(["export", after["saved"], "-o", str(tmp_path / "packs")]) == 0
    changes = openpyxl.load_workbook(next(tmp_path.glob(f"packs/Friends of {area}/*schedule*")))["Changes"]
    (line,) = (line for line in changes.values if "Revised" in line)
    assert line[0].endswith(" R1") and f"Day {day:.0f}, about 07:00" in line
    assert "Truck no. 2 is out in period 2." in str(
        list(openpyxl.load_workbook(after["saved"])["Dispatch"].values)
    )
