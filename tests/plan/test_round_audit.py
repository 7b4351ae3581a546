"""The audit against rounds that were changed after the search."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from hscp_excel.plan.audit import audit
from tests.books import problem, row
from tests.rules.helpers import DEPOT, solve, water
from tests.rules.rounds_books import FORMAT_3, VILLAGES, hop, truck, village


@cache
def honest():
    return solve(FORMAT_3, **VILLAGES).decisions


def breaches(decisions, **changes):
    return [
        (each.rule, each.message)
        for each in audit(problem(FORMAT_3, **{**VILLAGES, **changes}), decisions)[1]
    ]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"Vehicles": truck(stops=2)}, "more than Stops"),
        ({"Vehicles": truck(payload_kg=29)}, "does not hold"),
        ({"Vehicles": truck(minimum_load=0.31)}, "Minimum load"),
        ({"Vehicles": truck(longest_round_hours=5.9)}, "Longest round hours"),
        ({"Hops": [hop("A", "B")]}, "no open hop"),
        ({"Closures": [row(site="A", other_end="B", closed_from=1)]}, "no open hop"),
        ({"Hops": [hop("A", "B", 6), hop("B", "C")]}, "its cost or its hours"),
        ({"Sites": [DEPOT, village("A", zone="Hills"), village("B"), village("C")]}, "Zone"),
        ({"Items": [water(pack_size=4)]}, "whole packs"),
    ],
)
def test_a_round_is_held_to_the_workbook(changes, words):
    assert not breaches(honest())
    assert any(rule == "rounds" and words in message for rule, message in breaches(honest(), **changes))


@pytest.mark.parametrize(
    ("tamper", "words"),
    [
        (lambda trip: replace(trip, cost=1.0), "its cost"),
        (lambda trip: replace(trip, routes=(0, 2, 1)), "no open hop"),
        (lambda trip: replace(trip, routes=(0, 1, 0)), "twice"),
        (lambda trip: replace(trip, loads=trip.loads * np.array([[1], [0], [1]])), "gets nothing"),
    ],
)
def test_a_tampered_round_is_caught(tamper, words):
    tampered = replace(honest(), rounds=tuple(map(tamper, honest().rounds)))
    assert any(words in message for _, message in breaches(tampered))


def test_goods_cannot_travel_on_a_round_that_is_not_made():
    assert breaches(replace(honest(), rounds=()))


def test_a_round_takes_the_fleet_s_hours():
    twice = replace(
        honest(), rounds=tuple(replace(trip, loads=trip.loads / 2) for trip in honest().rounds * 2)
    )
    assert not breaches(twice, Vehicles=truck(number=1, hours_per_day=12))
    assert breaches(twice, Vehicles=truck(number=1, hours_per_day=11))


@pytest.mark.parametrize("override", [row(to="B", at_most=0), row(to="B", item="Water", at_least=11)])
def test_a_broken_override_is_caught(override):
    assert [rule for rule, _ in breaches(honest(), Overrides=[override])] == ["overrides"]
