"""Each question as a command, on real workbooks."""

import json

import openpyxl
import pytest

from hscp_excel.apps.cli import main
from tests.books import shared
from tests.features.compare.test_scenarios import HEADERS

SHEETS = {"explain": "Explain", "compare": "Compare", "tradeoff": "Trade-off", "stress": "Stress"}


@pytest.fixture(scope="module", params=["cyclone", "italy-2020"])
def solved(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("questions")
    book, plan = folder / "book.xlsx", folder / "plan.xlsx"
    if request.param == "cyclone":
        assert main(["new", str(book), "--example", "cyclone"]) == 0
    else:
        workbook = openpyxl.load_workbook(shared(f"cases/{request.param}.xlsx"))
        scenarios = workbook.create_sheet("Scenarios")
        scenarios.append(HEADERS)
        scenarios.append(["Half the supply", "Supply", None, "Quantity", None, 0.5])
        workbook.save(book)
    assert main(["solve", str(book), "-o", str(plan), "--time-limit", "3"]) == 0
    return plan


def answer_to(capsys, *arguments):
    capsys.readouterr()
    assert main([*map(str, arguments), "--json", "--time-limit", "2"]) == 0
    answer = json.loads(capsys.readouterr().out)
    workbook = openpyxl.load_workbook(answer["saved"], read_only=True)
    sheets = workbook.sheetnames
    workbook.close()
    return answer, sheets


@pytest.mark.slow
@pytest.mark.parametrize("command", SHEETS)
def test_a_question_writes_its_sheet_and_leaves_the_workbook_alone(solved, capsys, command):
    before = solved.read_bytes()
    _, sheets = answer_to(capsys, command, solved)
    assert (sheets[0], solved.read_bytes()) == (SHEETS[command], before)


@pytest.mark.slow
def test_replanning_with_nothing_changed_is_no_worse(solved, capsys):
    original = answer_to(capsys, "replan", solved, "--from", 1, "-o", solved.with_name("again.xlsx"))[0]
    answer, sheets = answer_to(capsys, "replan", original["saved"], "--from", 3)
    assert answer["objective"] <= original["objective"] * (1 + 1e-9)
    assert sheets[:2] == ["Summary", "Changes"]


@pytest.mark.parametrize("spread", ["0.2", "120", "much"])
def test_a_doubtful_spread_is_refused(spread, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["stress", "book.xlsx", "--spread", spread])
    assert "--spread" in capsys.readouterr().err
