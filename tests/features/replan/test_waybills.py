"""Waybills through re-plans."""

from pathlib import Path

import pytest

from hscp_excel.features import run_job
from hscp_excel.features.export.saving.names import PackFile
from hscp_excel.features.export.saving.pack_files import pack_files
from hscp_excel.features.export.split import Splitter
from hscp_excel.plan.waybill_numbers import register_of
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem
from hscp_excel.sheets.file.saved_book import SavedBook
from hscp_excel.sheets.saved_plan import read_plan
from hscp_excel.watch import Watch
from tests.books import row, shared
from tests.features.export.operation import csv_records, workbook
from tests.features.helpers import QuickBook, road, supply

FIXTURES = Path(__file__).parents[2] / "fixtures"


def plan_in(cells):
    return read_plan(cells, read_problem(cells))


def convoy(transit=0):
    """A town needs 250 in each of periods 2 to 4, and a truck takes 100. The village is another partner's."""
    book = QuickBook(
        {"Periods": 4},
        Sites=[
            row(site="Depot", type="Government"),
            row(site="Town", type="Affected area", partner="Alpha"),
            row(site="Village", type="Affected area", partner="Beta"),
        ],
        Items=[row(item="Water", weight_kg=1, pack_size=10, carry_over="no")],
        Vehicles=[row(vehicle="Truck", payload_kg=100)],
        Routes=[road(cost_per_trip=1, transit_periods=transit), road("Village", cost_per_trip=1)],
        Supply=supply(1000),
    )
    need(book, {})
    book.run("solve")
    return book


def need(book, changed):
    town = [row(area="Town", item="Water", period=p, quantity=changed.get(p, 250)) for p in (2, 3, 4)]
    book.records["Demand"] = [*town, row(area="Village", item="Water", quantity=10)]


def to_town(book, period):
    issued = register_of(plan_in(book.cells())).waybills
    waybills = [w for w in issued if (w.route[1], w.period) == ("Town", period)]
    return [(w.label, w.load["Water"], str(w.change)) for w in waybills]


@pytest.mark.slow
def test_only_the_trips_that_must_change_do_and_no_number_comes_back():
    book = convoy()
    (one, *_), (two, *_), (three, *_) = before = to_town(book, 3)
    assert [load for _, load, _ in before] == [100, 100, 50]

    def after(quantity):
        need(book, {3: quantity})
        book.run("replan", from_period=2)
        return to_town(book, 3)

    assert after(250) == before
    assert after(280) == [*before[:2], (f"{three} R1", 80, "revised")]
    assert after(150) == [before[0], (f"{two} R1", 50, "revised"), (f"{three} R1", 80, "cancelled")]
    *_, cancelled, (number, load, change) = after(250)
    assert cancelled == (f"{three} R1", 80, "cancelled") and (number[-2:], load, change) == ("/4", 100, "new")
    assert {change for *_, change in after(0)} == {"cancelled"}
    numbers = [w.number for w in register_of(plan_in(book.cells())).waybills]
    assert len(numbers) == len(set(numbers)) and one in numbers


@pytest.mark.slow
def test_each_pack_opens_with_its_own_changes_and_those_of_a_pack_that_it_may_have_missed():
    book = convoy()
    third, last = to_town(book, 3)[2][0], to_town(book, 4)[2][0]
    for changed in ({4: 200}, {4: 200, 3: 280}):
        need(book, changed)
        book.run("replan", from_period=2)
    splitter = Splitter(plan_in(book.cells()))
    alpha, beta = (pack_files(splitter.pack_for(partner)) for partner in ("Alpha", "Beta"))
    for kind in (PackFile.SCHEDULE, PackFile.WAYBILLS):
        lines = [[v for v in line if v] for line in workbook(alpha[kind]).worksheets[0].values if any(line)]
        assert "1 revised waybill. All other" in lines[2][0] and "earlier changes below" in lines[2][0]
        assert lines[5] == [f"{third} R1", "Revised", 3, "Depot", "Town", "Now", 80] and lines[6] == [
            "Before",
            50,
        ]
        assert lines[9] == [last, "Cancelled", 4, "Depot", "Town", "Before", 50]
    assert "Town: new figures for Water. Periods: 3." in alpha[PackFile.PAGE].decode()
    assert last not in {line["Waybill"] for line in csv_records(alpha[PackFile.ACTIVITIES])}
    page = beta[PackFile.PAGE].decode()
    assert "None of your waybills has changed" in page and "Town" not in page
    assert "earlier changes below" not in page


def on_road(book):
    trips = Splitter(plan_in(book.cells())).pack_for("Alpha").trips
    return [
        (trip.waybill, trip.loads[0].quantity, trip.arrival.number) for trip in trips if not trip.dispatch
    ]


