"""Rows of Meanings for what the user says of the columns, rows and sheets that are not read."""

from collections.abc import Iterable
from dataclasses import replace

from hscp_excel.errors import refusal
from hscp_excel.features.new.revision import Revision
from hscp_excel.problem.schema.what_ifs import MEANINGS, MY_OWN
from hscp_excel.reading.checks.unread import COLUMN, SHEET, Unread
from hscp_excel.reading.checks.unread_questions import unread_questions
from hscp_excel.reading.parsing.text import keyed, quoted
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables
from hscp_excel.words import count

_KEPT = "Your headers stay as they are. The answers go on the Meanings sheet, where you can change them."


def choices_for(part: Unread, tables: Tables) -> list[str]:
    """What it could be, if it is not the user's own."""
    if part.part == SHEET:
        return [name for name in tables.by_name if name not in ("Settings", MEANINGS.name)]
    has_header = part.part == COLUMN and part.table and part.place < len(part.grid.rows[part.row])
    return list(part.table.spec.headers) if part.table and has_header else []


def with_answers(tables: Tables, answers: Iterable[tuple[Unread, str]]) -> Revision:
    """Each answer is MY_OWN or one of `choices_for`."""
    table, lines, warnings = tables[MEANINGS.name], [], []
    rows = {keyed((row["Sheet"] or "", row["Text"] or "")): row for row in table}
    for part, means in answers:
        key, name = keyed((part.grid.name, part.text)), quoted(part.text or part.grid.name)
        row = rows.get(key) or Row(table.spec, {"Sheet": part.grid.name}).changed({"Text": part.text or None})
        rows[key] = row.changed({"Means": means})
        lines.append(f"{name} is passed over." if means == MY_OWN else f"{name} is read as {means}.")
        if part.part == COLUMN and means == MY_OWN:  # a last look at what was asked
            warnings += [question.what for question in unread_questions(part, tables)]
        if part.part == SHEET and means != MY_OWN and tables[means].rows:
            warnings.append(f"The rows on {quoted(tables[means].name)} will no longer be read.")
    if not lines:
        raise refusal("Say what each one is, or tick it as your own.", _KEPT)
    headline = f"The workbook remembers {count(len(lines), 'answer')}."
    return Revision(
        tables, (replace(table, rows=list(rows.values())),), (headline, *lines, _KEPT), tuple(warnings)
    )
