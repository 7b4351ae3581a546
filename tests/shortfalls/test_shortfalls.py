from dataclasses import replace

import numpy as np
import pytest

from hscp_excel.plan.decisions import idle_decisions
from hscp_excel.plan.ledger import tally
from hscp_excel.plan.plan import Status
from hscp_excel.search.find_plan import find_plan
from hscp_excel.shortfalls import find_shortfalls
from hscp_excel.watch import Watch
from tests.books import problem, row
from tests.features.helpers import TWO_TOWNS, WITH_HUB, road, supply
from tests.shortfalls import lifting

MEALS = [row(item="Water", weight_kg=1, carry_over="no")]
PLANE, FLIGHT = row(vehicle="Plane"), row(from_="Depot", to="Town", vehicle="Plane", cost_per_trip=900)
NARROW_ROAD_TO_VILLAGE = {**TWO_TOWNS, "Routes": [road(), road("Village", max_kg=2)]}


def solved(settings=None, **changes):
    return find_plan(problem({"Gap": 0, **(settings or {})}, **changes), Watch())


def causes(plan):
    return {shortfall.area: shortfall for shortfall in find_shortfalls(plan, Watch(), 60)}


def unsearched(settings=None, **changes):
    """The plan that a search cut off at once would give: nothing is sent, and nothing is proven."""
    plan = solved(settings, **changes)
    idle = idle_decisions(plan.problem)
    return replace(plan, decisions=idle, ledger=tally(plan.problem, idle), status=Status.FEASIBLE, bound=0)


@pytest.mark.parametrize(("sent", "label"), [(998, "rounding"), (990, "time limit")])
def test_a_few_packs_short_is_no_call_for_a_longer_search(sent, label):
    plan = unsearched(
        {"Periods": 1},
        Items=[row(item="Water", weight_kg=1, pack_size=1)],
        Supply=supply(2000),
        Demand=[row(area="Town", item="Water", quantity=1000)],
    )
    nearly = plan.decisions
    nearly.shipments[0], nearly.supply[0], nearly.trips[0] = sent, sent, 1
    town = causes(replace(plan, ledger=tally(plan.problem, nearly)))["Town"]
    assert (town.labels, town.cause, town.quantity) == ((label,), "time limit", 1000 - sent)


@pytest.mark.parametrize(("pack", "label"), [(10, "rounding"), (2, "budget")])
def test_part_of_a_pack_is_not_blamed_on_the_budget(pack, label):
    plan = solved(
        {"Format": 2, "Periods": 2, "Objective": "needs first", "Budget": 1000, "Stock ahead days": 56},
        Items=[row(item="Water", weight_kg=1, pack_size=pack, carry_over="no")],
        Routes=[road(cost_per_unit=0)],
        Supply=[row(site="Depot", item="Water", quantity=2000, unit_cost=1)],
        Demand=[row(area="Town", item="Water", period=2, quantity=1004)],
    )
    town = causes(plan)["Town"]
    assert (town.labels, town.cause) == ((label,), "budget")


def test_a_crumb_of_stock_does_not_make_the_offer_beside_it_free():
    plan = unsearched(
        {"Budget": 0, "Objective": "needs first"},
        Items=[row(item="Water", weight_kg=1, carry_over="no", pack_size=1)],
        Routes=[road(cost_per_unit=0)],
        Supply=supply(1000, unit_cost=2),
        Stock=[row(site="Depot", item="Water", quantity=1)],
        Demand=[row(area="Town", item="Water", quantity=500)],
    )
    assert causes(plan)["Town"].cause == "budget"


