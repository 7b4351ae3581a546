"""The Scenarios sheet, as one checked Problem for each scenario."""

from dataclasses import dataclass, replace

from hscp_excel.errors import Finding, InputError
from hscp_excel.features.compare.scenarios.scenario_changes import ScenarioChange, apply_change, read_change
from hscp_excel.plan.terms import with_past
from hscp_excel.problem.problem import Problem
from hscp_excel.reading.parsing.text import name_key, quoted
from hscp_excel.reading.reader import Tables, build_problem
from hscp_excel.reading.records.table import Row

BASE = "Base"


@dataclass(frozen=True)
class Scenario:
    name: str
    changes: tuple[str, ...]
    problem: Problem


def read_scenarios(tables: Tables, base: Problem) -> list[Scenario]:
    """Raises InputError with the mistakes of all scenarios, each at its cell on Scenarios."""
    table = tables["Scenarios"]
    findings, scenarios = list(table.errors), []
    by_name: dict[str, list[ScenarioChange]] = {}
    for row in table:
        try:
            if not row.wrong:
                by_name.setdefault(name_key(row["Scenario"]), []).append(read_change(row, tables))
        except InputError as error:
            findings += error.findings
    is_whole = not findings
    for changes in filter(None, by_name.values()):
        try:
            changed, done = _apply(changes, tables)
            if is_whole:
                scenarios.append(_scenario(changes, done, changed, tables, base))
        except InputError as error:
            findings += error.findings
    if findings:
        raise InputError(findings)
    if not scenarios:
        fix = "Fill in a Scenarios sheet, headed Scenario, Sheet, Which rows, Column, Set to, Multiply by. "
        fix += "For example: More need, Demand, (blank), Quantity, (blank), 1.3."
        raise InputError([Finding(table.name if table.grid else "", "", "There are no scenarios.", fix)])
    return scenarios


def _apply(changes: list[ScenarioChange], tables: Tables) -> tuple[Tables, list[str]]:
    """Settings come first, and Demand last, since it may depend on a changed Population."""
    demand_columns = {change.column.name for change in changes if change.spec.name == "Demand"}
    findings: list[Finding] = []
    done = []
    for change in sorted(changes, key=lambda c: (c.spec.name != "Settings", c.spec.name == "Demand")):
        try:
            tables, what = apply_change(change, tables, demand_columns)
            done.append(what)
        except InputError as error:
            findings += error.findings
    if findings:
        raise InputError(findings)
    return tables, done


def _scenario(
    changes: list[ScenarioChange], done: list[str], changed: Tables, tables: Tables, base: Problem
) -> Scenario:
    name: str = changes[0].row["Scenario"]

    def mistake(row: Row, column: str, what: str, fix: str) -> InputError:
        return InputError([tables["Scenarios"].error(row, column, what, fix)])

    if name_key(name) == name_key(BASE):
        raise mistake(changes[0].row, "Scenario", f"{BASE} is the workbook as it is.", "Choose another name.")
    try:
        problem = build_problem(changed)
    except InputError as error:
        first = error.findings[0]
        same_sheet = (change for change in reversed(changes) if tables[change.spec.name].name == first.sheet)
        blamed = next(same_sheet, changes[-1])
        what = f"{quoted(name)} makes the workbook invalid. {replace(first, fix='')}"
        raise mistake(
            blamed.row, blamed.value_cell, what, "Change this row, or add one that mends it."
        ) from None
    for change in changes if base.past else ():
        if change.spec.name == "Settings" and change.column.name in ("Periods", "Rules"):
            what = f"A scenario cannot change {change.column.name} once the workbook has been re-planned."
            raise mistake(change.row, change.value_cell, what, "Remove this row, or solve afresh.")
    return Scenario(name, tuple(done), with_past(problem, base.past))
