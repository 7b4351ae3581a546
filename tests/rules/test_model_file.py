"""The written model, solved by a program that knows nothing of HSCP."""

import pyscipopt
import pytest

from hscp_excel import InputError, NoPlanError
from hscp_excel.rules.model_file import write_model
from hscp_excel.search.find_plan import find_plan
from hscp_excel.watch import Watch
from tests.benchmarks.random_books import random_field
from tests.books import problem, row
from tests.rules.helpers import TWO_AREAS, demand, route, supply


def optimum_of(path):
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    return model.getObjVal() if model.getStatus() == "optimal" else None


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["lp", "mps"])
@pytest.mark.parametrize("seed", range(8))
def test_another_solver_finds_our_optimum_in_the_file(seed, kind, tmp_path):
    book = random_field(seed)
    write_model(book, path := tmp_path / f"model.{kind}")
    try:
        ours = pytest.approx(find_plan(book, Watch(), gap=0).objective, rel=1e-6, abs=1e-5)
    except NoPlanError:
        ours = None
    assert optimum_of(path) == ours


def test_names_say_what_each_variable_and_constraint_is_about(tmp_path):
    write_model(problem({"Periods": 2}), path := tmp_path / "model.lp")
    for name in ("shipment_Depot_Town_Truck_Water_p2_", "stock_Depot_Water_p1_", "backlog_Town_Water_p2_"):
        assert name in path.read_text()


def test_names_that_differ_only_in_what_a_file_cannot_hold_stay_apart(tmp_path):
    towns = ["a-b", "a b", "مخيم", "حي", "x" * 200]
    book = problem(
        Sites=[row(site="Depot", type="Government"), *(row(site=t, type="Affected area") for t in towns)],
        Routes=[route(to=town, cost_per_unit=1) for town in towns],
        Demand=[demand(10, town) for town in towns],
    )
    write_model(book, path := tmp_path / "model.lp")
    assert optimum_of(path) == pytest.approx(0.3 * 50)


def test_the_published_model_says_that_it_is_a_relaxation(tmp_path):
    book = problem({"Rules": "published", "Periods": 2}, **TWO_AREAS, Supply=[supply(8)])
    (note,) = write_model(book, path := tmp_path / "model.lp")
    assert "lower bound" in note
    assert 0 < optimum_of(path) <= find_plan(book, Watch(), gap=0).objective * (1 + 1e-9)


@pytest.mark.parametrize("name", ["book.xlsx", "no such folder/model.lp"])
def test_a_wrong_name_is_refused_and_nothing_is_written(name, tmp_path):
    with pytest.raises(InputError):
        write_model(problem(), tmp_path / name)
    assert list(tmp_path.iterdir()) == []