ONLY_CAUSES = {
    "no row": ("no route", 10, "no row that leads to Town", {}, {**TWO_TOWNS, "Routes": [road("Village")]}),
    "closed": ("no route", 10, "Depot to Town by Truck is closed", {}, {"Routes": [road(closed_from=1)]}),
    "closed further up": (
        "no route",
        10,
        "Depot to Hub by Truck is closed",
        {},
        {**WITH_HUB, "Routes": [road("Hub", closed_from=1), road(from_="Hub")]},
    ),
    "too far": (
        "no route",
        10,
        "before period 2",
        {"Periods": 2},
        {"Items": MEALS, "Routes": [road(transit_periods=1)]},
    ),
    "too little": ("supply", 4, "at Depot come to 6", {}, {"Supply": supply(6)}),
    "none at all": ("supply", 10, "No site has any Water", {}, {"Supply": []}),
    "too late": (
        "supply",
        10,
        "0 by period 1",
        {"Periods": 2},
        {"Items": MEALS, "Supply": supply(99, period=2)},
    ),
    "max kg": ("capacity", 6, "Max kg of 4", {}, {"Routes": [road(max_kg=4)]}),
    "throughput": (
        "capacity",
        7,
        "Hub has no Throughput",
        {},
        {**WITH_HUB, "Capacities": [row(site="Hub", throughput=3)]},
    ),
    "storage": (
        "capacity",
        8,
        "Depot has no Storage",
        {"Periods": 2},
        {"Supply": supply(99, period=1), "Capacities": [row(site="Depot", storage=2)]},
    ),
    "trips": (
        "fleet",
        4,
        "2 Trips per period",
        {},
        {"Vehicles": [row(vehicle="Truck", payload_kg=3, trips_per_period=2)]},
    ),
    "one trip for two legs": (
        "fleet",
        10,
        "1 Trips per period",
        {},
        {**WITH_HUB, "Vehicles": [row(vehicle="Truck", trips_per_period=1)]},
    ),
    "minimum load": (
        "fleet",
        2,
        "Minimum load of 100%",
        {},
        {"Vehicles": [row(vehicle="Truck", payload_kg=8, minimum_load=1)]},
    ),
    "hours": (
        "fleet",
        4,
        "takes 3 hours. In period 1 that fleet of 1 vehicle has 2 of its 8 hours left",
        {"Format": 2},
        {"Vehicles": [row(vehicle="Truck", payload_kg=3, number=1)], "Routes": [road(round_trip_hours=3)]},
    ),
    "a pack too heavy": (
        "fleet",
        10,
        "Payload kg of 4, so Depot to Town by Truck cannot take one pack of Water",
        {},
        {
            "Vehicles": [row(vehicle="Truck", payload_kg=4)],
            "Items": [row(item="Water", weight_kg=1, pack_size=5)],
        },
    ),
    "a truck that is not there, not the flight": (
        "fleet",
        4,
        "Depot to Town by Truck needs more trips",
        {"Budget": 100, "Objective": "needs first"},
        {
            "Vehicles": [row(vehicle="Truck", payload_kg=6, trips_per_period=1), PLANE],
            "Routes": [road(cost_per_trip=5), FLIGHT],
        },
    ),
    "a flight over a closed road": (
        "budget",
        10,
        "by Truck is closed from period 1. The Budget of 100 has 100 left, too little for this. "
        "Bringing 10 more, by way of Depot to Town by Plane, would cost about 900",
        {"Budget": 100, "Objective": "needs first"},
        {"Vehicles": [row(vehicle="Truck"), PLANE], "Routes": [road(closed_from=1), FLIGHT]},
    ),
    "a closure longer than the stock": (
        "capacity",
        10,
        "is closed from period 2. In period 1, Town holds all that its Stock ahead days allow",
        {"Format": 2, "Periods": 3, "Stock ahead days": 1},
        {"Items": MEALS, "Routes": [road(closed_from=2)]},
    ),
    "budget": ("budget", 3, "Budget of 7", {"Budget": 7}, {}),
    "budget under one trip": (
        "budget",
        10,
        "Budget of 4",
        {"Budget": 4},
        {"Routes": [road(cost_per_trip=5)]},
    ),
    "period budget": ("budget", 5, "for period 1", {}, {"Periods": [row(period=1, budget=5)]}),
    "equity": ("equity", 7, "ahead of Village", {"Equity tolerance": 0.1}, NARROW_ROAD_TO_VILLAGE),
    "minimum service, goods": (
        "minimum service",
        10,
        "under 5",
        {"Minimum service": 0.5},
        {"Supply": supply(4)},
    ),
    "minimum service, road": (
        "minimum service",
        10,
        "only 4",
        {"Minimum service": 0.5},
        {"Routes": [road(max_kg=4)]},
    ),
    "dear road": ("not worth the cost", 10, "about 500", {}, {"Routes": [road(cost_per_unit=50)]}),
    "dear vehicle": (
        "not worth the cost",
        10,
        "910",
        {},
        {"Vehicles": [row(vehicle="Truck", fixed_cost=900)]},
    ),
    "goods and road": ("several", 5, "Max kg", {}, {"Supply": supply(5), "Routes": [road(max_kg=5)]}),
    "goods and closure": (
        "several",
        15,
        "About 10 of it",
        {"Periods": 2},
        {"Supply": supply(5), "Routes": [road(closed_from=2)]},
    ),
    "published supply": ("supply", 4, "come to 6", {"Rules": "published"}, {"Supply": supply(6)}),
    "published equity": (
        "equity",
        7,
        "ahead of Village",
        {"Rules": "published", "Equity tolerance": 0.1},
        NARROW_ROAD_TO_VILLAGE,
    ),
}


