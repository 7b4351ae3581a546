"""Takes the past as it happened and plans the rest."""

from dataclasses import dataclass, replace

from hscp_excel.errors import InputError, refusal
from hscp_excel.features.replan.actuals import Actuals, read_actuals
from hscp_excel.features.replan.last_plan import LastPlan
from hscp_excel.features.replan.past import build_past
from hscp_excel.plan.decisions import Decisions
from hscp_excel.problem.problem import Problem
from hscp_excel.problem.schema.choices import Rules
from hscp_excel.questions.starts import carrying_on
from hscp_excel.reading.tables import Tables


@dataclass(frozen=True)
class Situation:
    problem: Problem  # with its past
    actuals: Actuals
    start: Decisions  # the past, then the rest of the last plan
    notes: tuple[str, ...]


def periods_passed(tables: Tables, problem: Problem, from_period: int | None) -> int:
    """Raises InputError if this workbook cannot be re-planned from that period."""
    settings, actuals = tables["Settings"], tables["Actuals"]
    if problem.settings.rules is Rules.PUBLISHED:
        what = "The published rules cannot plan from the middle of an operation."
        raise InputError([settings.error(tables.setting_row("Rules"), "Value", what, "Set Rules to field.")])
    latest = max((row for row in actuals if row["Period"]), key=lambda row: row["Period"], default=None)
    start = from_period or problem.settings.replan_from or (latest and latest["Period"] + 1)
    if not start:
        fix = "Record what has moved in Actuals, or fill in Re-plan from in Settings (--from in a command)."
        raise InputError(actuals.errors) if actuals.errors else refusal("How far has the operation got?", fix)
    if start > problem.periods:
        what = f"There is nothing to plan from period {start}: the last period is {problem.periods}."
        fix = "Choose an earlier period, or raise Periods in Settings."
        if from_period:
            raise refusal(what, fix)
        if problem.settings.replan_from:
            raise InputError([settings.error(tables.setting_row("Re-plan from"), "Value", what, fix)])
        raise InputError([actuals.error(latest, "Period", what, "Raise Periods in Settings.")])
    return start - 1


def situation(tables: Tables, problem: Problem, last: LastPlan, first: int) -> Situation:
    actuals = read_actuals(tables["Actuals"], problem, last, first)
    past, notes = build_past(problem, last, actuals, first)
    problem = replace(problem, past=past if first else None)
    start = carrying_on(problem, last.decisions)
    return Situation(problem, actuals, start, (*notes, *map(str, actuals.warnings)))
