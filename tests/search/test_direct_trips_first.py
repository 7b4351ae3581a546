"""Where rounds are too many to list, the second core starts from a plan of direct trips."""

import time

import pytest

from hscp_excel.model.deadline import Deadline
from hscp_excel.plan.baseline import Baseline
from hscp_excel.problem.cells import cells_from_records
from hscp_excel.reading.reader import read_problem
from hscp_excel.search.annealing import Annealing
from hscp_excel.search.finishing import Finisher
from hscp_excel.search.goals import goal_of
from hscp_excel.search.incumbent import Incumbent
from hscp_excel.search.making_rounds import RoundMaker
from hscp_excel.search.proof import Proof
from tests.books import sheets
from tests.rules.rounds_books import FORMAT_3, VILLAGES


@pytest.mark.parametrize("seconds_to_bound", [0, 600], ids=["by the model", "by the kernel"])
def test_the_first_turn_joins_dear_direct_trips_into_a_round(seconds_to_bound):
    problem = read_problem(cells_from_records(sheets({**FORMAT_3, "Objective": "needs first"}, **VILLAGES)))
    baseline, deadline = Baseline(problem), Deadline(time.monotonic() + 600)
    direct = read_problem(
        cells_from_records(sheets({**FORMAT_3, "Objective": "needs first"}, **{**VILLAGES, "Hops": []}))
    )
    first_turn = Annealing("First plan", Finisher(Baseline(direct)))
    first_turn.make(incumbent := Incumbent(baseline, goal_of(problem), gap=0.01), deadline)
    assert not incumbent.best.decisions.rounds
    proof = Proof(incumbent, deadline)
    proof.seconds_to_bound = seconds_to_bound
    first, *_ = RoundMaker(first_turn, Finisher(baseline)).moves(proof, deadline)
    assert first.seconds_needed(600) == float("inf")
    proof.has_rounded.set()
    assert first.seconds_needed(600) == 0
    first.make(incumbent, deadline)
    assert [len(each.routes) for each in incumbent.best.decisions.rounds] == [3]
    assert (incumbent.best.ledger.deprivation, incumbent.best.ledger.money) == (0, 90)
    assert first.seconds_needed(600) == float("inf")
