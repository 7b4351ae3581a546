import datetime
from collections import Counter
from dataclasses import replace

import pytest

from hscp_excel.features import run_job
from hscp_excel.features.export.forms.waybills import waybill_sheets
from hscp_excel.features.export.saving.names import PackFile
from hscp_excel.features.export.split import Splitter, partners_of
from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.identity import plan_id
from hscp_excel.plan.ledger import tally
from hscp_excel.problem.cells import Grid
from hscp_excel.reading.reader import read_problem
from hscp_excel.sheets.file.saved_book import SavedBook
from hscp_excel.sheets.placement import place
from hscp_excel.watch import Watch
from tests.features.export import operation
from tests.features.export.operation import csv_records, every_part, files_for, loads, records, waybills
from tests.features.export.test_command import write_plan

SCHEDULE, WAYBILLS, PAGE, ACTIVITIES, RECEIPTS = PackFile
HOLDERS = [None, "Alpha", "Beta", "Secret Fund"]


@pytest.fixture(scope="module")
def plan():
    return operation.flood()


@pytest.fixture(scope="module")
def packs(plan):
    assert [None, *partners_of(plan.problem)] == HOLDERS
    return {holder: files_for(plan, holder) for holder in HOLDERS}


def planned(plan, holder, *ends):
    own = {site.name for site in plan.problem.sites if holder in (None, site.partner)}
    shipments = plan.to_dict()["shipments"]
    return {tuple(s.values())[:-1]: s["quantity"] for s in shipments if own & {s[end] for end in ends}}


def listed(rows, period, quantity=lambda row: row["Quantity"]):
    totals = Counter()
    for r in rows:
        totals[r["From"], r["To"], r["Vehicle"], r["Item"], period(r)] += quantity(r)
    return dict(totals)


@pytest.mark.parametrize("holder", HOLDERS)
def test_dispatch_is_exactly_what_leaves_the_holders_sites(plan, packs, holder):
    rows = loads(packs[holder][SCHEDULE], "Dispatch")
    assert listed(rows, lambda row: row["Period"]) == planned(plan, holder, "from")


