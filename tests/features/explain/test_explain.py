from dataclasses import replace

import pytest

from hscp_excel.plan.decisions import idle_decisions
from hscp_excel.questions import solves
from hscp_excel.watch import Watch
from tests.books import row
from tests.features.helpers import TWO_TOWNS, WITH_HUB, Book, closure, road, supply

LIMITED = {
    "supply": ("Supply", "Quantity", {}, {"Supply": supply(6)}),
    "stock": ("Stock", "Quantity", {}, {"Supply": [], "Stock": supply(6)}),
    "no goods": ("Supply", "Quantity", {}, {"Supply": []}),
    "budget": ("Settings", "Value", {"Budget": 4}, {}),
    "no money": ("Settings", "Value", {"Budget": 0}, {}),
    "period budget": ("Periods", "Budget", {}, {"Periods": [row(period=1, budget=4)]}),
    "closed road": ("Routes", "Closed from", {}, {"Routes": [road(closed_from=1, closed_until=1)]}),
    "narrow road": ("Routes", "Max kg", {}, {"Routes": [road(max_kg=4)]}),
    "store": ("Capacities", "Throughput", {}, {**WITH_HUB, "Capacities": [row(site="Hub", throughput=4)]}),
    "storage": (
        "Capacities",
        "Storage",
        {"Periods": 2},
        {"Supply": supply(99, period=1), "Capacities": [row(site="Depot", storage=4)]},
    ),
    "trips": (
        "Vehicles",
        "Trips per period",
        {},
        {"Vehicles": [row(vehicle="Truck", payload_kg=3, trips_per_period=2)]},
    ),
    "full loads": (
        "Vehicles",
        "Minimum load",
        {},
        {"Vehicles": [row(vehicle="Truck", payload_kg=8, minimum_load=1)]},
    ),
    "minimum service": ("Settings", "Value", {"Minimum service": 0.9}, {"Routes": [road(max_kg=4)]}),
}


def typed_in(book, suggestion):
    """The workbook after a user has followed the suggestion, going by cell address alone."""
    changed = Book()
    changed.records = {name: [dict(record) for record in rows] for name, rows in book.records.items()}
    for edit in suggestion["edits"]:
        records = changed.records[edit["sheet"]]
        if edit["cell"] is None:
            records.append({**edit["row"], edit["column"]: edit["to"]})
            continue
        headers = list(dict.fromkeys(header for record in records for header in record))
        record, header = records[int(edit["cell"][1:]) - 2], headers[ord(edit["cell"][0]) - ord("A")]
        assert record[header] == edit["from"]
        record[header] = edit["to"]
    return changed


@pytest.mark.slow
@pytest.mark.parametrize("case", LIMITED)
def test_each_suggested_gain_is_reproduced_by_making_that_edit(case):
    sheet, column, settings, changes = LIMITED[case]
    book = Book(settings, **changes)
    suggestions, before = book.run("explain")["suggestions"], book.run("solve")["objective"]
    assert (suggestions[0]["edits"][0]["sheet"], suggestions[0]["edits"][0]["column"]) == (sheet, column)
    for suggestion in suggestions:
        assert suggestion["proven"]
        assert before - typed_in(book, suggestion).run("solve")["objective"] == pytest.approx(
            suggestion["gain"]
        )


def test_a_gain_worked_by_hand():
    # 1.5 more units each end 0.6 x 3 of deprivation and cost 0.3 x 1 to move.
    (suggestion,) = Book(Supply=supply(6)).run("explain")["suggestions"]
    assert (suggestion["edits"][0]["to"], suggestion["gain"]) == (7.5, pytest.approx(1.5 * 1.5))


def test_a_limit_that_is_tight_but_gains_nothing_is_not_suggested():
    book = Book(Supply=supply(5), Routes=[road(max_kg=5)])
    assert book.run("explain")["suggestions"] == []
    assert "no gain found" in book.text("Explain") and "Not settled" not in book.text("Explain")


def test_the_cost_of_equity_is_given_item_by_item():
    book = Book({"Equity tolerance": 0.1}, **{**TWO_TOWNS, "Routes": [road(), road("Village", max_kg=2)]})
    (water,) = book.run("explain")["equity"]["items"]
    assert (water["delivered"], water["delivered_without"]) == pytest.approx((2 + 3, 2 + 10))


@pytest.fixture
def poor_base(monkeypatch):
    """The first solve finds and proves nothing."""
    real, calls = solves.find_plan, []

    def find_plan(problem, watch, **options):
        calls.append(problem)
        if len(calls) > 1:
            return real(problem, watch, **options)
        plan = real(problem, watch)
        idle = solves.with_decisions(plan, idle_decisions(problem))
        return replace(idle, bound=0.0)

    monkeypatch.setattr(solves, "find_plan", find_plan)


def test_what_the_base_could_have_done_by_itself_is_not_counted_as_a_gain(poor_base):
    answer = Book({"Minimum service": 0.1}).run("explain")
    assert (answer["suggestions"], answer["base"]["coverage"]) == ([], 1)


def test_a_gain_within_the_gap_is_marked(poor_base):
    book = Book(Routes=[road(closed_from=1)])
    assert [suggestion["proven"] for suggestion in book.run("explain")["suggestions"]] == [False]
    assert book.text("Explain").startswith("No change is proven to help")
    assert "of the best possible" not in book.text("Explain")


@pytest.mark.parametrize(("village", "lead"), [(10, "A change that helps, though"), (5, "Best change: Open")])
def test_a_change_is_called_the_best_only_if_it_beats_the_others(village, lead):
    demand = [
        row(area="Town", item="Water", quantity=10),
        row(area="Village", item="Water", quantity=village),
    ]
    closed = [road(closed_from=1), road("Village", closed_from=1)]
    book = Book(Sites=TWO_TOWNS["Sites"], Routes=closed, Demand=demand)
    book.run("explain")
    assert book.text("Explain").startswith(lead)


def test_one_more_vehicle_is_suggested_where_the_fleets_hours_are_used_up():
    # A truck works 56 hours, so it makes one trip of 50 with 4 of the 10 that are needed.
    vehicles = [row(vehicle="Truck", payload_kg=4, number=1)]
    book = closure({"Periods": 1}, Vehicles=vehicles, Routes=[road(round_trip_hours=50)])
    (suggestion,) = book.run("explain")["suggestions"]
    assert suggestion["coverage"] == pytest.approx(0.8)
    assert "change Number (cell C2) from 1 to 2" in book.text("Explain")


def test_stocking_further_ahead_is_suggested_and_nothing_is_asked_of_a_band_that_is_off():
    book = closure({"Stock ahead days": 7})
    answer = book.run("explain")
    (longer,) = (s for s in answer["suggestions"] if s["change"] == "Raise Stock ahead days to 21")
    assert (answer["base"]["coverage"], longer["coverage"]) == pytest.approx((2 / 3, 1))
    assert typed_in(book, longer).run("solve")["objective"] == 0
    assert answer["equity"] is None
    assert "equity rule" not in book.text("Explain")


def test_stop_keeps_what_was_found_and_says_what_was_not_tried():
    watch = Watch(lambda progress: "Trying" in progress.message and watch.stop.set())
    answer = Book(Supply=supply(6)).run("explain", watch)
    assert answer["base"]["coverage"] == pytest.approx(0.6)
    assert "1 change could not be tried: it was stopped." in answer["warnings"]
