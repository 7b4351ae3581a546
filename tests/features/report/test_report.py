"""The report's figures, worked by hand."""

import openpyxl
import pytest

from hscp_excel.errors import InputError
from hscp_excel.features import run_job
from hscp_excel.watch import Watch
from tests.books import row
from tests.features.buying import RECORDS, SETTINGS, mill_offers, solved
from tests.features.export.operation import csv_records
from tests.features.helpers import QuickBook
from tests.sheets.soundness import assert_sound

LOAD = row(from_="Mill", to="Town", item="Rice")
TWO_WEEKS = [
    LOAD | row(period=1, received=90),
    LOAD | row(period=2, received=50),
    LOAD | row(period=2, arrival_period=3),
    row(period=2, order="ORD-01", arrival_period=4),
]


@pytest.fixture
def report(tmp_path):
    book = solved(
        Items=[RECORDS["Items"][0] | row(weight_kg=100)],
        Supply=mill_offers(100, 100, 100),
        Grants=[row(grant="=Fund <b>", amount=2000)],
    )

    def written(*actuals, **options):
        book.records["Actuals"] = list(actuals)
        run_job("report", book, Watch(), folder=tmp_path, **options)
        path = max(tmp_path.glob("*.xlsx"), key=lambda path: len(path.name))
        assert_sound(path)
        lines = [
            [cell for cell in line[:7] if cell is not None]
            for line in openpyxl.load_workbook(path).active.values
        ]
        return lambda label, nth=0: [line[1:] for line in lines if line and line[0] == label][nth]

    written.book = book
    return written


def test_each_tonne_that_was_sent_is_confirmed_assumed_on_the_way_or_lost(report):
    line = report(*TWO_WEEKS)
    assert line("To affected areas: this period") == [10, 10, 5, 0, 5, 0]
    assert line("To affected areas: since the start") == [20, 20, 14, 0, 5, 1]
    assert line("Tonnes sent to affected areas") == [10, "Planned: 10. Confirmed as received: 5."]
    assert line("Rice (kg)") == [50, 140, 0.7, 10, 0, 0]


def test_what_no_one_has_confirmed_is_assumed(report, tmp_path):
    assert report(TWO_WEEKS[0], period=2)("To affected areas: since the start") == [20, 20, 9, 10, 0, 1]
    rows = csv_records(next(tmp_path.glob("*4W.csv")).read_bytes())
    assert [(r["Organisation"], r["Period"], r["Quantity"], r["Status"]) for r in rows] == [
        ("Uplift", "1", "90", "delivered"),
        ("Uplift", "2", "100", "assumed delivered"),
    ]


@pytest.mark.slow
def test_people_delays_money_and_the_outlook_keep_past_and_future_apart(report):
    report.book.records["Actuals"] = TWO_WEEKS
    report.book.run("replan")
    line = report(*TWO_WEEKS)
    assert (line("Rice"), line("Rice", 1)) == ([100, 100, 0.5, 0], [100, 100, 0.5, 0])
    assert (line("Mill to Town"), line("Order from Mill: Rice (kg), 100")) == ([5, 2, 3], [10, 3, 4])
    # 200 kg have left, two orders are placed, and a third and the moving of all three are planned.
    assert line("=Fund <b>") == [2000, 50, 100, 400, 350, 1150]
    assert line("Rice (kg)", 1)[:2] == ["18 Mar 2027", 50]


@pytest.mark.slow
def test_it_follows_a_re_plan_that_is_not_approved_yet(report, tmp_path):
    report.book.run("approve")
    report.book.records |= {"Actuals": TWO_WEEKS, "Supply": mill_offers(100, 100, 100, 100)}
    plan = report.book.run("replan")["plan"]
    outcome = run_job("report", report.book, Watch(), folder=tmp_path)
    assert any(plan in warning and "not approved" in warning for warning in outcome.warnings)
    assert plan in next(tmp_path.glob("*.html")).read_text("utf-8")


def test_the_money_adds_up_with_many_grants_and_costs_that_none_pays(report):
    report.book.records["Grants"] = [row(grant=f"Fund {n}", amount=10 * n) for n in range(1, 9)]
    line = report(*TWO_WEEKS)
    assert line("Other grants")[0] == 10 + 20 + 30
    amount, _, spent, ordered, planned, left = line("Total")
    assert (amount, spent, ordered, left) == (360, 100, 400, 0)
    assert sum(line("Not funded")[1:]) == spent + ordered + planned - amount


def test_an_earlier_period_has_nothing_of_later_ones_and_no_outlook(report):
    line = report(*TWO_WEEKS, period=1)
    assert line("To affected areas: this period") == [10, 10, 9, 0, 0, 1]
    assert line("=Fund <b>") == [2000, 50, 50, 1950]
    with pytest.raises(IndexError):
        line("Pipeline breaks")


def test_the_last_period_can_be_reported_on(report):
    assert report(period=6)("To affected areas: since the start")[:2] == [50, 50]


def test_an_earlier_report_is_kept_and_users_text_stays_text(report, tmp_path):
    report(*TWO_WEEKS)
    assert report(*TWO_WEEKS, language="fr")("Tonnes envoyées aux zones affectées")[0] == 10
    first, second = sorted(tmp_path.glob("*.html"), key=lambda path: len(path.name))
    assert "=Fund &lt;b&gt;" in first.read_text("utf-8") and 'lang="fr"' in second.read_text("utf-8")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "Nothing has been reported"),
        ({"period": 7}, "no period 7"),
        ({"language": "Elvish"}, "Choose from"),
    ],
)
def test_what_cannot_be_reported_on_is_refused(report, options, words):
    with pytest.raises(InputError, match=words):
        report(**options)


def test_a_workbook_with_no_plan_is_refused():
    with pytest.raises(InputError, match="holds no plan"):
        QuickBook(SETTINGS, **RECORDS).run("report", period=1)
