"""Number formats in the language of the user's Excel.

Over COM, NumberFormat is sometimes read in English and sometimes in the local language (xlwings #1925),
so that 1,234 could be shown as 1234,000. NumberFormatLocal is always local.
"""

from typing import Any

# Positions in Application.International, counted from 1.
_LOCAL_SIGNS = {".": 3, ",": 4, "y": 19, "m": 20, "d": 21}
_GENERAL = 26


class LocalFormats:
    def __init__(self, app: Any) -> None:
        settings = app.api.International
        self._signs = str.maketrans({sign: settings[at - 1] for sign, at in _LOCAL_SIGNS.items()})
        self._general = settings[_GENERAL - 1]

    def __call__(self, english: str) -> str:
        if english == "General":
            return self._general
        parts = english.split('"')  # every second part is literal text
        return '"'.join(part if at % 2 else part.translate(self._signs) for at, part in enumerate(parts))
