import json

import highspy
import pytest

from hscp_excel.apps.cli import main
from hscp_excel.features.new.create import write_workbook
from hscp_excel.problem.cells import cells_from_records
from tests.books import sheets


def solve(folder, model, settings):
    book = write_workbook(folder / "book.xlsx", cells_from_records(sheets(settings)))
    return main(["solve", str(book), "--json", "--write-model", str(folder / model)])


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
def test_the_file_solves_to_the_objective_of_the_plan(tmp_path, capsys, name):
    assert solve(tmp_path, name, {"Minimum service": 1}) == 0
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(str(tmp_path / name))
    solver.run()
    assert 0 < solver.getObjectiveValue() == pytest.approx(json.loads(capsys.readouterr().out)["objective"])


def test_notes_on_the_file_are_warnings(tmp_path, capsys):
    assert solve(tmp_path, "model.lp", {"Objective": "needs first"}) == 0
    shown = capsys.readouterr()
    (note,) = [warning for warning in json.loads(shown.out)["warnings"] if "model.lp" in warning]
    assert f"Warning: {note}" in shown.err


@pytest.mark.parametrize("name", ["book.xlsx", "no such folder/model.lp"])
def test_a_bad_name_is_refused_before_any_solving(tmp_path, name):
    assert solve(tmp_path, name, {}) == 2
    assert [path.name for path in tmp_path.iterdir()] == ["book.xlsx"]
