"""What holds for a plan of any kind of operation, however early the search is stopped."""

from dataclasses import replace
from functools import cache
from itertools import permutations

import numpy as np
import pytest

from hscp_excel.plan.audit import audit
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions, fewest_trips
from hscp_excel.plan.plan import Status
from hscp_excel.search import tuning
from hscp_excel.search.find_plan import find_plan
from hscp_excel.search.incumbent import Candidate
from hscp_excel.search.proof import Proof
from hscp_excel.search.resolving import as_solution
from hscp_excel.sheets.results.story import certainty
from hscp_excel.shortfalls import find_shortfalls
from hscp_excel.watch import Watch
from tests.benchmarks.invented_operations import KINDS, invent, problem_of
from tests.benchmarks.rule_of_thumb import rule_of_thumb
from tests.books import problem, row
from tests.rules.helpers import demand, route, supply, water
from tests.search.operations import NO_HURRY, TEMPLATE, at_the_start, response

# The seed picks what is short, so each kind meets two shortages.
OPERATIONS = [(kind, turn + more) for turn, kind in enumerate(KINDS) for more in (0, 2)]
# The band ties one area's hand-outs and deliveries to every other's.
UNBANDED = [(kind, seed) for kind, seed in OPERATIONS if kind != "equity band"]


@cache
def first_plan(kind, seed):
    return find_plan(problem_of(invent(kind, seed, areas=8)), Watch(), time_limit=0)


def is_beaten_by(plan, shipments):
    """By these shipments, on the trips that they need, with the same hand-outs and then all that is extra."""
    book, decisions = plan.problem, plan.decisions
    more, handed_out = shipments - decisions.shipments, plan.ledger.delivered.copy()
    for way, item, period in np.argwhere(more):
        handed_out[book.destination[way], item, period + book.transit[way]] += more[way, item, period]
    ledger, breaches = audit(
        book, Decisions(shipments, fewest_trips(book, shipments), decisions.supply, handed_out)
    )
    is_cheaper = ledger.objective <= plan.objective and ledger.money < plan.ledger.money - 1e-6
    return not breaches and (ledger.objective < plan.objective * (1 - 1e-7) - 1e-7 or is_cheaper)


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "seed"), UNBANDED)
def test_no_other_hand_outs_make_better_use_of_the_same_deliveries(kind, seed):
    plan = first_plan(kind, seed)
    model, _ = at_the_start(plan.problem)
    best = as_solution(model, model.program, Candidate(plan.decisions, plan.ledger), NO_HURRY)
    allowed = 5e-3 if KINDS[kind].weeks_of_storage else 1e-6  # items take a shared Storage in turn
    assert plan.objective <= model.program.value(best) * (1 + allowed) + 1e-6


@pytest.mark.parametrize(("kind", "seed"), UNBANDED)
def test_no_pack_lies_idle_that_could_meet_a_need(kind, seed):
    plan = first_plan(kind, seed)
    book, closing = plan.problem, plan.ledger.closing
    for way in np.flatnonzero(book.is_area[book.destination]):
        for item, period in np.ndindex(len(book.items), book.periods - book.transit[way]):
            is_idle = closing[book.origin[way], item, period:].min() >= book.pack[item]
            if is_idle and plan.ledger.unmet[book.destination[way], item, period + book.transit[way]]:
                shipments = plan.decisions.shipments.copy()
                shipments[way, item, period] += book.pack[item]
                assert not is_beaten_by(plan, shipments), (book.route_name(way), item, period)


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "seed"), OPERATIONS)
def test_no_load_goes_a_dearer_way_for_nothing(kind, seed):
    plan = first_plan(kind, seed)
    book = plan.problem
    for way, other in permutations(range(len(book.routes)), 2):
        if (book.destination[way], book.transit[way]) == (book.destination[other], book.transit[other]):
            for period in np.flatnonzero(plan.decisions.trips[way]):
                shipments = plan.decisions.shipments.copy()
                shipments[other, :, period] += shipments[way, :, period]
                shipments[way, :, period] = 0
                assert not is_beaten_by(plan, shipments), (
                    book.route_name(way),
                    book.route_name(other),
                    period,
                )


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "seed"), OPERATIONS)
def test_the_search_soon_matches_the_rule_of_thumb(kind, seed):
    book = problem_of(invent(kind, seed, areas=15))
    enough = rule_of_thumb(book)[1].objective + 1e-3 * Baseline(book).idle.objective
    watch = Watch(lambda now: now.objective is not None and now.objective <= enough and watch.stop.set())
    assert find_plan(book, watch, time_limit=600).objective <= enough


@pytest.fixture
def with_no_proof(monkeypatch):
    monkeypatch.setattr(Proof, "run", lambda proof, *_: proof.has_bound.set())
    monkeypatch.setattr(tuning, "PATIENCE", 0.002)


@pytest.mark.slow
def test_a_plan_that_breaks_a_rule_is_logged_and_repaired(monkeypatch, with_no_proof, caplog):
    monkeypatch.setattr("hscp_excel.search.kernel.inputs.all_quotas", lambda _: [])
    book = problem(
        {**TEMPLATE, "Periods": 1},
        Items=[water(carry_over="no"), row(item="Rice", weight_kg=1, carry_over="no")],
        Routes=[route(max_kg=10)],
        Supply=[supply(10), supply(10, item="Rice")],
        Demand=[demand(10), demand(10, item="Rice")],
    )
    plan = find_plan(book, Watch(), time_limit=600)
    assert plan.ledger.delivered.sum() == pytest.approx(10) and not audit(book, plan.decisions)[1]
    assert {entry.args[0] for entry in caplog.records if entry.levelname == "WARNING"} == {"capacities"}


@pytest.mark.slow
def test_more_time_is_advised_only_while_the_search_still_gains(with_no_proof):
    book = response({"Periods": 4}, towns=3)
    hurried, spent = (find_plan(book, Watch(), time_limit=seconds) for seconds in (0, 600))
    assert (hurried.has_stopped_gaining, spent.has_stopped_gaining) == (False, True)
    assert "Time limit" in certainty(hurried) and "Time limit" not in certainty(spent)
    assert "Time limit" not in " ".join(spent.warnings)


@pytest.mark.parametrize("has_stopped_gaining", [False, True])
def test_a_shortfall_gives_the_same_advice_on_time(has_stopped_gaining):
    plan = find_plan(problem({"Budget": 5}), Watch())
    unproven = replace(plan, status=Status.FEASIBLE, bound=0.0, has_stopped_gaining=has_stopped_gaining)
    (shortfall,) = find_shortfalls(unproven, Watch(), 600)
    assert ("longer search" in shortfall.reason) != has_stopped_gaining


@pytest.mark.slow
@pytest.mark.parametrize("times_as_many", [1, 30])
@pytest.mark.parametrize("seed", [2, 3])
def test_the_first_plan_beats_the_rule_of_thumb_however_many_trips_it_takes(monkeypatch, seed, times_as_many):
    monkeypatch.setattr(tuning, "MOMENT", 600)  # so that the work done decides, and not the clock
    sheets = invent("camps", seed)
    for record in (*sheets["Vehicles"], *sheets["Routes"]):
        for column in record.keys() & {"Payload kg", "Volume m3", "Cost per trip", "Round trip hours"}:
            record[column] /= times_as_many
    book = problem_of(sheets)
    assert find_plan(book, Watch(), time_limit=0).objective < rule_of_thumb(book)[1].objective
