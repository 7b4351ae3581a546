"""The second opinion must itself be right: against known optima, and cases worked by hand."""

import pulp
import pytest

from hscp_excel.problem.schema.choices import Objective
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem
from tests.benchmarks.cases import references
from tests.benchmarks.plain_formulation import plain_model
from tests.books import problem, row, shared


def solved(book):
    lp, costs = plain_model(book)
    if book.settings.objective is Objective.NEEDS_FIRST:
        lp.setObjective(costs["deprivation"])
    lp.solve(pulp.HiGHS(msg=False, gapRel=0, threads=1))
    assert "Optimal" in str(lp.solverModel.getModelStatus())
    return pulp.value(lp.objective), {name: pulp.value(cost) for name, cost in costs.items()}


@pytest.mark.slow
@pytest.mark.parametrize(
    "case", ["rules-1", "rules-2", "rules-3", "rules-4", "rules-5", "rules-6", "rules-7", "rules-8"]
)
def test_it_gives_the_known_optimum_in_format_2(case):
    book = read_problem(read_cells(shared(f"cases/format-2/{case}.xlsx")))
    assert solved(book)[0] == pytest.approx(references()[case].best_known, rel=1e-6)


@pytest.mark.parametrize(
    ("needs", "trips"),
    [
        ({600: 3}, 3),  # 1,800 kg, but one to a trip
        ({600: 2, 700: 1}, 3),  # either alone fits two trips, and so does their weight
        ({600: 2, 400: 2}, 2),
        ({1500: 1}, 0),
        ({95: 21}, 2),  # ten to a trip: only the weight counts
    ],
)
def test_large_packs_take_the_trips_that_a_loading_needs(needs, trips):
    book = problem(
        Items=[row(item=f"{kg} kg", weight_kg=kg, pack_size=1, deprivation_rate=99) for kg in needs],
        Vehicles=[row(vehicle="Truck", payload_kg=1000)],
        Routes=[row(from_="Depot", to="Town", vehicle="Truck", cost_per_trip=1)],
        Supply=[row(site="Depot", item=f"{kg} kg", quantity=99) for kg in needs],
        Demand=[row(area="Town", item=f"{kg} kg", quantity=count) for kg, count in needs.items()],
    )
    assert solved(book)[1]["logistics"] == pytest.approx(trips)
