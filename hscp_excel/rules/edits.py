"""A change as the cells that a user would type in."""

from dataclasses import dataclass
from typing import Any

from hscp_excel.reading.table import Row
from hscp_excel.reading.tables import Tables


@dataclass(frozen=True)
class Edit:
    sheet: str
    row: Row  # one that is not on the sheet is a new row
    column: str
    after: float | None  # None empties the cell

    @property
    def before(self) -> Any:
        return self.row.typed.get(self.column)

    @property
    def names(self) -> dict[str, Any]:
        """What tells the row from the others of its sheet."""
        return {name: self.row.typed[name] for name in self.row.spec.key if name in self.row.typed}


@dataclass(frozen=True)
class Idea:
    """Of ideas on one `subject`, only the best is shown. `promise` orders those of one `kind` for trying."""

    kind: str
    subject: str
    title: str
    edits: tuple[Edit, ...]
    promise: float = 0.0


def edited(tables: Tables, idea: Idea) -> Tables:
    """An idea's edits are all in one row."""
    sheet, old = idea.edits[0].sheet, idea.edits[0].row
    new = old.changed({edit.column: edit.after for edit in idea.edits})
    rows = [new if row is old else row for row in tables[sheet]]
    return tables.with_rows(sheet, rows if old.index is not None else [*rows, new])
