"""Grants, worked by hand."""

import datetime
from dataclasses import replace

import numpy as np
import pytest

from hscp_excel.errors import InputError
from hscp_excel.plan.audit import audit
from hscp_excel.plan.funding import shared_out
from hscp_excel.problem.grants import sharing_sets
from hscp_excel.sheets.results.queries import queries_on
from tests.books import problem, row
from tests.rules.helpers import DEPOT, TOWN, delivered, demand, route, solve, supply, water
from tests.rules.test_orders import WEEKS, reason

START = datetime.date(2027, 3, 1)
TWO_WEEKS = {**WEEKS, "Periods": 2, "Fairness": 0}
# A week costs 20 for the goods and 10 to move them.
PRICED = {"Items": [water(carry_over="no")], "Routes": [route(cost_per_unit=1)]}
PRICED |= {"Supply": [supply(10, unit_cost=2)]}


def grant(name, amount, **terms):
    return row(grant=name, amount=amount, **terms)


def paid(plan):
    return {(p["grant"], p["period"], p["for"]): round(p["amount"], 4) for p in plan.to_dict()["grants"]}


def test_the_grant_that_ends_first_pays_first_and_a_cost_may_be_split():
    plan = solve(TWO_WEEKS, Grants=[grant("Long", 100), grant("Short", 35, until=2)], **PRICED)
    assert paid(plan) == {
        ("Short", 1, "Water"): 20,
        ("Short", 1, "transport"): 10,
        ("Short", 2, "Water"): 5,
        ("Long", 2, "Water"): 15,
        ("Long", 2, "transport"): 10,
    }


def test_but_it_keeps_its_money_for_what_no_other_may_pay():
    grants = [grant("First", 20, until=2), grant("Early", 30, from_=1, until=5, pays_for="Water")]
    plan = solve(TWO_WEEKS, Grants=[*grants, grant("Last", 10, pays_for="water")], **PRICED)
    assert delivered(plan) == [10, 10]
    assert {what for name, _, what in paid(plan) if name == "First"} == {"transport"}


def test_money_for_goods_does_not_pay_for_transport():
    plan = solve(
        TWO_WEEKS,
        Grants=[grant("Food", 900, pays_for="Water"), grant("Fuel", 15, pays_for="transport")],
        **PRICED,
    )
    assert plan.ledger.delivered.sum() == pytest.approx(15)
    cause, why = reason(plan)
    assert cause == "grants" and '"transport"' in why and "Fuel" in why and "Food" not in why
    more = replace(plan.decisions, shipments=np.full((1, 1, 2), 10.0), supply=plan.problem.supply)
    assert {breach.rule for breach in audit(plan.problem, replace(more, handed_out=None))[1]} == {"grants"}


def test_goods_are_bought_and_sent_before_a_grant_ends():
    settings = {**TWO_WEEKS, "Stock ahead days": 7}
    plan = solve(
        settings, **PRICED | {"Supply": [supply(20, unit_cost=2)]}, Grants=[grant("Short", 100, until=1)]
    )
    assert delivered(plan) == [10, 10]
    assert paid(plan) == {("Short", 1, "Water"): 40, ("Short", 1, "transport"): 20}
    assert [query.text for query in queries_on(plan) if query.topic == "Money that lapses"] == [
        "Short ends with 40 unspent. Its end is period 1."
    ]


def test_nothing_is_paid_before_a_grant_opens():
    plan = solve(TWO_WEEKS, Grants=[grant("Late", 100, from_=2)], **PRICED)
    assert delivered(plan) == [0, 10]
    assert reason(plan)[0] == "grants" and "No grant pays" in reason(plan)[1]
    assert any("No grant pays" in warning.what for warning in plan.problem.warnings)


def test_the_budget_still_applies():
    plan = solve({**TWO_WEEKS, "Budget": 45}, Grants=[grant("Rich", 1000)], **PRICED)
    assert plan.ledger.delivered.sum() == pytest.approx(15) and reason(plan)[0] == "budget"


def test_a_vehicles_fixed_cost_is_transport_and_a_delivery_cost_is_other():
    sheets = {"Sites": [DEPOT, TOWN | {"Delivery cost": 3}], "Vehicles": [row(vehicle="Truck", fixed_cost=7)]}
    plan = solve({**WEEKS, "Periods": 1}, Grants=[grant("All", 100)], **PRICED, **sheets)
    assert paid(plan) == {("All", 1, "Water"): 20, ("All", 1, "transport"): 17, ("All", 1, "other"): 3}


@pytest.mark.parametrize(
    ("opens", "ends", "periods"), [(0, 13, (0, 1)), (1, 12, (1, 0)), (-40, 20, (0, 2)), (7, 19, (1, 1))]
)
def test_a_grant_pays_only_in_periods_that_it_covers_whole(opens, ends, periods):
    first, last = (START + datetime.timedelta(days=days) for days in (opens, ends))
    (read,) = problem({**WEEKS, "Start date": START}, Grants=[grant("A", 1, from_=first, until=last)]).grants
    assert (read.first, read.last, read.until) == (*periods, last)


def test_a_ration_stands_for_its_items_and_an_unknown_name_is_refused():
    items = [water(ration="Basics"), row(item="Salt, fine", weight_kg=1, ration="Basics")]
    (read,) = problem(WEEKS, Items=items, Grants=[grant("A", 1, pays_for="basics; Transport")]).grants
    assert read.pays_for == {"Water", "Salt, fine", "transport"}
    with pytest.raises(InputError, match=r"Grants!C2.*Watter.*Did you mean"):
        problem(WEEKS, Grants=[grant("A", 1, pays_for="Watter, other")])


@pytest.mark.parametrize("seed", range(30))
def test_the_sets_that_the_model_limits_tell_exactly_whether_all_can_be_paid(seed):
    dice = np.random.default_rng(seed)
    allowed, costs = dice.random((5, 3, 4)) < 0.4, dice.integers(0, 9, (3, 4)).astype(float)
    costs, amounts = costs * allowed.any(axis=0), dice.integers(3, 18, 5).astype(float)
    payments = shared_out(costs, allowed, amounts)
    assert not (payments * ~allowed).any() and (payments.sum(axis=(1, 2)) <= amounts + 1e-9).all()
    is_within = [
        costs[~np.delete(allowed, each, axis=0).any(axis=0)].sum() <= amounts[list(each)].sum()
        for each in sharing_sets(allowed)
    ]
    assert np.allclose(payments.sum(axis=0), costs) == all(is_within)


def test_a_crumb_in_stock_does_not_hide_that_there_is_no_money_to_buy():
    grants = [grant("Food", 20, pays_for="Water"), grant("Fuel", 900, pays_for="transport")]
    sheets = {"Items": [water(carry_over="no", pack_size=1)], "Demand": [demand(100)], "Grants": grants}
    plan = solve(TWO_WEEKS, **PRICED | sheets | {"Supply": [supply(100, unit_cost=2)]})
    last = np.argwhere(plan.decisions.shipments)[-1]
    plan.decisions.shipments[*last] -= 1
    decisions = replace(plan.decisions, handed_out=None)
    cause, why = reason(replace(plan, decisions=decisions, ledger=audit(plan.problem, decisions)[0]))
    assert cause == "grants" and 'only Food may pay for "Water"' in why
