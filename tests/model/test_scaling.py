"""Counting in larger units changes no answer, and keeps huge quantities within what HiGHS can handle."""

from dataclasses import replace

import numpy as np
import pytest

from hscp_excel.errors import NoPlanError
from hscp_excel.model import formulation
from hscp_excel.model.scaling import rescaled_problem
from hscp_excel.search.find_plan import find_plan
from hscp_excel.watch import Watch
from tests.benchmarks.random_books import random_field, random_published


def optimum(problem):
    try:
        return find_plan(problem, Watch(), gap=1e-5).objective
    except NoPlanError:
        return -1


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(300, 312))
def test_the_optimum_is_the_same_in_larger_units(seed, monkeypatch):
    in_units = optimum(random_field(seed))
    monkeypatch.setattr(formulation, "scales_of", lambda problem: 4.0 * np.arange(1, len(problem.items) + 1))
    assert optimum(random_field(seed)) == pytest.approx(in_units, rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("make", [random_field, random_published])
@pytest.mark.parametrize("seed", [1004, 1020, 1034])
def test_the_optimum_is_the_same_in_units_sixteen_million_times_smaller(make, seed):
    problem = make(seed)
    problem = replace(problem, items=tuple(replace(item, pack_size=None) for item in problem.items))
    tiny = 2.0**-24
    routes = tuple(replace(route, cost_per_unit=route.cost_per_unit * tiny) for route in problem.routes)
    limits = tuple(
        replace(c, storage=c.storage / tiny, throughput=c.throughput / tiny) for c in problem.capacities
    )
    huge = replace(
        rescaled_problem(problem, np.full(len(problem.items), tiny)),
        scale=1.0,
        routes=routes,
        capacities=limits,
    )
    assert optimum(huge) == pytest.approx(optimum(problem), rel=1e-4)
