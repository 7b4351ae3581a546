"""Use by, Only for, Replaces and Kit, worked by hand."""

from dataclasses import replace

import numpy as np
import pytest

from hscp_excel.errors import InputError
from hscp_excel.plan.audit import audit
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.goods import goods_of
from hscp_excel.plan.rations import rations_of
from hscp_excel.problem.cells import Grid
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem
from hscp_excel.search.find_plan import find_plan
from hscp_excel.search.kernel import Kernel
from hscp_excel.sheets.results.hand_outs import HandOuts
from hscp_excel.sheets.results.lot_sheets import losses_of
from hscp_excel.sheets.results.queries.expiring import misplaced
from hscp_excel.shortfalls import find_shortfalls
from hscp_excel.watch import Watch
from tests.books import problem, row, shared
from tests.rules.helpers import (
    DEPOT,
    HUB,
    TOWN,
    TWO_AREAS,
    VILLAGE,
    delivered,
    demand,
    route,
    solve,
    supply,
    water,
)

WEEKS = {
    "Format": 3,
    "Periods": 3,
    "Period length days": 7,
    "Objective": "needs first",
    "Equity tolerance": 1,
}
ONE_WEEK = {**WEEKS, "Periods": 1}
DAILY = [water(carry_over="no", pack_size=1)]
BY_THE_HUB = {"Sites": [DEPOT, HUB, TOWN], "Routes": [route(to="Hub"), route("Hub", cost_per_unit=1)]}


def lot(name, quantity, site="Depot", item="Water", **more):
    return row(site=site, item=item, quantity=quantity, lot=name, **more)


def sent(plan, to="Town"):
    rows = (each for each in plan.to_dict()["lots"] if each["to"] == to)
    return {(each["lot"], each["period"]): each["quantity"] for each in rows}


def broken(plan, **changes):
    return {breach.rule for breach in audit(plan.problem, replace(plan.decisions, picks=None, **changes))[1]}


def test_a_lot_is_used_through_its_last_period_and_the_rest_is_written_off():
    plan = solve(WEEKS, Items=DAILY, Supply=[], Stock=[lot("A", 100, use_by=2)])
    assert delivered(plan) == [10, 10, 0]
    assert plan.to_dict()["expired"] == [
        {"site": "Depot", "item": "Water", "lot": "A", "period": 2, "quantity": 80}
    ]
    assert "80 expire" in find_shortfalls(plan, Watch(), 60)[0].reason
    assert broken(plan, shipments=np.full((1, 1, 3), 10.0), trips=np.ones((1, 3))) >= {"stock"}


def test_a_lot_is_not_sent_to_arrive_too_late_or_kept_in_an_area_past_its_date():
    records = {
        "Items": DAILY,
        "Supply": [],
        "Stock": [lot("A", 100, use_by=2)],
        "Routes": [route(transit_periods=1)],
    }
    plan = solve({**WEEKS, "Stock ahead days": 14}, **records)
    assert delivered(plan) == [0, 10, 0] and sent(plan) == {("A", 1): 10}
    late = {"shipments": np.array([[[10.0, 10, 0]]]), "trips": np.array([[1.0, 1, 0]])}
    assert "use by" in broken(plan, **late)
    kept = {"shipments": np.array([[[20.0, 0, 0]]]), "handed_out": np.array([[[0.0] * 3], [[0, 10, 10]]])}
    assert broken(plan, **kept) == {"backlog", "use by"}


@pytest.mark.parametrize("holding", [0, 0.5])
def test_the_earliest_to_expire_goes_first_through_every_store(holding):
    stock = [lot("Late", 100, use_by=9), lot("Soon", 15, use_by=2), lot("Next", 8, use_by=5)]
    plan = solve(
        WEEKS, Items=[water(carry_over="no", holding_cost=holding)], Supply=[], Stock=stock, **BY_THE_HUB
    )
    assert sent(plan) == pytest.approx(
        {("Soon", 1): 10, ("Soon", 2): 5, ("Next", 2): 5, ("Next", 3): 3, ("Late", 3): 7}
    )
    assert plan.expired.empty


def test_a_holding_cost_is_no_reason_to_let_a_lot_expire():
    stock = [lot("Late", 30, "Hub"), lot("Soon", 10, "Hub", use_by=1)]
    plan = solve(WEEKS, Items=[water(carry_over="no", holding_cost=1)], Supply=[], Stock=stock, **BY_THE_HUB)
    assert plan.expired.empty and plan.ledger.money == 30 + 30 + 20 + 10