@pytest.mark.parametrize("case", ONLY_CAUSES)
def test_each_cause_is_found_where_it_is_the_only_one(case):
    cause, quantity, named, settings, changes = ONLY_CAUSES[case]
    town = causes(solved(settings, **changes))["Town"]
    assert (town.cause, town.quantity) == (cause, pytest.approx(quantity, abs=1e-3))
    assert named in town.reason


def test_need_that_is_met_late_is_no_shortfall():
    assert causes(solved({"Periods": 2}, Supply=supply(99, period=2))) == {}


def test_the_area_that_holds_the_others_back_has_its_own_cause():
    assert causes(solved({"Equity tolerance": 0}, **NARROW_ROAD_TO_VILLAGE))["Village"].cause == "capacity"


def test_a_tight_equity_rule_is_not_blamed_for_scarce_goods():
    found = causes(solved({"Equity tolerance": 0}, **TWO_TOWNS, Supply=supply(8)))
    assert [shortfall.cause for shortfall in found.values()] == ["supply", "supply"]


def test_a_full_road_to_one_area_is_not_blamed_for_the_other():
    routes = [road(cost_per_unit=50), road("Village", max_kg=10)]
    found = causes(solved({"Equity tolerance": 1}, **{**TWO_TOWNS, "Routes": routes}))
    assert [shortfall.cause for shortfall in found.values()] == ["not worth the cost"]


def test_goods_that_could_stand_in_for_others_count_as_supply():
    changes = {
        "Sites": [*TWO_TOWNS["Sites"], row(site="Port", type="Government")],
        "Routes": [road(cost_per_unit=2), road("Village"), road("Village", from_="Port", cost_per_unit=50)],
        "Supply": [*supply(10), row(site="Port", item="Water", quantity=99)],
    }
    assert (
        causes(solved({"Equity tolerance": 1}, **{**TWO_TOWNS, **changes}))["Town"].cause
        == "not worth the cost"
    )


@pytest.mark.parametrize("tolerance", [0, 0.3])
def test_an_unfinished_search_is_blamed_where_nothing_else_is_in_the_way(tolerance):
    found = causes(unsearched({"Equity tolerance": tolerance}, **TWO_TOWNS))
    assert [shortfall.cause for shortfall in found.values()] == ["time limit", "time limit"]


def test_an_unfinished_search_is_not_blamed_for_a_closed_road():
    assert causes(unsearched(Routes=[road(closed_from=1)]))["Town"].cause == "no route"


def test_a_fixed_cost_that_might_be_shared_is_not_blamed_until_the_plan_is_proven():
    plan = unsearched(**TWO_TOWNS, Vehicles=[row(vehicle="Truck", fixed_cost=200)])
    assert causes(plan)["Town"].cause == "time limit"


