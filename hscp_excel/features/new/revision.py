"""New rows for a workbook, which the user can look over before anything is written."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from hscp_excel.errors import refusal
from hscp_excel.features.new.revised import write_revised
from hscp_excel.outcome import Outcome
from hscp_excel.reading.parsing.text import as_text
from hscp_excel.reading.records.table import InputTable, Row
from hscp_excel.reading.records.tables import Tables
from hscp_excel.sheets.book import OpenBook
from hscp_excel.sheets.editing.edits import CannotEdit
from hscp_excel.sheets.editing.table_edits import edits_for


@dataclass(frozen=True)
class Revision:
    tables: Tables  # as they were read
    revised: tuple[InputTable, ...]
    lines: tuple[str, ...]
    warnings: tuple[str, ...] = ()

    def saved_as(self, new: Path | None, book: Path, step: str) -> Outcome:
        """With no `new`, in place."""
        path, notes = write_revised(new, book, self.tables, *self.revised, step=step)
        return Outcome("\n".join([*self.lines, *notes]), path, self.warnings)

    def typed_into(self, book: OpenBook) -> Outcome:
        try:
            book.apply(edits_for(self.tables, self.revised), self.tables.source)
        except CannotEdit as why:
            fix = "Put that right. Or save the workbook, and choose it in the HSCP window."
            raise refusal(f"{why} Nothing was changed.", fix) from None
        return Outcome("\n".join(self.lines), None, self.warnings)


def as_shown(rows: Sequence[Row], columns: Sequence[str]) -> list[list[str]]:
    """The headers of the columns that are filled, and then each row."""

    def shown(row: Row, name: str) -> str:
        value = row.typed.get(name, row.notes.get(name))
        return f"{value:,.10g}" if isinstance(value, float) else as_text(value)

    used = [name for name in columns if any(shown(row, name) for row in rows)]
    return [used, *([shown(row, name) for name in used] for row in rows)]