def test_lots_that_the_plan_need_not_tell_apart_are_one_item_to_the_search():
    stock = [lot(f"L{n}", 5, use_by=4 + n, donor=f"Donor {n}") for n in range(20)]
    assert len(goods_of(problem(WEEKS, Stock=stock)).problem.items) == 1
    assert (
        len(
            goods_of(
                problem(WEEKS, Stock=[*stock, lot("A", 1, use_by=2), lot("B", 1, use_by=2)])
            ).problem.items
        )
        == 2
    )


@pytest.mark.parametrize(
    ("days", "met"), [(6, [10, 0, 0]), (13, [10, 10, 0]), (20, [10, 10, 10]), (5, [0, 0, 0])]
)
def test_supply_keeps_for_its_shelf_life(days, met):
    assert delivered(solve(WEEKS, Items=DAILY, Supply=[supply(100, period=1, shelf_life_days=days)])) == met


@pytest.mark.parametrize("earmark", ["Village", "East", "Friends", "Village; East"])
def test_an_earmarked_lot_goes_only_to_its_areas_zones_or_partners(earmark):
    sites = [DEPOT, TOWN, {**VILLAGE, "Zone": "East", "Partner": "Friends"}]
    stock = [lot("Free", 6), lot("Tied", 50, only_for=earmark)]
    plan = solve(ONE_WEEK, **{**TWO_AREAS, "Sites": sites}, Supply=[], Stock=stock)
    assert (sent(plan), sent(plan, "Village")) == ({("Free", 1): 6}, {("Tied", 1): 10})
    assert "50 of it for other areas" in find_shortfalls(plan, Watch(), 60)[0].reason
    assert broken(plan, shipments=np.full((2, 1, 1), 10.0)) == {"only for"}


SYRUP = row(item="Syrup", weight_kg=1, replaces="Water", replaces_units=2)


def hand_outs(plan):
    return {(each["item"], each["meets"]): each["quantity"] for each in plan.to_dict()["handed_out"]}


def test_a_substitute_makes_up_at_its_rate_and_under_its_own_name():
    plan = solve(ONE_WEEK, Items=[water(), SYRUP], Supply=[supply(4), supply(99, item="Syrup", unit_cost=5)])
    assert hand_outs(plan) == {("Water", "Water"): 4, ("Syrup", "Water"): 3} and delivered(plan) == [10]
    assert dict(plan.shipments[["item", "quantity"]].values) == {"Water": 4, "Syrup": 3}
    assert broken(plan, shipments=np.array([[[4.0], [2]]])) == {"backlog"}
    assert broken(plan, shipments=np.array([[[4.0], [5]]]), supply=plan.problem.supply) == {"backlog"}


def test_on_a_tie_the_item_itself_goes_first():
    items = [{**SYRUP, "Replaces units": 1}, water()]
    plan = solve(ONE_WEEK, Items=items, Supply=[], Stock=[lot("", 50, item="Syrup"), lot("", 50)])
    assert hand_outs(plan) == {("Water", "Water"): 10}


def test_a_substitute_that_is_needed_itself_is_shared_between_the_two_needs():
    needs = [demand(10), demand(3, item="Syrup")]
    items = [water(deprivation_rate=1), {**SYRUP, "Deprivation rate": 5}]
    plan = solve(ONE_WEEK, Items=items, Supply=[supply(7, item="Syrup")], Demand=needs)
    assert hand_outs(plan) == {("Syrup", "Syrup"): 3, ("Syrup", "Water"): 4}


def treatments(settings, fluid=5000, **changes):
    """100 patients each need 6 of fluid at 1, 2 sets at 0.5 and 3 tablets at 0.1: 7.30 in all."""
    parts = {"Fluid": (6, 1, fluid), "Set": (2, 0.5, 5000), "Tablet": (3, 0.1, 5000)}
    return {
        "settings": {**ONE_WEEK, "Fairness": 1, **settings},
        "Sites": [DEPOT, {**TOWN, "Population": 100}],
        "Items": [
            row(item=n, weight_kg=price**2, need_per_person=each, kit="Drip")
            for n, (each, price, _) in parts.items()
        ],
        "Supply": [supply(there, item=n, unit_cost=price) for n, (_, price, there) in parts.items()],
        "Routes": [route()],
        "Demand": [],
        **changes,
    }


