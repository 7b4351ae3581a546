"""Number formats in English, as files hold them. Excel may give them to a program in the user's language."""

import re
from functools import cached_property
from typing import Any

from hscp_excel.reading.formats.shown_numbers import shown_beside

_DECIMAL, _THOUSANDS, _GENERAL = 2, 3, 25  # places in Application.International
_LITERAL = r'"[^"]*"|\\.|\[[^\]]*\]|[_*].'


class LocalFormats:
    def __init__(self, sheet: Any) -> None:
        """Any sheet will do: it only leads to Excel."""
        self._sheet = sheet

    @cached_property
    def _english(self) -> dict[str, str]:
        local = self._sheet.Application.International
        pairs = {local[_GENERAL]: "General", local[_DECIMAL]: ".", local[_THOUSANDS]: ","}
        return {theirs: ours for theirs, ours in pairs.items() if theirs and theirs != ours}

    def of(self, cells: Any) -> str | None:
        """None if they differ. Excel is asked more only of a format that seems to add a meaning."""
        code = cells.NumberFormat
        if not code or not shown_beside(code)[0] or not self._english or code != cells.NumberFormatLocal:
            return code
        words = (re.escape(w) if len(w) > 1 else rf"(?<=[0#?]){_sign(w)}" for w in self._english)
        return re.sub("|".join((_LITERAL, *words)), lambda found: self._english.get(found[0], found[0]), code)


def _sign(sign: str) -> str:
    """A space sets thousands apart only between digits."""
    return re.escape(sign) + "(?=[0#?])" * sign.isspace()
