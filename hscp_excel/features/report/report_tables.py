"""A report's tables. Each has only so many rows, so that the report keeps to two pages."""

from collections.abc import Sequence

from hscp_excel.features.export.language import Language
from hscp_excel.sheets.layout import Block, Column, Entry, Paragraph, Table, Tone


def short_table(
    language: Language, columns: Sequence[Column], rows: Sequence[Sequence[Entry]], most: int
) -> list[Block]:
    """The first rows, without the columns that none of them uses."""
    used = [at for at in range(len(columns)) if any(row[at] is not None for row in rows[:most])]
    table = Table([columns[at] for at in used], [[row[at] for at in used] for row in rows[:most]])
    more = language.say("Rows left out for lack of room: {n}.", n=len(rows[most:]))
    return [table, *[Paragraph(more, Tone.NOTE)] * (len(rows) > most)]


def in_tonnes(amount: float) -> float:
    """To a tenth, and never rounded to nothing."""
    return round(float(amount), 1) or round(float(amount), 3)


def shown(amount: float) -> float:
    """A quantity of goods, in whole units unless it is under one."""
    return round(float(amount)) or round(float(amount), 2)
