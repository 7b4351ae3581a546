"""The plan knows no shelf life, so a user's column of expiry dates deserves a word."""

import datetime
from collections.abc import Iterator

from hscp_excel.errors import Finding
from hscp_excel.problem.cells import Value
from hscp_excel.problem.problem import Problem
from hscp_excel.reading.finding.own_words import OWN_MARK, is_marked_own, names_expiry
from hscp_excel.reading.parsing.dates import date_readings
from hscp_excel.reading.parsing.text import quoted
from hscp_excel.reading.records.tables import Tables


def expiring_goods(tables: Tables, problem: Problem) -> Iterator[Finding]:
    """Silent only where every date is known to fall after the plan."""
    end = problem.timeline.last_day(problem.periods - 1)
    for table in (tables["Stock"], tables["Supply"]):
        for header in (h for h in table.note_headers if names_expiry(h) and not is_marked_own(h)):
            dated = (row for row in table if row.notes.get(header) is not None)
            if row := next((row for row in dated if not _outlasts(row.notes[header], end)), None):
                what = f"{quoted(header)} is not read, so {quoted(row['Item'])} may go out after that date."
                fix = f"Leave out what will expire before it can be used. Then add {OWN_MARK} to that header."
                yield table.warning(row, "Item", what, fix)


def _outlasts(value: Value, end: datetime.date | None) -> bool:
    readings = date_readings(value).values()
    return bool(end and readings and min(readings) >= end)