@pytest.mark.parametrize(
    ("records", "treated"), [(treatments({"Budget": 365}), 50), (treatments({}, fluid=180), 30)]
)
def test_a_kit_is_bought_and_handed_out_for_whole_patients(records, treated):
    plan = solve(**records)
    assert plan.decisions.supply.sum(axis=(0, 2)) == pytest.approx([6 * treated, 2 * treated, 3 * treated])
    assert rations_of(plan.ledger)[0].people_served.tolist() == [treated]
    more_tablets = plan.ledger.delivered * np.array([1, 1, 1.5])[:, None]
    sent_too = {
        name: getattr(plan.decisions, name) * np.array([1, 1, 1.5])[:, None]
        for name in ("shipments", "supply")
    }
    assert "backlog" in broken(plan, handed_out=more_tablets, **sent_too)


def test_a_plentiful_part_is_short_because_of_the_scarce_one():
    shortfalls = find_shortfalls(solve(**treatments({}, fluid=180)), Watch(), 60)
    assert {each.cause for each in shortfalls} == {"supply"} and "Fluid is short" in shortfalls[1].reason


def test_the_kernel_alone_shares_a_budget_among_the_parts_of_a_kit():
    baseline = Baseline(problem(**treatments({"Budget": 365})))
    (kernel := Kernel(baseline)).adopt(baseline.decisions)
    for sweep in range(200):
        kernel.sweep(sweep / 200)
    ledger, breaches = audit(baseline.problem, kernel.finish())
    assert not breaches and rations_of(ledger)[0].people_served[0] >= 45


@pytest.mark.parametrize(
    ("where", "routes", "answer"),
    [
        ("Village", TWO_AREAS["Routes"], "Yes"),
        ("Hub", TWO_AREAS["Routes"], "Not by"),
        ("Depot", TWO_AREAS["Routes"], "No."),
    ],
)
def test_the_expiry_report_says_whether_moving_a_lot_would_save_it(where, routes, answer):
    records = {
        **TWO_AREAS,
        "Sites": [*TWO_AREAS["Sites"], HUB],
        "Routes": routes,
        "Supply": [supply(100, unit_cost=2)],
    }
    (loss,) = losses_of(solve(WEEKS, **records, Items=DAILY, Stock=[lot("A", 50, where, use_by=1)]))
    assert loss.if_moved.startswith(answer) and loss.worth == 2 * loss.quantity


@pytest.mark.parametrize(
    ("changes", "cell"),
    [
        ({"Stock": [lot("A", 5, only_for="Twon")]}, ("Stock", "E2")),
        ({"Items": [water(replaces="Wine")]}, ("Items", "C2")),
        ({"Items": [water(replaces="Water")]}, ("Items", "C2")),
        ({"Items": [water(kit="K", carry_over="no"), row(item="Cup", kit="K")]}, ("Items", "C3")),
        (
            {
                "Items": [water(kit="K"), row(item="Cup", kit="K")],
                "Demand": [demand(5), demand(5, item="Cup", period=1)],
            },
            ("Items", "C2"),
        ),
    ],
)
def test_a_mistake_names_its_cell(changes, cell):
    with pytest.raises(InputError) as refused:
        problem(WEEKS, **changes)
    assert (refused.value.findings[0].sheet, refused.value.findings[0].cell) == cell


def test_a_lots_name_can_be_corrected_without_outdating_the_plan_but_not_its_date():
    same, renamed, sooner = (
        problem(WEEKS, Stock=[lot(n, 5, use_by=t)]).fingerprint for n, t in ("A2", "B2", "A1")
    )
    assert same == renamed != sooner


def test_a_lot_that_is_marked_as_held_back_is_queried():
    book = problem(WEEKS, Items=DAILY, Supply=[], Stock=[lot("A", 100), lot("B (quarantine)", 100)])
    assert [(each.sheet, each.cell[1:]) for each in book.warnings if "quarantine" in each.what] == [
        ("Stock", "3")
    ]


def test_hand_outs_has_a_line_on_expiry_only_where_goods_expire():
    stock = [lot("A", 14, site="Town", use_by=1), lot("B", 99)]
    plan = solve(
        WEEKS, **{**TWO_AREAS, "Items": [water(carry_over="no", pack_size=5)]}, Supply=[], Stock=stock
    )
    hand_outs = HandOuts(plan)
    assert hand_outs.has_line[:, 0, list(hand_outs.lines).index("Expired")].sum() == 1
    assert [(loss.quantity, "opened pack" in loss.if_moved) for loss in losses_of(plan)] == [(4, True)]


