import json
import re
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from hscp_excel.apps.cli import build_parser, main
from tests.books import row, sheets
from tests.sheets.helpers import cell_under, edit, plan_in, save_inputs, two_towns

HSCP = [sys.executable, "-m", "hscp_excel"]


@pytest.fixture
def hscp(capsys):
    def run(*args):
        code = main([str(arg) for arg in args])
        return code, *capsys.readouterr()

    return run


@pytest.fixture
def book(tmp_path):
    return save_inputs(tmp_path / "réponse 1.xlsx", two_towns())


@pytest.mark.slow
def test_json_is_all_that_standard_output_holds(book):
    done = subprocess.run([*HSCP, "solve", book, "--json"], capture_output=True, check=True)
    printed = json.loads(done.stdout)
    assert printed.items() >= plan_in(book.with_name("réponse 1 plan.xlsx")).to_dict().items()
    assert printed["saved"].endswith("réponse 1 plan.xlsx")


def test_solve_says_what_it_found_and_where_it_is(hscp, book):
    code, out, _ = hscp("solve", book, "-o", book.with_name("out.xlsx"), "--time-limit", 20, "--gap", 0)
    assert code == 0
    assert out.startswith("The plan meets from 67% to 100% of need")
    assert out.rstrip().endswith("out.xlsx")


def test_solve_warns_when_it_saves_under_another_name(hscp, book):
    other = save_inputs(book.with_name("other.xlsx"), sheets())
    assert 'Warning: "other.xlsx" is open, or holds work' in hscp("solve", book, "-o", other)[2]


@pytest.mark.parametrize("command", ["check", "solve"])
def test_bad_input_lists_every_problem_and_where_the_sheet_went(hscp, tmp_path, command):
    demand = [row(area="Twon", item="Water", quantity=1), row(area="Town", item="Water", quantity=-1)]
    code, out, err = hscp(command, save_inputs(tmp_path / "x.xlsx", sheets(Demand=demand)))
    assert (code, out) == (2, "")
    for part in ("Demand!A2", "Demand!C3", "x problems.xlsx"):
        assert part in err


def test_a_missing_book_is_bad_input_and_writes_nothing(hscp, tmp_path):
    assert hscp("solve", tmp_path / "absent.xlsx")[0] == 2
    assert not list(tmp_path.iterdir())


def test_rules_that_no_plan_can_keep_exit_with_3(hscp, tmp_path):
    records = sheets(
        Stock=[row(site="Depot", item="Water", quantity=500)], Capacities=[row(site="Depot", storage=1)]
    )
    code, _, err = hscp("solve", save_inputs(tmp_path / "x.xlsx", records))
    assert code == 3
    assert "Depot" in err


def test_a_check_that_passes_plays_the_workbook_back(hscp, book):
    code, out, _ = hscp("check", book)
    assert code == 0
    assert "2 areas" in out
    assert sorted(book.parent.iterdir()) == [book.with_name(f"{book.stem} check.xlsx"), book]


def test_check_tells_a_current_plan_from_a_stale_one(hscp, book):
    plan = book.with_name("plan.xlsx")
    hscp("solve", book, "-o", plan)
    assert "is up to date" in hscp("check", plan)[1]
    edit(plan, lambda workbook: setattr(cell_under(workbook["Demand"], "Quantity"), "value", 11))
    code, _, err = hscp("check", plan)
    assert code == 0
    assert "Warning: The plan is out of date" in err


def hard_to_prove():
    """Too few trucks, and awkward packs: a search with Gap 0 does not end by itself."""
    random, areas, items = np.random.default_rng(1), [f"A{n}" for n in range(25)], ["a", "b", "c", "d"]
    return sheets(
        {"Periods": 8, "Minimum service": 0.4},
        Sites=[
            row(site="Depot", type="Government"),
            *(row(site=a, type="Affected area", delivery_cost=9) for a in areas),
        ],
        Items=[row(item=i, weight_kg=random.uniform(1, 9), pack_size=7) for i in items],
        Vehicles=[row(vehicle="Truck", payload_kg=900, trips_per_period=14)],
        Routes=[
            row(from_="Depot", to=a, vehicle="Truck", cost_per_trip=random.uniform(20, 90)) for a in areas
        ],
        Supply=[row(site="Depot", item=i, quantity=1500) for i in items],
        Demand=[row(area=a, item=i, quantity=random.uniform(20, 90)) for a in areas for i in items],
    )


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process on Windows")
def test_ctrl_c_keeps_the_best_plan_so_far(tmp_path):
    book = save_inputs(tmp_path / "x.xlsx", hard_to_prove())
    command = [*HSCP, "solve", book, "--gap", "0", "--time-limit", "600"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as solving:
        try:
            assert any(re.search(r"might (gain|save) \d", line) for line in solving.stderr)
            solving.send_signal(signal.SIGINT)
            solving.communicate(timeout=120)
        finally:
            solving.kill()
    plan = plan_in(tmp_path / "x plan.xlsx")
    assert (solving.returncode, plan.stopped_by_user, plan.status) == (0, True, "feasible")
    assert plan.decisions.shipments.any()


def test_the_manual_lists_every_command_and_flag():
    manual = (Path(__file__).parents[3] / "docs" / "commands.md").read_text(encoding="utf-8").splitlines()
    commands = next(action.choices for action in build_parser()._actions if action.choices)
    for name in commands.keys() - {"button"}:
        usage = next((line for line in manual if line.startswith(f"| `hscp {name}")), "")
        flags = {action.option_strings[0] for action in commands[name]._actions if action.option_strings}
        assert usage, name
        assert set(re.findall(r"[ \[](--?[a-z-]+)", usage.split("`")[1])) == flags - {"-h"}, name
