"""Calendar months as periods, names of months, and calendar weeks."""

from datetime import date

import pytest

from hscp_excel import solve, words
from hscp_excel.reading.reader import read_problem, read_tables
from tests.reading.depot import assert_said, book, quietly, routes
from tests.reading.operation import cells_of, read

MONTHS = {"Start date": date(2027, 1, 1), "Period length days": "month"}
THIRTY = {**MONTHS, "Period length days": 30}


def demand(*periods, header="Period"):
    return [["Area", "Item", header, "Quantity"], *(["Town", "Rice", p, n] for n, p in enumerate(periods, 1))]


def need(problem):
    return problem.demand[2, 0].tolist()


@pytest.mark.parametrize(
    "periods",
    [
        (date(2027, 1, 31), date(2027, 3, 1)),
        ("January", "Mar 2027"),
        ("janv.", "2027-03"),
        ("enero de 2027", "Mar-27"),
        ("كانون الثاني", "مارس"),
        ("Month 1", "03/2027"),
    ],
    ids=str,
)
def test_months(periods):
    assert need(quietly(MONTHS, Demand=demand(*periods))) == [1, 0, 2, 0]


def test_months_over_a_new_year():
    settings, rows = {**MONTHS, "Start date": date(2027, 11, 1)}, [["Town", "Rice", 1, 2, 3]]
    assert need(quietly(settings, Demand=[["Area", "Item", "Nov", "Dec", "Feb"], *rows])) == [1, 2, 0, 3]
    assert need(quietly(settings, Demand=demand(11, 1, header="Month"))) == [1, 0, 2, 0]


@pytest.mark.parametrize(
    "periods", [(date(2027, 1, 1), date(2027, 3, 1)), (date(2027, 1, 31), date(2027, 3, 31)), ("Jan", "Mar")]
)
def test_thirty_days_that_are_plainly_months(periods):
    sheets = book(THIRTY, Demand=demand(*periods))
    assert read(sheets).fingerprint == quietly(MONTHS, Demand=demand(1, 3)).fingerprint
    assert read_problem(read_tables(cells_of(sheets)).to_cells()).fingerprint == read(sheets).fingerprint
    assert_said("warned Settings!B5: Because of", THIRTY, Demand=demand(*periods))


def test_thirty_days_that_are_thirty_days():
    problem = quietly(THIRTY, Demand=demand(date(2027, 1, 31), date(2027, 3, 2)))
    assert (need(problem), problem.date_of(2)) == ([0, 1, 2, 0], date(2027, 3, 2))
    assert problem.fingerprint != quietly(MONTHS, Demand=demand(2, 3)).fingerprint


def test_each_month_has_its_own_days():
    problem = quietly(
        {**MONTHS, "Stock ahead days": 60},
        Sites=[["Site", "Type", "Population"], ["Port", "Government"], ["Hub", "DC"], ["Town", "Area", 10]],
        Items=[["Item", "Weight kg", "Need per person", "Needed"], ["Rice", 1, 0.5, "each day"]],
        Vehicles=[["Vehicle", "Number", "Hours per day"], ["Truck", 2, 10]],
        Routes=routes(["Round trip hours"], [5]),
        Stock=book()["Stock"][:2],
        Demand=[],
    )
    assert need(problem) == [155, 140, 155, 150]
    assert problem.fleet_hours.tolist() == [[620, 560, 620, 600]]
    assert problem.periods_ahead[2, 0] == 2
    assert words.horizon(problem) == "4 periods (1 Jan 2027 to 30 Apr 2027)"
    assert (problem.timeline.first_day(1), problem.timeline.last_day(1)) == (
        date(2027, 2, 1),
        date(2027, 2, 28),
    )


def test_a_fleet_makes_fewer_trips_in_february():
    problem = quietly(
        {**MONTHS, "Periods": 2, "Objective": "needs first", "Gap": 0},
        Items=[["Item", "Weight kg", "Carry over"], ["Rice", 1, "no"]],
        Vehicles=[["Vehicle", "Payload kg", "Number"], ["Truck", 1, 1]],
        Routes=[["From", "To", "Vehicle", "Round trip hours"], ["Port", "Town", "Truck", 8]],
        Stock=book()["Stock"][:2],
        Demand=[["Area", "Item", "Quantity"], ["Town", "Rice", 40]],
    )
    assert solve(problem).decisions.trips.tolist() == [[31, 28]]


@pytest.mark.parametrize(
    "rows",
    [
        demand("Week 14", "W16"),
        demand(14, 16, header="Semaine"),
        demand("2027-W14", "Week 16 2027"),
        demand("Week 1", "Week 3"),
        [["Area", "Item", "Week"], [None, None, 14, 15, 16], ["Town", "Rice", 1, None, 2]],
    ],
    ids=str,
)
def test_calendar_weeks(rows):
    assert need(quietly(Demand=rows)) == [1, 0, 2, 0]


def test_calendar_weeks_over_a_new_year():
    assert need(quietly({"Start date": date(2026, 12, 21)}, Demand=demand("W52", "W53", "W1"))) == [
        1,
        2,
        3,
        0,
    ]


@pytest.mark.parametrize(
    ("settings", "changes", "message"),
    [
        (
            {},
            {"Demand": demand(3, header="Month")},
            "warned Demand!C2: Labels here are read as period numbers, not as months",
        ),
        ({}, {"Demand": demand("April")}, 'refused Demand!C2: "April" is a month, but'),
        (
            {},
            {"Demand": demand(14)},
            "refused Demand!C2: Period 14 is past the end of the plan, which has 4. Periods count from 1",
        ),
        (
            {"Periods": 20},
            {"Demand": demand("Week 15")},
            'warned Demand!C2: "Week 15" is read as period 15 of the plan',
        ),
        (
            {},
            {"Routes": routes(["Closed from"], [None], ["Week 16"])},
            'warned Routes!D3: "Week 16" is read by the calendar',
        ),
        (
            {"Periods": 9},
            {"Demand": demand(date(2027, 5, 1), date(2027, 6, 1))},
            "warned Demand!C2: These dates look like months",
        ),
        (MONTHS, {"Demand": demand("December")}, 'refused Demand!C2: "December" is not a month of the plan'),
        ({"Period length days": "month"}, {}, "refused Settings!B5: Calendar months need a Start date"),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "",
)
def test_what_is_asked_about(settings, changes, message):
    assert_said(message, settings, **changes)