@pytest.mark.slow
def test_goods_on_the_road_keep_their_numbers_through_two_re_plans():
    book = convoy(transit=1)
    one, two, three = (label for label, *_ in to_town(book, 1))
    book.run("replan", from_period=2)
    assert on_road(book) == [(one, 100, 2), (two, 100, 2), (three, 50, 2)]
    about = {"period": 1, "from_": "Depot", "to": "Town", "item": "Water"}
    late = row(**about, dispatched=50, arrival_period=4)
    book.records["Actuals"] = [row(**about, dispatched=200), late]
    book.run("replan", from_period=3)
    assert on_road(book)[-1] == (three, 50, 4)


def test_a_load_that_did_not_leave_is_cancelled_until_actuals_says_that_it_did():
    book = convoy(transit=1)
    for dispatched, change in ((0, "not sent"), (250, "")):
        book.records["Actuals"] = [
            row(period=1, from_="Depot", to="Town", item="Water", dispatched=dispatched),
            row(period=1),
        ]
        book.run("replan", from_period=2)
        assert {change for *_, change in to_town(book, 1)} == {change}
        assert sum(quantity for _, quantity, _ in on_road(book)) == dispatched


def replanned(path, folder, **options):
    run_job("replan", SavedBook(path, folder / "new.xlsx"), Watch(), time_limit=2, **options)
    return plan_in(read_cells(folder / "new.xlsx"))


def test_a_re_plan_that_changes_nothing_keeps_every_number(tmp_path):
    before = register_of(plan_in(read_cells(shared("faults/replan/waybills/case.xlsx"))))
    after = register_of(replanned(shared("faults/replan/waybills/case.xlsx"), tmp_path, from_period=2))
    assert [(w.label, w.load) for w in after.waybills] == [(w.label, w.load) for w in before.waybills]
    assert before.waybills and not after.changes()


@pytest.mark.parametrize(
    "file", sorted(FIXTURES.glob("*/*plan.xlsx")), ids=lambda f: f"{f.parent.name}/{f.stem}"
)
def test_a_plan_of_an_earlier_release_has_waybills_that_add_up_to_it(file):
    plan = plan_in(read_cells(file))
    trips = [trip for trip in Splitter(plan).trips if trip.dispatch]
    first = plan.problem.first_period
    assert len(trips) == len({trip.waybill for trip in trips}) == plan.decisions.visits[:, first:].sum()
    carried = sum(load.quantity for trip in trips for load in trip.loads)
    assert carried == pytest.approx(plan.decisions.shipments[:, :, first:].sum(), rel=1e-12)


def test_goods_sent_under_an_earlier_releases_plan_keep_its_numbers(tmp_path):
    file = FIXTURES / "format-1/cyclone-plan.xlsx"
    old = Splitter(plan_in(read_cells(file)))
    new = Splitter(replanned(file, tmp_path, from_period=4))
    left = {t.waybill: t.loads for t in old.trips if t.dispatch.number < 4 <= t.arrival.number}
    assert left and {t.waybill: t.loads for t in new.trips if not t.dispatch} == left
    assert new.pack_for(None).code == old.pack_for(None).code


@pytest.mark.slow
def test_export_warns_of_a_re_plan_that_does_not_follow_from_the_last_packs(tmp_path):
    def exported():
        warnings = run_job("export", book, Watch(), folder=tmp_path).warnings
        return [warning for warning in warnings if warning.startswith("The last packs")]

    def replan(quantity):
        need(book, {3: quantity})
        return book.run("replan", from_period=2)["plan"]

    book = convoy()
    solved = book.results
    assert not exported()
    sent_out = replan(230)
    assert not exported()
    book.results = solved
    replan(210)
    (warning,) = exported()
    assert f"were of plan {sent_out}," in warning


@pytest.mark.slow
def test_export_warns_if_the_plan_before_this_one_never_went_out(tmp_path):
    book = convoy()
    sent_out = register_of(plan_in(book.cells())).plans[0]
    run_job("export", book, Watch(), folder=tmp_path)
    need(book, {3: 230})
    book.run("replan", from_period=2)
    book.run("replan", from_period=2)
    assert f"re-plan from {sent_out}." in " ".join(run_job("export", book, Watch(), folder=tmp_path).warnings)


def test_a_pack_counts_what_an_area_has_had_of_goods_that_are_needed_once():
    book = QuickBook(
        {"Periods": 2},
        Items=[row(item="Water", weight_kg=1, carry_over="yes")],
        Supply=[],
        Stock=[row(site="Depot", item="Water", quantity=70)],
        Demand=[row(area="Town", item="Water", period=1, quantity=100)],
    )
    book.run("solve")
    book.run("replan", from_period=2)
    pack = Splitter(plan_in(book.cells())).pack_for(None)
    assert [(o.needed, o.delivered, o.short) for o in pack.outlooks] == [(100, 70, 30)]
    assert b"counted from the start" in pack_files(pack)[PackFile.PAGE]
