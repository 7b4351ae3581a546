"""How result cells look, and how much room their contents take."""

import datetime
import math
import textwrap
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from hscp_excel.sheets.layout import Kind, Tone

FONT = "Calibri"
NAVY, GREY, RULE = "#1F3A5F", "#5F6B76", "#D5DAE0"
# Okabe and Ito's colours, which colour-blind readers can tell apart.
PALETTE = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#555555", "#B8A800")
HEAT = ((0.0, "#EE8272"), (0.7, "#FCE49B"), (1.0, "#A5D8CC"))
HEAT_FORMAT = '[>=1]0%;[>=0.995]">99%";0%'  # 100% means that nothing is missing
DATE_FORMAT = "yyyy-mm-dd"
BOLD_WIDENS = 1.04
LINE_HEIGHT = 15.0  # points
TALLEST_ROW = 409.0  # Excel's limit


@dataclass(frozen=True)
class Style:
    number_format: str = "General"
    size: int = 11
    bold: bool = False
    underline: bool = False
    colour: str = "#000000"
    fill: str | None = None
    align: Literal["left", "center", "right"] = "left"
    valign: Literal["top", "center", "bottom"] = "center"
    indent: int = 0
    wrap: bool = False
    border: Literal["bottom", "box"] | None = None
    border_colour: str = RULE
    reading_order: Literal[0, 1, 2] = 0  # as Excel has it: by the text, left to right, right to left


TITLE = Style(size=18, bold=True, colour=NAVY)
STAMP = Style(size=9, colour=GREY, valign="top", wrap=True)
HEADING = Style(size=13, bold=True, colour=NAVY, valign="bottom", wrap=True)
BODY = Style(wrap=True)
HEADER = Style(bold=True, colour="#FFFFFF", fill=NAVY, wrap=True)
CELL = Style(border="bottom")

_ALERTS = {
    Tone.GOOD: ("#14532D", "#E1F2E8"),
    Tone.WARNING: ("#663C00", "#FFF1CC"),
    Tone.BAD: ("#8A1C12", "#FBE0DC"),
}


def toned(style: Style, tone: Tone) -> Style:
    if tone in _ALERTS:
        colour, fill = _ALERTS[tone]
        return replace(style, colour=colour, fill=fill)
    if tone is Tone.NOTE:
        return replace(style, colour=GREY)
    return replace(style, bold=True) if tone is Tone.STRONG else style


def linked(style: Style) -> Style:
    return replace(style, colour="#0B5CAD", underline=True)


def number_format(kind: Kind, values: Iterable[object]) -> str:
    """One format for a whole column, with enough decimals that nothing real is shown as 0."""
    if kind is Kind.TEXT:
        return "General"
    if kind is Kind.DATE:
        return DATE_FORMAT
    if kind is Kind.GAP:
        return "0.00%"
    if kind is Kind.WHOLE:
        return "#,##0"
    if kind is Kind.TONNES:
        return "#,##0.0##"
    sizes = [abs(v) for v in values if isinstance(v, float | int) and v and math.isfinite(v)]
    if kind is Kind.SHARE:
        near_an_end = any(1e-9 < size < 0.01 or 0.99 < size < 1 - 1e-9 for size in sizes)
        return "0.0%" if near_an_end else "0%"
    if kind is Kind.RATION:
        decimals = min(6, 2 - math.floor(math.log10(min(sizes, default=100))))
        return f"#,##0.{'0' * decimals}" if decimals > 0 else "#,##0"
    if kind is Kind.MONEY:
        return "#,##0" if not sizes or max(sizes) >= 10_000 else "#,##0.00"
    broken = [size for size in sizes if size < 1000 and abs(size - round(size)) > 1e-6]
    if not broken:
        return "#,##0"
    return "#,##0.00" if min(broken) >= 0.005 else "#,##0.0000"


def shown_width(value: object, shown_as: str) -> float:
    """About how many characters wide a value is in this number format."""
    if isinstance(value, str):
        return text_width(value)
    if isinstance(value, datetime.date):
        return 10
    if not isinstance(value, float | int):
        return 0
    if shown_as == HEAT_FORMAT:
        return 5
    decimals = len(shown_as.partition(".")[2].rstrip("%"))
    return len(f"{value:,.{decimals}{'%' if shown_as.endswith('%') else 'f'}}")


@lru_cache(maxsize=8192)
def text_width(text: str) -> float:
    """In widths of a digit, which is the unit of Excel's columns."""
    return sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if letter in " .,:;'!|()-iljtfrI":
        return 0.6
    if unicodedata.category(letter) in ("Cf", "Mn"):  # direction marks and vowel signs
        return 0
    if unicodedata.east_asian_width(letter) in "WF":
        return 2.1
    return 1.6 if letter in "mwMW%@" else 1.2 if letter.isupper() else 1.03


@lru_cache(maxsize=8192)
def lines_needed(text: str, width: float) -> int:
    """Spreadsheets do not fit a row to merged cells, nor at all until it is edited, so we estimate."""
    lines = 0
    for part in text.split("\n"):
        needed = text_width(part)
        if needed <= width or " " not in part:
            lines += max(1, math.ceil(needed / width))
        else:
            lines += len(textwrap.wrap(part, max(1, int(len(part) * width / needed)))) or 1
    return lines


def text_height(text: str, width: float, style: Style) -> float:
    scale = style.size / 11
    room = max(1, width - 0.3 - style.indent) / scale / (BOLD_WIDENS if style.bold else 1)
    return min(TALLEST_ROW, lines_needed(text, room) * LINE_HEIGHT * scale + 3)