def test_with_no_time_every_shortfall_is_still_listed_and_none_is_guessed():
    items = [row(item="Water"), row(item="Tents")]
    demand = [row(area="Town", item=item, quantity=500) for item in ("Water", "Tents")]
    first, second = find_shortfalls(solved(Items=items, Demand=demand), Watch(), -1)
    assert (first.cause, second.cause, second.quantity) == ("supply", "several", 500)
    assert "no time" in second.reason


@pytest.mark.slow
def test_on_random_cases_quantities_reconcile_and_lifting_the_blamed_limit_helps():
    checked = []
    for seed in range(30):
        plan, verdicts = lifting.verdicts(seed)
        never_met = plan.ledger.never_met
        listed = [shortfall.quantity for shortfall, _ in verdicts]
        assert listed == pytest.approx(never_met[never_met > 1e-4].tolist())
        assert plan.status is Status.FEASIBLE or all(s.cause != "time limit" for s, _ in verdicts)
        checked += [helps for s, helps in verdicts if s.cause not in ("several", "no route", "time limit")]
    assert len(checked) > 20
    assert np.mean(checked) >= 0.9  # now and then a second limit stands behind the first


def test_a_second_limit_is_not_said_to_make_more_supply_useless():
    reason = causes(solved(Supply=supply(5), Routes=[road(max_kg=5)]))["Town"].reason
    assert "More supply may help, but unless other shipments change" in reason


def test_trips_that_other_routes_use_are_pointed_out():
    trucks = [row(vehicle="Truck", payload_kg=4, trips_per_period=2)]
    reason = causes(solved({"Equity tolerance": 0}, **TWO_TOWNS, Vehicles=trucks))["Town"].reason
    assert "It has 1 of the 2 Trips per period, and other routes use the rest." in reason


def test_goods_out_of_reach_read_well_with_a_plural_name():
    changes = {
        "Sites": [*TWO_TOWNS["Sites"], row(site="Port", type="Government")],
        "Items": [row(item="Tents")],
        "Routes": [road(), road("Village", from_="Port")],
        "Supply": [row(site="Depot", item="Tents", quantity=4), row(site="Port", item="Tents", quantity=99)],
        "Demand": [row(area="Town", item="Tents", quantity=10)],
    }
    assert causes(solved(**changes))["Town"].reason.startswith("The amount of Tents left that could reach")


def test_money_is_blamed_for_need_that_must_wait_for_a_road():
    sheets = {
        "Routes": [road(f"Camp {n}", transit_periods=1) for n in range(10)],
        "Supply": supply(1000, unit_cost=20),
        "Demand": [row(area=f"Camp {n}", item="Water", quantity=10, period=1) for n in range(10)],
        "Items": [row(item="Water", weight_kg=1, pack_size=1)],
        "Sites": [*TWO_TOWNS["Sites"], *(row(site=f"Camp {n}", type="Affected area") for n in range(10))],
    }
    plan = unsearched(
        {"Periods": 2, "Budget": 50, "Equity tolerance": 1, "Objective": "needs first"}, **sheets
    )
    assert {shortfall.cause for shortfall in causes(plan).values()} == {"budget"}


@pytest.mark.parametrize(("budget", "cause"), [(100, "budget"), (10_000, "time limit")])
def test_a_few_free_goods_do_not_hide_that_the_rest_cannot_be_bought(budget, cause):
    towns = [f"Town {n}" for n in range(20)]
    plan = unsearched(
        {"Objective": "needs first", "Budget": budget, "Equity tolerance": 1, "Periods": 12},
        Sites=[*WITH_HUB["Sites"][:2], *(row(site=town, type="Area") for town in towns)],
        Routes=[
            road("Hub", cost_per_unit=0),
            *(road(town, from_="Hub", cost_per_unit=0.01) for town in towns),
        ],
        Demand=[row(area=town, item="Water", period=1, quantity=100) for town in towns],
        Stock=[row(site="Hub", item="Water", quantity=100)],
        Supply=supply(5000, unit_cost=2),
    )
    assert {shortfall.cause for shortfall in causes(plan).values()} == {cause}
