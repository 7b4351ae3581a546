"""Seasons in which suppliers, prices and needs go wrong. The record must agree with the test's own tally."""

import os
import random
from collections import Counter

import pytest

from tests.benchmarks import zambezi
from tests.books import row, shared
from tests.features.buying import MILL, RECORDS, solved
from tests.sheets.helpers import records_of

WEEKS, CONTRACT = 5, 420
GRANTS = [
    row(grant="Early", amount=450, until=4, pays_for="Rice"),
    row(grant="Fuel", amount=260, pays_for="transport"),
    row(grant="Late", amount=700, from_=3),
]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(int(os.environ.get("HSCP_SEASONS", "3"))))
def test_placed_orders_stand_and_each_grant_keeps_its_terms_and_its_past(seed):
    dice = random.Random(seed)
    mill = MILL | row(
        quantity=200, minimum_order=120, contract_total=CONTRACT, lead_time_days=dice.choice([7, 10])
    )
    market = MILL | row(quantity=40, unit_cost=3, lead_time_days=0)
    book = solved(
        {"Stock ahead days": 14, "Periods": WEEKS + 2, "Time limit": 1},
        Supply=[mill, market],
        Grants=GRANTS,
        Actuals=[],
    )
    placed, came, charged = {}, Counter(), {}
    for week in range(1, WEEKS + 1):
        for order in records_of(book.shown["Orders"]):
            if order["Status"] == "Order now":
                number, due, quantity, price = (
                    order[h] for h in ("Order", "Period", "Quantity", "Unit cost")
                )
                assert number not in placed and (quantity >= 120 or price == 3)
                late, share = dice.choice([(0, 1), (0, 1), (1, 1), (0, 0.5), (0, 0)])
                placed[number] = price, quantity * share
                came[due + late] += quantity * share
                if (late, share) != (0, 1):
                    news = row(arrival_period=due + late, received=quantity * share)
                    book.records["Actuals"].append(row(period=week, order=number) | news)
        mill["Unit cost"] = dice.choice([2, 2.25, 1.5])
        book.records["Demand"] = [RECORDS["Demand"][0] | row(quantity=dice.choice([60, 100, 130]))]
        for _ in range(dice.choice([1, 2])):  # one may be only tried
            plan = book.run("replan", from_period=week + 1)

        listed = [
            order
            for order in records_of(book.shown["Orders"])
            if order["Status"] not in ("Order now", "Order later")
        ]
        assert {order["Order"]: (order["Unit cost"], order["Quantity"]) for order in listed} == placed
        drawn = {each["period"]: each["quantity"] for each in plan["supply"] if each["period"] <= week}
        assert drawn == {period: n for period, n in came.items() if n and period <= week}
        from_mill = (o for o in plan["orders"] if o["cost"] != 3 * o["quantity"])
        assert sum(order["quantity"] for order in from_mill) <= CONTRACT
        payments = {(p["grant"], p["period"], p["for"]): p["amount"] for p in plan["grants"]}
        assert {key: payments.get(key) for key in charged} == pytest.approx(charged)
        charged = {key: amount for key, amount in payments.items() if key[1] <= week}
        for grant in GRANTS:
            own = {key: amount for key, amount in payments.items() if key[0] == grant["Grant"]}
            assert sum(own.values()) <= grant["Amount"] + 1e-6
            assert all(grant.get("From", 1) <= period <= grant.get("Until", 99) for _, period, _ in own)
            assert all(kind == grant.get("Pays for", kind) for _, _, kind in own)
        is_unfunded = "No grant can pay" in book.text("Grant spending")
        assert (sum(payments.values()) == pytest.approx(plan["costs"]["logistics"])) != is_unfunded


@pytest.mark.slow
def test_zambezi_keeps_its_grants_and_its_placed_orders_through_three_weeks(tmp_path):
    plans = list(zambezi.season(shared("cases/field-trials/zambezi-floods.xlsx"), tmp_path, seconds=2))
    for week, (before, plan) in enumerate(zip(plans, plans[1:], strict=False), 1):
        assert zambezi.orders_placed(plan, week) == zambezi.orders_placed(before, week) != set()
        assert (plan.funding.paid.sum(axis=(1, 2)) <= (700_000.01, 450_000.01)).all()
        assert not plan.funding.unfunded.any()
