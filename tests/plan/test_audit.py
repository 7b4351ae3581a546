"""Each check of the audit is seen to catch a plan that has been tampered with."""

import numpy as np
import pytest

from hscp_excel.plan import audit as audit_module
from hscp_excel.plan.audit import audit
from hscp_excel.plan.decisions import Decisions
from tests.books import problem, row
from tests.rules.helpers import DEPOT, HUB, NGO, TOWN, TWO_AREAS, demand, route, supply, water

PUBLISHED = {"Rules": "published"}
VISITS_COST = {"Sites": [DEPOT, {**TOWN, "Delivery cost": 5}]}
TWO_VEHICLES_THROUGH_NGO = {
    "Sites": [DEPOT, NGO, HUB, TOWN],
    "Vehicles": [row(vehicle="Truck"), row(vehicle="Air")],
    "Routes": [route(to="Aid"), route("Aid", "Hub"), route("Aid", "Hub", "Air"), route("Hub")],
}


FORMAT_2 = {"Format": 2, "Equity tolerance": 1}
TWO_LARGE_PACKS = {
    "Items": [water(pack_size=6), row(item="Rice", weight_kg=1, pack_size=7)],
    "Vehicles": [row(vehicle="Truck", payload_kg=10)],
    "Supply": [supply(99), supply(99, item="Rice")],
    "Demand": [demand(30), demand(30, item="Rice")],
}
ONE_TRUCK = {
    "Vehicles": [row(vehicle="Truck", payload_kg=3, number=1)],
    "Routes": [route(round_trip_hours=4)],
}


def plan(sent, trips=None, drawn=None, given=None):
    """One period: what goes on each route, with one trip each, all drawn at the first site."""

    def build(book):
        shipments = np.array(sent, dtype=float).reshape(len(book.routes), -1, 1)
        offers = np.zeros_like(book.supply)
        offers[0] = shipments[book.origin == 0].sum(axis=0) if drawn is None else drawn
        made = (shipments[:, 0] > 0) if trips is None else np.reshape(trips, (-1, 1))
        handed_out = None if given is None else given * book.is_area[:, None, None] * np.ones_like(offers)
        return Decisions(shipments, made.astype(float), offers, handed_out)

    return build


def truck(**values):
    return {"Vehicles": [row(vehicle="Truck", **values)]}


