"""The solution that gives the bound has parts of trips. It is made into a plan."""

from hscp_excel.search.finishing import Finisher
from hscp_excel.search.proof import Proof
from hscp_excel.search.resolving import Resolver
from tests.books import problem, row
from tests.rules.helpers import route
from tests.search.operations import NO_HURRY, TEMPLATE, at_the_start


def test_parts_of_trips_become_whole_ones():
    trucks = {"Vehicles": [row(vehicle="Truck", payload_kg=4)], "Routes": [route(cost_per_trip=10)]}
    model, incumbent = at_the_start(problem(TEMPLATE, **trucks))
    _, later = at_the_start(model.problem)
    proof = Proof(incumbent, NO_HURRY)
    proof.first_plan.set_result(None)
    proof.tighten_and_round(model)

    resolver = Resolver(later, proof.has_rounded, Finisher(later.baseline))
    resolver.moves(model)
    resolver.start_from(model, proof.relaxed.pop(), NO_HURRY)
    assert (later.best.ledger.deprivation, later.best.decisions.trips.sum()) == (0, 3)
