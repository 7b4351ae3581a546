"""Turns a placed sheet to its reader's language: the direction of text, and how figures and dates look."""

import re
import unicodedata
from dataclasses import replace
from functools import cache, lru_cache

from hscp_excel.sheets.layout import Locale
from hscp_excel.sheets.placement.placed import Box, PlacedSheet
from hscp_excel.sheets.styles import DATE_FORMAT, Style


@lru_cache(maxsize=8192)
def runs_right_to_left(text: str) -> bool:
    """By its first letter."""
    kinds = map(unicodedata.bidirectional, text)
    return next((kind != "L" for kind in kinds if kind in ("L", "R", "AL")), False)


def localise(sheet: PlacedSheet, locale: Locale) -> None:
    @cache
    def local(style: Style) -> Style:
        style = replace(style, number_format=_number_format(style.number_format, locale))
        if locale.right_to_left:
            return replace(style, align="right" if style.align == "left" else style.align, reading_order=2)
        return style

    sheet.right_to_left = locale.right_to_left
    # A name in the other script keeps its own direction, or its brackets and figures would change places.
    contrary = {
        (row, column)
        for row, values in enumerate(sheet.rows)
        for column, value in enumerate(values)
        if isinstance(value, str) and runs_right_to_left(value) != locale.right_to_left
    }
    styles = []
    for box, style in sheet.styles:
        styles.append((box, local(style)))
        rows = range(box.top, box.bottom + 1) if contrary else ()
        if turned := [row for row in rows if (row, box.left) in contrary]:
            other = replace(local(style), reading_order=1 if locale.right_to_left else 2)
            styles += [(Box(row, box.left, row, box.right), other) for row in turned]
    sheet.styles = styles


def _number_format(usual: str, locale: Locale) -> str:
    """Excel takes its marks from the computer, whatever the file says, so the thousands mark is spelt out."""
    code = f"[$-{locale.code}]" if locale.code else ""
    if usual == DATE_FORMAT:
        return (
            code + re.sub(r"([^dmy])", r"\\\1", locale.date_format) if locale.date_format != usual else usual
        )
    if usual.startswith("#,##0") and locale.thousands != ",":
        mark, end = f'"{locale.thousands}"', usual.removeprefix("#,##")
        half = 0.5 / 10 ** len(end.partition(".")[2])
        return (
            f"[>={1e6 - half}]{code}#{mark}###{mark}##{end};[>={1e3 - half}]{code}#{mark}##{end};{code}{end}"
        )
    return code + usual if usual.startswith(("#", "0")) else usual