def in_format_3(fault, **headers):
    cells = read_cells(shared(f"faults/open/plans/{fault}/book"))
    renamed = [Grid(g.name, [[headers.get(cell, cell) for cell in g.rows[0]], *g.rows[1:]]) for g in cells]
    upgraded = [
        Grid(g.name, [["Format", 3] if line[0] == "Format" else line for line in g.rows]) for g in renamed
    ]
    return find_plan(read_problem(upgraded), Watch(), time_limit=5)


def test_a_lot_that_expired_before_the_start_stays_where_it_is():
    plan = in_format_3("expiry-names-one-lot")
    assert set(plan.shipments["item"]) == {"ORS"}
    assert plan.expired.groupby("item")["quantity"].sum().to_dict() == {"ORS": 400, "RDT": 160}


def test_an_earmark_and_a_minimum_order_are_kept():
    plan = in_format_3("limits-dropped-silently")
    sent = plan.shipments[plan.shipments["item"] == "ORS"]
    assert "Clinic A" in set(sent["to"]) and "Clinic B" not in set(sent["to"])
    assert plan.orders["quantity"].tolist() == [1000]


def test_a_short_budget_buys_whole_treatments():
    """Each clinic needs two pickups, so transport is 880, and (3,600 - 880) / 2,956 is 92%."""
    ledger = in_format_3("ration-by-weight", Ration="Kit").ledger
    shares = ledger.delivered.sum(axis=(0, 2)) / ledger.problem.need.sum(axis=(0, 2))
    assert shares.tolist() == pytest.approx([0.92] * 3, abs=0.006)


def test_one_lot_with_two_dates_is_queried():
    stock = [lot("A", 100, use_by=2), lot("a", 5, site="Town", use_by=3), lot("B", 5, use_by=3)]
    book = problem(WEEKS, Items=DAILY, Supply=[], Stock=stock)
    assert [each.cell[1:] for each in book.warnings if "two lots" in each.what] == ["3"]


@pytest.mark.parametrize("shelf_life", [None, 14])
def test_a_clinic_with_no_fridge_for_an_opened_pack_is_short_of_room_and_not_of_supply(shelf_life):
    plan = solve(
        WEEKS,
        Items=[water(carry_over="no", pack_size=50, cold="yes", volume_m3=1e-5)],
        Vehicles=[row(vehicle="Truck", cold_m3=1)],
        Supply=[row(site="Depot", item="Water", quantity=2000, shelf_life_days=shelf_life)],
        Demand=[demand(205)],
    )
    (shortfall,) = find_shortfalls(plan, Watch(), 9)
    assert shortfall.cause == "capacity" and "45" in shortfall.reason


def test_supply_that_spoils_is_not_blamed_for_what_the_truck_cannot_carry():
    plan = solve(
        WEEKS,
        Items=DAILY,
        Vehicles=[row(vehicle="Truck", payload_kg=6, trips_per_period=1)],
        Supply=[row(site="Depot", item="Water", quantity=2000, shelf_life_days=7)],
    )
    assert [each.cause for each in find_shortfalls(plan, Watch(), 9)] == ["fleet"]


@pytest.mark.parametrize("use_by", [None, 2])
def test_the_kernel_alone_spreads_a_scarce_kit_over_the_periods(use_by):
    parts = [
        row(item=name, weight_kg=1, pack_size=1, carry_over="no", kit="Cure") for name in ("Drip", "Pill")
    ]
    book = problem(
        {**WEEKS, "Fairness": 1, "Stock ahead days": 21},
        Items=parts,
        Supply=[],
        Stock=[
            lot("A", 10, "Town", "Drip", use_by=use_by),
            lot("B", 5, "Town", "Drip"),
            lot("C", 30, "Town", "Pill"),
        ],
        Demand=[row(area="Town", item="Drip", quantity=10), row(area="Town", item="Pill", quantity=20)],
    )
    baseline = Baseline(goods_of(book).problem)
    (kernel := Kernel(baseline)).adopt(baseline.decisions)
    ledger, breaches = audit(baseline.problem, kernel.finish())
    assert not breaches and ledger.delivered[1, :2].ravel().tolist() == pytest.approx([5] * 3 + [10] * 3)


def test_goods_in_an_area_that_may_not_use_them_are_queried():
    stock = [lot("A", 30, site="Town", only_for="Village"), lot("B", 99)]
    plan = solve(WEEKS, **{**TWO_AREAS, "Items": DAILY}, Supply=[], Stock=stock)
    assert "Town holds 30" in misplaced(plan).text
