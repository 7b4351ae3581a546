"""Questions and Solve agree with each other, however unlucky a search is."""

import json
from dataclasses import replace

import pytest

from hscp_excel.apps.cli import main
from hscp_excel.features.solve import planner
from hscp_excel.plan.audit import audit
from hscp_excel.plan.decisions import idle_decisions
from hscp_excel.questions import solves
from tests.books import row
from tests.features.compare.test_scenarios import change
from tests.features.explain.test_explain import typed_in
from tests.features.helpers import TWO_TOWNS, Book, closure, road, supply
from tests.features.replan.test_replan import actual
from tests.sheets.helpers import save_inputs

REAL = solves.find_plan


@pytest.fixture
def unlucky(monkeypatch):
    """Where `when(problem)`, a search finds nothing of its own and proves nothing."""

    def set_up(when=lambda problem: True):
        def find_plan(problem, watch, start=None, **options):
            plan = REAL(problem, watch, start=start, **options)
            if not when(problem):
                return plan
            fits = start is not None and not audit(problem, start)[1]
            return replace(solves.with_decisions(plan, start if fits else idle_decisions(problem)), bound=0.0)

        monkeypatch.setattr(solves, "find_plan", find_plan)
        monkeypatch.setattr(planner, "find_plan", find_plan)

    return set_up


def budget(amount):
    return change("Settings", "Budget", set_to=amount, name=f"Budget {amount}")


def test_more_money_never_shows_less_whatever_the_order_of_scenarios(unlucky):
    unlucky(lambda problem: problem.settings.budget == 9)
    answer = Book({"Budget": 2}, Scenarios=[budget(9), budget(6)]).run("compare")
    assert [s["coverage"] for s in answer["scenarios"]] == pytest.approx([0.2, 0.6, 0.6])


def test_a_plan_is_trimmed_to_fit_a_closed_road_and_a_shorter_horizon(unlucky):
    unlucky(lambda problem: problem.periods == 1 or not problem.route_open.all())
    scenarios = [
        change("Routes", "Village", "Closed from", 1),
        change("Settings", "Periods", set_to=1, name="Short"),
    ]
    answer = Book({"Periods": 2}, **TWO_TOWNS, Scenarios=scenarios).run("compare")
    assert [s["coverage"] for s in answer["scenarios"]] == pytest.approx([1, 0.5, 1])


def test_a_curve_does_not_turn_back_at_an_unlucky_point(unlucky):
    unlucky(lambda problem: problem.settings.budget == 6)
    money = Book().run("tradeoff")["money"]
    assert [point["coverage"] for point in money] == pytest.approx([0.2, 0.4, 0.4, 0.8, 1])


def test_the_button_gives_what_explain_promised(unlucky, tmp_path):
    book = Book(folder=tmp_path, Supply=supply(6))
    (suggestion,) = book.run("explain")["suggestions"]
    edited = typed_in(book, suggestion)
    unlucky()
    assert edited.run("solve")["shipments"] == []
    edited.results = book.results
    assert edited.run("solve")["objective"] == pytest.approx(suggestion["objective"])


@pytest.mark.slow
def test_replan_gives_what_explain_promised_of_a_replan(unlucky, tmp_path):
    book = Book({"Periods": 2}, tmp_path, Routes=[road(max_kg=12)])
    book.run("solve")
    book.records["Actuals"] = [actual(dispatched=0)]
    book.run("replan")
    edited = typed_in(book, book.run("explain")["suggestions"][0])
    edited.results = book.results
    unlucky()
    assert [(s["period"], s["quantity"]) for s in edited.run("replan")["shipments"]] == [
        (2, pytest.approx(15))
    ]


def test_the_command_finds_explains_plans_beside_the_workbook_and_only_its_own(unlucky, tmp_path, capsys):
    def run(job, name, quantity, *flags):
        main([job, str(save_inputs(tmp_path / name, Book(Supply=supply(quantity)).records)), *flags])
        return capsys.readouterr().out

    run("explain", "book.xlsx", 6)
    (tmp_path / "book stress.xlsx").write_text("damaged")
    unlucky()
    assert json.loads(run("solve", "boo.xlsx", 7.5, "--json"))["shipments"] == []
    assert 'started from a plan from Explain in "book explain.xlsx"' in run("solve", "book.xlsx", 7.5)
    (shipment,) = json.loads(run("solve", "book.xlsx", 7.5, "--json"))["shipments"]
    assert shipment["quantity"] == pytest.approx(7.5)


def test_solve_starts_from_the_last_plan_by_name_after_rows_have_moved(unlucky, tmp_path):
    book = closure(folder=tmp_path, Supply=supply(15))
    book.run("solve")
    book.records["Sites"] = TWO_TOWNS["Sites"][::-1]
    book.records["Routes"].insert(0, road("Village"))
    book.records["Items"].insert(0, row(item="Soap"))
    unlucky()
    answer = book.run("solve")
    assert [(h["area"], h["item"], round(h["quantity"], 4)) for h in answer["handed_out"]] == [
        ("Town", "Water", 5)
    ] * 3