# rule, words of its message, settings, sheets, a plan that keeps it, the same plan tampered with
TAMPERING = [
    ("quantities", "zero or more", {}, {}, plan([0]), plan([0], drawn=np.nan)),
    ("transit", "closed", {}, {"Routes": [route(closed_from=1)]}, plan([0]), plan([5])),
    ("transit", "after the last", {}, {"Routes": [route(transit_periods=1)]}, plan([0]), plan([5])),
    ("supply", "more drawn", {}, {"Supply": [supply(5)]}, plan([5]), plan([5.01])),
    ("stock", "more dispatched", {}, {}, plan([5]), plan([5], drawn=4.99)),
    (
        "capacities",
        "Storage",
        {},
        {"Capacities": [row(site="Depot", storage=2)]},
        plan([5], drawn=7),
        plan([5], drawn=8),
    ),
    ("capacities", "Throughput", {}, {"Capacities": [row(site="Depot", throughput=5)]}, plan([5]), plan([6])),
    ("capacities", "Max kg", {}, {"Routes": [route(max_kg=5)]}, plan([5]), plan([6])),
    ("trips", "whole number", {}, truck(payload_kg=4), plan([5], [2]), plan([5], [1.5])),
    ("trips", "no trip", {}, {}, plan([5]), plan([5], [0])),
    ("trips", "no load", {}, {}, plan([0]), plan([0], [1])),
    ("trips", "any load in one trip", {}, {}, plan([5]), plan([5], [2])),
    ("trips", "in kg", {}, truck(payload_kg=4), plan([5], [2]), plan([5], [1])),
    ("trips", "in m3", {}, {**truck(volume_m3=4), "Items": [water(volume_m3=1)]}, plan([4]), plan([5])),
    ("trips", "Trips per period", {}, truck(payload_kg=4, trips_per_period=1), plan([4]), plan([5], [2])),
    ("trips", "Minimum load", {}, truck(payload_kg=10, minimum_load=0.5), plan([5]), plan([4])),
    ("packs", "whole packs", {}, {"Items": [water(pack_size=5)]}, plan([5]), plan([6], drawn=10)),
    ("orders in packs", "whole packs", {}, {"Items": [water(pack_size=5)]}, plan([5]), plan([5], drawn=6)),
    ("backlog", "more delivered", {}, {}, plan([10]), plan([10.01])),
    ("backlog", "more handed out", FORMAT_2, {}, plan([5], given=5), plan([5], given=5.1)),
    ("backlog", "Stock ahead days", FORMAT_2, {}, plan([5], given=5), plan([5], given=4)),
    (
        "backlog",
        "Stock ahead days",
        {**FORMAT_2, "Stock ahead days": 7},
        {"Items": [water(pack_size=2)]},
        plan([12]),
        plan([14]),
    ),
    (
        "capacities",
        "Storage at Town",
        {**FORMAT_2, "Stock ahead days": 7},
        {"Items": [water(pack_size=2)], "Capacities": [row(site="Town", storage=1)]},
        plan([10]),
        plan([12]),
    ),
    ("vehicle hours", "more hours", FORMAT_2, ONE_TRUCK, plan([6], [2]), plan([7], [3])),
    (
        "whole packs on a trip",
        "one pack",
        {},
        {**truck(payload_kg=4), "Items": [water(pack_size=5)]},
        plan([0]),
        plan([5], [2]),
    ),
    ("whole packs on a trip", "do not fit", {}, TWO_LARGE_PACKS, plan([12, 7], [3]), plan([12, 7], [2])),
    ("minimum service", "below", {"Minimum service": 0.5}, {}, plan([5]), plan([4.9])),
    ("equity", "differ", {}, TWO_AREAS, plan([8, 5]), plan([8.1, 5])),
    ("budget", "over Budget", {"Budget": 5}, {}, plan([5]), plan([6])),
    ("budget", "period's Budget", {}, {"Periods": [row(period=1, budget=5)]}, plan([5]), plan([6])),
    ("equity", "differ", PUBLISHED, TWO_AREAS, plan([8, 5]), plan([8.1, 5])),
    ("budget", "over Budget", {**PUBLISHED, "Budget": 4}, VISITS_COST, plan([0]), plan([1])),
    (
        "budget",
        "period's Budget",
        PUBLISHED,
        {**VISITS_COST, "Periods": [row(period=1, budget=4)]},
        plan([0]),
        plan([1]),
    ),
    ("pass-through", "only centres", PUBLISHED, {}, plan([5]), plan([5], drawn=6)),
    (
        "pass-through",
        "in and out",
        PUBLISHED,
        TWO_VEHICLES_THROUGH_NGO,
        plan([5, 5, 0, 5]),
        plan([5, 0, 5, 5]),
    ),
]


@pytest.mark.parametrize(("rule", "words", "settings", "sheets", "honest", "tampered"), TAMPERING)
def test_the_audit_catches_it(rule, words, settings, sheets, honest, tampered):
    book = problem(settings, **sheets)
    assert audit(book, honest(book))[1] == []
    breaches = audit(book, tampered(book))[1]
    assert {breach.rule for breach in breaches} == {rule}
    assert words in breaches[0].message


def test_goods_cannot_leave_before_they_arrive():
    book = problem(
        {**FORMAT_2, "Periods": 2}, Supply=[], Stock=[row(site="Depot", item="Water", quantity=5, arrives=2)]
    )
    sent = np.array([[[0.0, 5.0]]])
    for shipments, rules in ((sent, []), (sent[..., ::-1], ["stock"])):
        decisions = Decisions(shipments, (shipments[:, 0] > 0).astype(float), np.zeros_like(book.supply))
        assert [breach.rule for breach in audit(book, decisions)[1]] == rules


def test_every_check_has_a_tampered_plan():
    elsewhere = {"rounds", "overrides"}  # in test_round_audit
    elsewhere |= {"use by", "only for", "order terms", "grants"}  # beside their cases in tests/rules
    assert {case[0] for case in TAMPERING} | elsewhere == {
        *audit_module._COMMON,
        *audit_module._FIELD,
        *audit_module._PUBLISHED,
    }


def test_costs_ignore_vehicles_and_visits_that_carry_nothing():
    book = problem(**VISITS_COST, **truck(fixed_cost=50))
    assert audit(book, plan([0])(book))[0].money == 0
    assert audit(book, plan([2])(book))[0].money == 2 + 5 + 50
