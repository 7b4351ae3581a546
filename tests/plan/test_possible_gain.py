from dataclasses import replace

import pytest

from hscp_excel.plan.decisions import idle_decisions
from hscp_excel.plan.ledger import tally
from hscp_excel.plan.possible_gain import PossibleGain
from hscp_excel.problem.problem import Past
from tests.books import problem, row


def gain(sent, gap, objective="needs first", cost=1, offered=100_000):
    """The Town needs 100 t."""
    case = problem(
        {"Format": 2, "Fairness": 1, "Objective": objective, "Currency": "USD"},
        Routes=[row(from_="Depot", to="Town", vehicle="Truck", cost_per_unit=cost)],
        Supply=[row(site="Depot", item="Water", quantity=offered)],
        Demand=[row(area="Town", item="Water", quantity=100_000)],
    )
    decisions = idle_decisions(case)
    decisions.shipments[0] = decisions.supply[0] = sent
    ledger = tally(case, decisions)
    return PossibleGain(ledger, ledger.objective * (1 - gap))


def test_a_wide_gap_on_little_hardship_is_a_small_gain():
    small = gain(97_000, gap=0.3)
    assert not small.is_large
    assert small.sentence().endswith("no more than delivering about 900 kg more of what is short.")
    assert small.briefly() == "might gain 0.9% of need"


def test_the_same_gap_on_much_hardship_makes_a_draft():
    large = gain(60_000, gap=0.3)
    assert large.is_large
    assert "about 12 t more of what is short" in large.sentence()


def test_no_gain_is_named_beyond_the_goods_that_exist():
    assert "at most 2 t more" in gain(60_000, gap=0.3, offered=62_000).sentence()
    assert gain(60_000, gap=0.3, offered=60_000).sentence().startswith("No plan can deliver more")
    assert "about 18,000 USD less" in gain(60_000, 0.3, "weighted", offered=60_000).sentence()


@pytest.mark.parametrize("gap", [0.05, 0.5, 0.95])
def test_the_gain_that_is_named_is_never_less_than_the_bound_allows(gap):
    now = gain(40_000, gap)
    assert gain(40_000 + 100_000 * now.gap * now.short, 0).ledger.objective <= now.bound


def test_with_no_bound_it_says_so_and_is_a_draft_only_if_much_is_unmet():
    assert (
        gain(60_000, gap=1).sentence().endswith("not known: this one leaves 40% of the need unmet or late.")
    )
    assert gain(60_000, gap=1).briefly() == "possible gain not yet known"
    assert [gain(sent, gap=1).is_large for sent in (60_000, 99_000)] == [True, False]


def test_where_money_is_part_of_the_objective_so_is_it_of_the_gain():
    dear = gain(100_000, gap=0.3, objective="weighted")
    assert dear.sentence().endswith("no more than spending 30,000 USD less.")
    assert (dear.is_large, dear.briefly()) == (True, "might save 30,000 USD")
    assert not gain(97_000, gap=0.3, objective="weighted", cost=0.001).is_large


def test_a_proven_plan_has_nothing_to_gain():
    proven = gain(10_000, gap=0)
    assert not proven.is_large and replace(proven, bound=0.0).is_large
    assert proven.sentence() == "No plan can do better for those in need."


def test_in_a_re_plan_the_gain_is_measured_on_the_periods_that_are_left():
    """Period 1 went without. Period 2 is 10 t short, and the bound says that it need not be."""
    case = problem(
        {"Format": 2, "Fairness": 1, "Objective": "needs first", "Periods": 2},
        Items=[row(item="Water", weight_kg=1, carry_over="no")],
        Supply=[row(site="Depot", item="Water", quantity=100_000)],
        Demand=[row(area="Town", item="Water", quantity=100_000)],
    )
    idle = idle_decisions(case)
    case = replace(case, past=Past(1, idle.shipments, idle.trips, idle.supply, idle.shipments))
    decisions = idle_decisions(case)
    decisions.shipments[0, 0, 1] = decisions.supply[0, 0, 1] = 90_000
    ledger = tally(case, decisions)
    possible = PossibleGain(ledger, ledger.objective - ledger.to_come.objective)
    assert "about 10 t more of what is short" in possible.sentence()
    assert possible.of_need == pytest.approx(0.05)
