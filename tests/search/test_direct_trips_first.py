"""Where rounds are too many to list, the model's plan of direct trips gives the kernel a start."""

import threading
import time

from hscp_excel.model.deadline import Deadline
from hscp_excel.plan.baseline import Baseline
from hscp_excel.problem.cells import cells_from_records
from hscp_excel.reading.reader import read_problem
from hscp_excel.rules.rulebook import build_field
from hscp_excel.search.finishing import Finisher
from hscp_excel.search.goals import goal_of
from hscp_excel.search.incumbent import Incumbent
from hscp_excel.search.resolving import Resolver
from tests.books import sheets
from tests.rules.rounds_books import FORMAT_3, VILLAGES


def test_the_first_move_plans_direct_trips_and_joins_them_into_a_round():
    problem = read_problem(cells_from_records(sheets({**FORMAT_3, "Objective": "needs first"}, **VILLAGES)))
    baseline, deadline, may_explore = Baseline(problem), Deadline(time.monotonic() + 600), threading.Event()
    incumbent = Incumbent(baseline, goal_of(problem), gap=0.01)
    resolver = Resolver(incumbent, may_explore, Finisher(baseline))
    first, *_ = resolver.moves(build_field(baseline, deadline, rounds=None))
    may_explore.set()
    assert first.seconds_needed(600) == 0
    first.make(incumbent, deadline)
    assert [len(each.routes) for each in incumbent.best.decisions.rounds] == [3]
    assert (incumbent.best.ledger.deprivation, incumbent.best.ledger.money) == (0, 90)
    assert first.seconds_needed(600) == float("inf")
