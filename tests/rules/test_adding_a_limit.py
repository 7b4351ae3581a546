"""The walk in docs/architecture.md, carried out on a copy of the package: three files, and no others."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import hscp_excel
from tests.books import sheets
from tests.rules.helpers import route

GUIDE = Path(__file__).resolve().parents[2] / "docs" / "architecture.md"
TRY_IT = """
import json, sys
from dataclasses import replace
import hscp_excel
from hscp_excel.features.explain.candidates import ideas_for
from hscp_excel.plan.audit import audit
from hscp_excel.problem.cells import cells_from_records
from hscp_excel.reading.reader import build_problem, read_tables

tables = read_tables(cells_from_records(json.load(sys.stdin)))
plan = hscp_excel.solve(book := build_problem(tables))
first = hscp_excel.solve(book, time_limit=0)
more = replace(plan.decisions, trips=plan.decisions.trips + 1)
print(json.dumps({
    "delivered": [plan.ledger.delivered.sum(), first.ledger.delivered.sum()],
    "causes": [[shortfall.cause, shortfall.reason] for shortfall in plan.causes],
    "ideas": [idea.title for idea in ideas_for(plan, tables)],
    "breaches": [breach.message for breach in audit(book, more)[1]],
}))
"""


def insert(path, before, text):
    source = path.read_text(encoding="utf-8")
    assert source.count(before) == 1
    path.write_text(source.replace(before, text + before), encoding="utf-8")


@pytest.mark.skipif(not GUIDE.exists(), reason="the tests were copied without the manual")
def test_the_manuals_example_reaches_the_solver_the_first_plan_the_causes_explain_and_the_audit(tmp_path):
    column, module, check = re.findall(r"```python\n(.*?)```", GUIDE.read_text(encoding="utf-8"), re.DOTALL)[
        :3
    ]
    package = shutil.copytree(Path(hscp_excel.__file__).parent, tmp_path / "hscp_excel")
    insert(
        package / "problem/schema/transport.py", '        ColumnSpec(\n            "Round trip hours"', column
    )
    (package / "rules/limits/max_trips.py").write_text(module, encoding="utf-8")
    insert(
        package / "plan/audit.py", "    least_kg = ", "".join(f"    {line}\n" for line in check.splitlines())
    )

    book = sheets(Vehicles=[{"Vehicle": "Truck", "Payload kg": 3}], Routes=[route(max_trips=2)])
    run = subprocess.run(
        [sys.executable, "-c", TRY_IT], input=json.dumps(book), cwd=tmp_path, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    found = json.loads(run.stdout)
    assert found["delivered"] == [6, 6]
    assert found["causes"] == [["fleet", "Depot to Town by Truck is at its Max trips in period 1."]]
    assert "Raise Max trips on Depot to Town by Truck to 3" in found["ideas"]
    assert found["breaches"] == ["Depot to Town by Truck, period 1: over Max trips"]