@pytest.mark.parametrize("holder", HOLDERS)
def test_expect_is_exactly_what_reaches_the_holders_sites(plan, packs, holder):
    rows = loads(packs[holder][SCHEDULE], "Expect")
    assert listed(rows, lambda row: row["Dispatch date"].day // 7 + 1) == planned(plan, holder, "to")


@pytest.mark.parametrize("holder", HOLDERS)
def test_the_csv_holds_each_of_the_holders_shipments_once(plan, packs, holder):
    rows = csv_records(packs[holder][ACTIVITIES])
    found = listed(rows, lambda row: int(row["Dispatch period"]), lambda row: float(row["Quantity"]))
    assert found == planned(plan, holder, "from", "to")
    assert {row["Status"] for row in rows} == {"planned"}


@pytest.mark.parametrize("holder", HOLDERS)
def test_waybills_carry_the_same_quantities_as_the_csv(packs, holder):
    items = ("Rice", "Water", "Secret vaccine")
    on_paper = {
        (number, line[0]): next(value for value in line if not isinstance(value, str))
        for number, page in waybills(packs[holder][WAYBILLS]).items()
        for line in page
        if line[0] in items
    }
    rows = csv_records(packs[holder][ACTIVITIES])
    assert on_paper == {(row["Waybill"], row["Item"]): float(row["Quantity"]) for row in rows}


def test_each_trip_has_a_waybill_of_its_own(plan, packs):
    rows = records(packs[None][SCHEDULE], "Dispatch")
    assert len(rows) == len({row["Waybill"] for row in rows}) == plan.decisions.trips.sum() == 11


def test_sender_receiver_and_coordinator_hold_the_same_waybill(packs):
    alpha, beta, coordinator = (waybills(packs[holder][WAYBILLS]) for holder in ("Alpha", "Beta", None))
    (number,) = set(alpha) & set(beta)
    assert alpha[number] == beta[number] == coordinator[number]
    assert ["To", "Border Camp (P-code 0201)"] in alpha[number]
    assert ["Receiving organisation", "Beta"] in alpha[number]


def test_sorting_the_routes_sheet_changes_no_waybill_number(plan):
    cells = [
        Grid(g.name, [g.rows[0], *g.rows[:0:-1]]) if g.name == "Routes" else g for g in plan.problem.source
    ]
    problem, old = replace(read_problem(cells), fingerprint=plan.problem.fingerprint), plan.decisions
    decisions = Decisions(old.shipments[::-1], old.trips[::-1], old.supply)
    resorted = replace(plan, problem=problem, decisions=decisions, ledger=tally(problem, decisions))
    assert Splitter(resorted).trips == Splitter(plan).trips


def test_a_waybill_gives_the_load_the_dates_and_room_to_sign(packs):
    pages = {n: p for n, p in waybills(packs["Alpha"][WAYBILLS]).items() if ["From", "Capital Store"] in p}
    assert [number[7:] for number in pages] == ["-01-03/1", "-01-03/2", "-01-03/3"]
    full, _, page = pages.values()
    assert ["Whole load", "4", 2000, 2.4] in full
    assert ["Planned dispatch", "1 Mar to 7 Mar 2027 (period 1)"] in page
    assert ["Planned arrival", "8 Mar to 14 Mar 2027 (period 2)"] in page
    assert ["Rice", "bag", 20, "2 × 10", 1000, 1.2] in page
    assert ["Water", "litre", 33.25, "loose", 33.25, "unknown"] in page
    assert ["Whole load", 1033.25, "unknown"] in page
    assert ["Receiver: name, date, signature"] in page


def test_a_load_that_is_over_by_less_than_can_be_weighed_is_no_overload():
    plan = operation.one_movement(quantity=1111, vehicle={"payload_kg": 1000}, weight_kg=1.799, pack_size=1)
    trips = Splitter(plan).trips
    assert [(trip.loads[0].quantity, trip.is_over) for trip in trips] == [(556, False), (555, False)]


def test_a_load_that_whole_packs_put_over_the_vehicle_says_so_everywhere(tmp_path):
    plan = operation.one_movement(quantity=33, vehicle={"payload_kg": 1000}, weight_kg=60, pack_size=1)
    files = files_for(plan, "Alpha")
    over, within = waybills(files[WAYBILLS]).values()
    warning = "This load is 20 kg over what the vehicle holds. Ask the coordinator before loading."
    assert [warning] in over and [warning] not in within and warning in files[PAGE].decode()
    assert [(r["Water"], r["Over by"]) for r in records(files[SCHEDULE], "Expect")] == [
        (17, "20 kg"),
        (16, None),
    ]
    outcome = run_job("export", SavedBook(write_plan(plan, tmp_path / "plan.xlsx")), Watch())
    assert any("1 load is over" in w and "-01-01/1 by 20 kg" in w for w in outcome.warnings)


def test_a_movement_of_very_many_trips_has_one_waybill():
    plan = operation.one_movement(quantity=30_000, vehicle={"payload_kg": 20}, weight_kg=1)
    (page,) = waybills(files_for(plan, "Alpha")[WAYBILLS]).values()
    assert ["This is the load of 1,500 trips together."] in page
    assert not any("over what" in line[0] for line in page)


def test_many_items_are_listed_down_and_not_across():
    files = files_for(operation.one_movement(items=[f"Item {n}" for n in range(9)]), "Alpha")
    assert [(r["Item"], r["Quantity"]) for r in records(files[SCHEDULE], "Expect")] == [
        (f"Item {n}", 10) for n in range(9)
    ]


def test_a_long_waybill_runs_on_to_numbered_pages():
    plan = operation.one_movement(items=[f"Item {n}" for n in range(40)])
    pages = waybills(files_for(plan, "Alpha")[WAYBILLS])
    assert [title.partition(", ")[2] for title in pages] == ["page 1 of 3", "page 2 of 3", "page 3 of 3"]
    assert sum(line[0].startswith("Item ") for page in pages.values() for line in page) == 40


@pytest.mark.slow
def test_more_waybills_than_excel_has_page_breaks_go_on_further_sheets():
    pack = Splitter(operation.many_areas(1100)).pack_for(None)
    pages = {sheet.name: len(place(sheet).page_breaks) + 1 for sheet in waybill_sheets(pack)}
    assert pages == {"Period 1": 500, "Period 1 (2)": 500, "Period 1 (3)": 104}


def test_the_stock_pipeline_is_as_worked_by_hand(packs):
    columns = ("Item", "Period", "Opening", "In: new supply", "In: arrivals", "Out", "Closing")
    assert [tuple(row[c] for c in columns) for row in records(packs["Alpha"][SCHEDULE], "Stock")] == [
        ("Rice", 1, 20, 0, 0, 20, 0),
        ("Rice", 2, 0, 0, 100, 60, 40),
        ("Rice", 3, 40, 0, 0, 40, 0),
        ("Water", 2, 0, 0, 33.25, 33.25, 0),
    ]


def test_shortfalls_are_as_worked_by_hand(packs):
    rows = records(packs["Alpha"][SCHEDULE], "Shortfalls")
    found = [(row["P-code"], row["Item"], row["Needed"], row["Delivered"], row["Short"]) for row in rows]
    assert found == [("0101", "Rice", 120, 90, 30), ("0101", "Water", 150, 33.25, 116.75)]


def test_the_coordinators_shortfalls_are_the_plans(plan, packs):
    rows = records(packs[None][SCHEDULE], "Shortfalls")
    assert sum(row["Short"] for row in rows) == plan.ledger.never_met.sum()


def test_goods_are_expected_in_the_period_they_arrive(packs):
    row = next(r for r in records(packs["Alpha"][SCHEDULE], "Expect") if r["From"] == "Capital Store")
    assert (row["Date"], row["Dispatch date"]) == (
        datetime.datetime(2027, 3, 8),
        datetime.datetime(2027, 3, 1),
    )


def test_without_a_start_date_no_date_is_invented():
    files = files_for(operation.flood({"Start date": None}), "Alpha")
    assert not any("date" in header.lower() for header in records(files[SCHEDULE], "Dispatch")[0])
    assert {(row["Dispatch date"], row["Arrival date"]) for row in csv_records(files[ACTIVITIES])} == {
        ("", "")
    }
    assert all(
        ["Planned dispatch", f"Period {n[9]}"] in page for n, page in waybills(files[WAYBILLS]).items()
    )


def test_a_blank_weight_is_unknown_and_never_zero():
    files = files_for(operation.one_movement(), "Alpha")
    assert records(files[SCHEDULE], "Expect")[0]["Weight kg"] == "unknown"
    assert csv_records(files[ACTIVITIES])[0]["Weight kg"] == ""
    assert b"weight unknown" in files[PAGE]


def test_a_replan_expects_goods_on_the_road_but_plans_nothing_past(plan):
    files = files_for(operation.replanned_from_period_2(plan), "Alpha")
    rows = csv_records(files[ACTIVITIES])
    on_road = [
        (r["Item"], r["Quantity"], r["Arrival period"], r["Waybill"])
        for r in rows
        if r["Status"] != "planned"
    ]
    assert on_road == [("Rice", "100", "2", ""), ("Water", "33.25", "2", "")]
    assert {row["Dispatch period"] for row in rows if row["Status"] == "planned"} == {"2", "3"}
    assert len(waybills(files[WAYBILLS])) == 4
    assert records(files[SCHEDULE], "Expect")[0]["Dispatch date"] == "on the road"
    assert {row["Period"] for row in records(files[SCHEDULE], "Stock")} == {2, 3}
    assert [row["Short"] for row in records(files[SCHEDULE], "Shortfalls")] == [30, 66.75]


@pytest.mark.parametrize("is_idle", [False, True])
def test_every_file_names_the_operation_the_time_and_the_fingerprint(plan, is_idle):
    plan = operation.plan_of(plan.problem, []) if is_idle else plan
    for kind, content in files_for(plan, "Alpha").items():
        text = "".join(every_part(content).values())
        time = "2027-02-26T09:30" if kind is ACTIVITIES else "26 Feb 2027 09:30"
        for mark in ("River flood", time, plan.problem.fingerprint[:12], plan_id(plan)):
            assert mark in text, kind
