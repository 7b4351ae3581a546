"""Need that follows the people of a group, period by period."""

import pytest

from hscp_excel.errors import InputError
from hscp_excel.plan.rations import rations_of
from tests.books import problem, row
from tests.features.helpers import QuickBook
from tests.rules.helpers import DEPOT, TOWN, demand, solve, supply, water

WEEKS = {"Format": 3, "Periods": 3, "Period length days": 7}
SITES = [DEPOT, {**TOWN, "Population": 1000}]


def cases(*people, group="Cases"):
    return [
        row(area="Town", group=group, period=t, people=n) for t, n in enumerate(people, 1) if n is not None
    ]


def records(caseload, **item):
    return {
        "Sites": SITES,
        "Items": [water(**{"need_per_person": 2, "group": "cases", **item})],
        "Demand": [],
        "Caseload": caseload,
    }


def need(caseload, **item):
    return problem(WEEKS, **records(caseload, **item)).need[1, 0].tolist()


def test_need_is_that_of_the_group_and_a_period_with_no_row_has_none():
    assert need(cases(10, None, 30)) == [20, 0, 60]
    assert need(cases(10, None, 30), needed="each day") == [140, 0, 420]


def test_a_row_for_one_period_replaces_the_row_for_all():
    assert need([*cases(None, 0), row(area="Town", group="Cases", people=5)]) == [10, 0, 10]


def test_periods_can_head_the_columns():
    assert need([{"Area": "Town", "Group": "Cases", "Week 1": 1, "Week 2": 2, "Week 3": 3}]) == [2, 4, 6]


@pytest.mark.parametrize("everyone", [None, "Population"])
def test_with_no_group_it_changes_the_population_for_those_periods(everyone):
    assert need(cases(None, 1500, group=everyone), group=None) == [2000, 3000, 2000]


def test_what_is_needed_once_is_needed_when_there_are_more_people_than_ever():
    assert need(cases(10, 6, 15), needed="once") == [20, 0, 10]


def test_a_group_that_caseload_lacks_is_refused_at_its_cell():
    with pytest.raises(InputError, match=r"Items!D2.*Kases"):
        need(cases(10), group="Kases")


def test_with_no_caseload_a_column_headed_group_changes_nothing():
    grouped, plain = (problem(WEEKS, **records([], group=group)) for group in ("Food", None))
    assert (grouped.need == plain.need).all() and grouped.fingerprint == plain.fingerprint
    assert any("whole Population" in each.what for each in grouped.warnings)


def test_typed_demand_counts_instead_and_that_is_told():
    book = problem(WEEKS, **{**records(cases(10)), "Demand": [demand(3)]})
    assert book.need[1, 0].tolist() == [3, 3, 3] and any(each.sheet == "Caseload" for each in book.warnings)


@pytest.mark.parametrize("settings", [{"Format": 2}, {"Rules": "published"}])
def test_it_is_not_passed_over_in_silence_where_it_cannot_be_used(settings):
    try:
        said = problem({**WEEKS, **settings}, Caseload=cases(10, group=None)).warnings
    except InputError as refusal:
        said = refusal.findings
    assert any(each.sheet == "Caseload" for each in said)


def test_the_people_in_need_are_the_group_s():
    plan = solve(WEEKS, **records(cases(10, 20, 30), importance=99), Supply=[supply(100)])
    (ration,) = rations_of(plan.ledger)
    assert (ration.group, ration.people_served.tolist()) == ("cases", [10, 20, 30])


@pytest.mark.slow
def test_real_cases_typed_over_the_forecast_correct_the_past():
    book = QuickBook(WEEKS, **records(cases(10, 20, 30), importance=99))
    book.run("solve")
    book.records |= {"Caseload": cases(15, 20, 40), "Actuals": [row(period=1)]}
    answer = book.run("replan")
    assert [each["quantity"] for each in answer["handed_out"]] == [20, 40, 80]
    assert [each["quantity"] for each in answer["shortfalls"]] == [10]


def test_more_cases_than_forecast_were_treated_from_the_buffer():
    book = QuickBook(
        {**WEEKS, "Buffer days": 7, "Steadiness": 0, "Fairness": 1, "Objective": "needs first"},
        **records(cases(10, 20, 30)),
    )
    book.run("solve")
    book.records |= {"Caseload": cases(15, 20, 30), "Actuals": [row(period=1)]}
    answer = book.run("replan")
    assert [each["quantity"] for each in answer["handed_out"]] == pytest.approx([30, 40, 60]) and not answer[
        "shortfalls"
    ]
    assert answer["shipments"][1]["quantity"] == pytest.approx(60 + 10)


@pytest.mark.parametrize(
    ("unit", "each", "reached", "in_full"), [("dose", 1, 40, 40), ("kg", 1, 100, 0), ("sachet", 4, 100, 0)]
)
def test_a_single_dose_is_not_shared_among_all_who_need_it(unit, each, reached, in_full):
    sheets = records(cases(100), unit=unit, need_per_person=each) | {"Supply": [supply(40)]}
    (ration,) = rations_of(solve({**WEEKS, "Periods": 1, "Objective": "needs first"}, **sheets).ledger)
    assert (ration.people_reached[0], ration.people_served[0]) == (reached, in_full)
