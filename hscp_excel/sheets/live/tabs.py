"""The open workbook's sheets by name, and which of them are ours."""

from collections.abc import Collection, Sequence
from typing import Any

from hscp_excel.errors import refusal
from hscp_excel.sheets import styles
from hscp_excel.sheets.layout import Sheet, Tone
from hscp_excel.sheets.live.ranges import as_text
from hscp_excel.sheets.live.reading import is_shown, read_head
from hscp_excel.sheets.live.status import shade
from hscp_excel.sheets.ownership import find_ours, mark_row, named_apart, stale_title

_STALE = styles.toned(styles.TITLE, Tone.BAD)


class Tabs:
    """As they were when this was made."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self.sheets = {sheet.Name: sheet for sheet in book.Worksheets}
        self._heads = [read_head(sheet, name) for name, sheet in self.sheets.items()]

    def named_apart(self, sheets: Sequence[Sheet]) -> list[Sheet]:
        every = self._book.Sheets  # with chart sheets
        others = {tab.Name for tab in every} - {*self.sheets} if every.Count > len(self.sheets) else ()
        return named_apart(sheets, self._heads, others)

    def last_shown(self) -> Any:
        return next(sheet for sheet in reversed(self.sheets.values()) if is_shown(sheet))

    def refuse_if_protected(self, sheets: Sequence[Sheet]) -> None:
        if self._book.ProtectStructure:
            raise refusal("The workbook is protected.", "Choose Review, Protect Workbook to turn that off.")
        for name in (sheet.name for sheet in sheets):
            if name in self.sheets and self.sheets[name].ProtectContents:
                raise refusal(f'The sheet "{name}" is protected.', "Choose Review, Unprotect Sheet.")

    def mark_stale(self, names: Sequence[str], replaced: Collection[str] = ()) -> None:
        """Sheets about to be `replaced` get the words and not the colour."""
        for head in filter(None, (find_ours(self._heads, name) for name in names)):
            sheet, row = self.sheets[head.name], mark_row(head)
            if row and not sheet.ProtectContents:
                title = sheet.Range(f"A{row}")
                title.Value = as_text(stale_title(str(head.rows[row - 1][0] or head.name)))
                if head.name not in replaced:
                    shade(title, _STALE)
