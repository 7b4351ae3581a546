"""With money left, need is met that the chosen trips had no room for."""

import pytest

from hscp_excel.plan.decisions import fewest_trips, idle_decisions
from hscp_excel.search.find_plan import find_plan
from hscp_excel.search.top_up import top_up_sparingly
from hscp_excel.watch import Watch
from tests.books import problem, row
from tests.rules.helpers import demand, route, supply
from tests.search.operations import NO_HURRY, TEMPLATE, at_the_start

RICE, NETS = 0, 1


def with_rice_alone(needed, sent):
    """`needed` and `sent` are by period. A truck holds 1,000 kg, and 40 nets are needed from the start."""
    book = problem(
        {**TEMPLATE, "Periods": 2, "Stock ahead days": 0},
        Items=[
            row(item="Rice", weight_kg=1, carry_over="no", deprivation_rate=100),
            row(item="Nets", weight_kg=1, pack_size=10, carry_over="yes", deprivation_rate=0.1),
        ],
        Vehicles=[row(vehicle="Truck", payload_kg=1000)],
        Routes=[route(cost_per_trip=10)],
        Supply=[supply(9999, item=item) for item in ("Rice", "Nets")],
        Demand=[
            *(demand(kg, item="Rice", period=period) for period, kg in enumerate(needed, 1)),
            demand(40, item="Nets", period=1),
        ],
    )
    plan = idle_decisions(book)
    plan.shipments[0, RICE], plan.supply[0, RICE] = sent, sent
    plan.trips[:] = fewest_trips(book, plan.shipments)
    return book, plan


def topped_up(item, needed, sent):
    book, plan = with_rice_alone(needed, sent)
    model, incumbent = at_the_start(book)
    assert not incumbent.offer(plan)
    top_up_sparingly(model, item, incumbent, NO_HURRY)
    return incumbent.best.decisions.shipments[0, item].tolist(), incumbent.best.decisions.trips.sum()


def test_a_minor_item_waits_for_room_and_gets_no_truck_of_its_own():
    assert topped_up(NETS, (1000, 900), (1000, 900)) == ([0, 40], 2)


def test_where_no_truck_has_room_one_is_added():
    sent, trips = topped_up(NETS, (1000, 1000), (1000, 1000))
    assert (sum(sent), trips) == (40, 3)


@pytest.mark.parametrize(("needed", "sent", "trips"), [(1002, 1000, 2), (1100, 1100, 3)])
def test_no_truck_is_added_for_a_crumb(needed, sent, trips):
    assert topped_up(RICE, (needed, 1000), (1000, 1000)) == (pytest.approx([sent, 1000]), trips)


def test_a_search_tops_up_its_first_plan(monkeypatch):
    for step in ("_from_relaxation", "FieldSearch.start", "Race.run"):
        monkeypatch.setattr(f"hscp_excel.search.field_search.{step}", lambda *_: None)
    book, start = with_rice_alone((1000, 1000), (1000, 1000))
    assert not find_plan(book, Watch(), start=start).ledger.never_met.any()
