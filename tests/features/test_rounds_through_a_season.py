"""One weekly round to three partners' villages, from Solve to the packs, the receipts and a re-plan."""

import datetime
import json
import shutil
from pathlib import Path

import openpyxl
import pytest

from hscp_excel.apps.cli import main
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem
from hscp_excel.sheets.saved_plan import read_plan
from tests.books import row, sheets
from tests.rules.helpers import demand, water
from tests.rules.rounds_books import FORMAT_3, VILLAGES, truck, village
from tests.sheets.helpers import save_inputs
from tests.sheets.soundness import assert_sound

SAVED = Path(__file__).parents[1] / "fixtures" / "format-3"
SETTINGS = {**FORMAT_3, "Periods": 3, "Period length days": 7, "Start date": datetime.date(2027, 3, 1)}
RECORDS = {
    **VILLAGES,
    "Sites": [
        row(site="Depot", type="NGO", partner="Sender"),
        *(village(n, partner=f"Friends of {n}") for n in "ABC"),
    ],
    "Items": [water(pack_size=1, deprivation_rate=100, carry_over="no")],
    "Vehicles": truck(number=1, payload_kg=2000),
    "Supply": [row(site="Depot", item="Water", quantity=9000)],
    "Demand": [demand(111, "A"), demand(222, "B"), demand(777, "C")],
}


@pytest.fixture
def run(tmp_path, capsys):
    def command(name, *options, **changes):
        """On the workbook as it now is, with its latest plan beside it."""
        book = tmp_path / "book.xlsx"
        book.unlink(missing_ok=True)
        save_inputs(book, sheets(SETTINGS, **{**RECORDS, **changes}))
        capsys.readouterr()
        assert main([name, str(book), *options]) == 0
        return json.loads(capsys.readouterr().out) if "--json" in options else None

    command.solved = command("solve", "--json")
    return command


def texts(path):
    return [
        str(cell) for sheet in openpyxl.load_workbook(path) for line in sheet.values for cell in line if cell
    ]


def stops(plan, period):
    return [(each["round"], each["to"]) for each in plan["rounds"] if each["period"] == period]


def test_the_results_say_what_rounds_saved_and_when_each_leaves(run, tmp_path):
    said = texts(tmp_path / "book plan.xlsx")
    assert any(
        "9 stops on 3 rounds" in text and "450" in text and "18 vehicle hours" in text for text in said
    )
    assert {"Mon 8 Mar, 07:00", "Mon 8 Mar, 13:00"} <= set(said) and not run.solved["trips"]
    assert_sound(tmp_path / "book plan.xlsx")


def test_the_sender_has_the_whole_round_and_a_receiver_only_its_own_stop(run, tmp_path):
    run("export", "-o", str(tmp_path / "packs"))
    order = [to for _, to in stops(run.solved, 1)]
    sender = texts(next(tmp_path.glob("packs/Sender/*waybills*")))
    assert [text[-1] for text in sender if text.startswith("Stop ")][:3] == order[::-1]
    assert sum(text.startswith("Driver's sheet") for text in sender) == 3
    schedule = [text for path in tmp_path.glob("packs/Sender/*.xlsx") for text in texts(path)]
    assert schedule[schedule.index("Trips to dispatch") + 1] == "3"
    for path in tmp_path.glob("packs/Friends of A/*"):
        seen = " ".join(texts(path)) if path.suffix == ".xlsx" else path.read_text(encoding="utf-8")
        assert "111" in seen or "receipts" in path.name
        assert not any(
            secret in seen for secret in ("Friends of B", "Friends of C", " 777 ", ">777<", "1,110")
        )


@pytest.mark.slow
def test_a_re_plan_keeps_the_round_s_name_when_it_loses_a_stop(run):
    closed = {"Closures": [row(site="C", closed_from=2, closed_until=2)], "Actuals": [row(period=1)]}
    before, after = run.solved, run("replan", "--json", **closed)
    assert (stops(after, 1), stops(after, 3)) == (stops(before, 1), stops(before, 3))
    assert set(stops(after, 2)) == {stop for stop in stops(before, 2) if stop[1] != "C"}
    assert {each["period"] for each in after["timetable"]} == {2, 3}


def test_a_stop_that_was_passed_by_is_not_paid_for(run):
    after = run("replan", "--json", Actuals=[row(period=1, from_="Depot", to="C", dispatched=0)])
    assert after["costs"]["logistics"] == pytest.approx(75 + 90 + 90)


@pytest.mark.slow
def test_a_breakdown_with_dates_empties_that_week(run):
    week = {"closed_from": datetime.date(2027, 3, 8), "closed_until": datetime.date(2027, 3, 14)}
    after = run(
        "replan", "--json", Closures=[row(vehicle="Truck", vehicles_out=1, **week)], Actuals=[row(period=1)]
    )
    assert [each["period"] for each in after["timetable"]] == [3]


@pytest.mark.slow
def test_overrides_are_costed_and_hold_in_a_re_plan(run, tmp_path):
    rows = [row(to="C", period=3, at_most=0)]
    assert "C" not in dict(
        map(reversed, stops(run("replan", "--json", Overrides=rows, Actuals=[row(period=1)]), 3))
    )
    run("solve", Overrides=rows)
    assert any(
        "1 row of Overrides" in text and "Water more" in text for text in texts(tmp_path / "book plan.xlsx")
    )


def test_overrides_that_cannot_be_kept_give_exit_3(tmp_path):
    records = sheets(SETTINGS, **RECORDS, Overrides=[row(to="A", item="Water", at_least=5000)])
    assert main(["solve", str(save_inputs(tmp_path / "book.xlsx", records))]) == 3


@pytest.mark.slow
@pytest.mark.parametrize("question", ["explain", "tradeoff", "stress"])
def test_the_questions_take_a_plan_with_rounds(run, question):
    assert not [text for text in run(question, "--json", "--time-limit", "3")["warnings"] if "fault" in text]


@pytest.mark.parametrize("name", ["cyclone-plan.xlsx", "cyclone-replan.xlsx"])
def test_a_saved_plan_of_format_3_opens_with_its_rounds(name):
    cells = read_cells(SAVED / name)
    plan = read_plan(cells, read_problem(cells))
    assert not plan.rounds.empty and not plan.dispatch.late and not plan.cannot_be_followed


def test_a_saved_plan_keeps_its_timetable_and_its_buffers():
    cells = read_cells(SAVED / "cyclone-buffer-plan.xlsx")
    plan = read_plan(cells, read_problem(cells))
    issued = json.loads((SAVED / "cyclone-buffer-timetable.json").read_text())
    assert json.loads(json.dumps(plan.to_dict()["timetable"])) == issued
    assert plan.objective == pytest.approx(66_082.35)


def test_packs_warn_where_a_plan_was_saved_without_its_timetable(run, tmp_path, capsys):
    run("export", "-o", str(tmp_path / "packs"))
    assert "Dispatch sheet" not in "".join(capsys.readouterr())
    saved = shutil.copy(SAVED / "cyclone-plan.xlsx", tmp_path)
    assert main(["export", saved, "-o", str(tmp_path / "old packs")]) == 0
    assert "Dispatch sheet" in "".join(capsys.readouterr())
