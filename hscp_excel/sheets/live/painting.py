"""Cell styles, set on as few ranges as possible: each property of each range is a call to Excel."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from operator import attrgetter
from typing import Any

from hscp_excel.sheets.live.number_formats import LocalFormats
from hscp_excel.sheets.live.ranges import range_at
from hscp_excel.sheets.placement.placed import Box, PlacedSheet
from hscp_excel.sheets.styles import FONT, Style

_UNDERLINED, _NOT_UNDERLINED = 2, -4142
_PLAIN = Style()
_Run = tuple[int, int, Style]


def paint(sheet: Any, placed: PlacedSheet) -> None:
    if not placed.rows:
        return
    whole = range_at(sheet, Box(0, 0, len(placed.rows) - 1, len(placed.widths) - 1))
    whole.font.name = FONT
    columns = _runs_by_column(placed)
    for aspect, apply in _ASPECTS:
        apply(whole, _PLAIN)
        for box, style in _boxes(columns, aspect):
            apply(range_at(sheet, box), style)


def set_number_formats(sheet: Any, placed: PlacedSheet) -> None:
    local = LocalFormats(sheet.book.app)
    for box, style in _boxes(_runs_by_column(placed), attrgetter("number_format")):
        range_at(sheet, box).api.NumberFormatLocal = local(style.number_format)


def _runs_by_column(placed: PlacedSheet) -> list[list[_Run]]:
    columns = [[_PLAIN] * len(placed.rows) for _ in placed.widths]
    for box, style in placed.styles:
        for column in columns[box.left : box.right + 1]:
            column[box.top : box.bottom + 1] = [style] * (box.bottom - box.top + 1)
    return [list(_runs(column)) for column in columns]


def _runs(column: list[Style]) -> Iterator[_Run]:
    top = 0
    for _, same in itertools.groupby(column, key=id):
        count = len(list(same))
        yield top, top + count - 1, column[top]
        top += count


def _boxes(columns: list[list[_Run]], aspect: Callable[[Style], Hashable]) -> Iterator[tuple[Box, Style]]:
    """The rectangles in which this aspect is not plain: joined downwards, then across."""
    found: dict[tuple[int, int, Hashable], list[tuple[Box, Style]]] = defaultdict(list)
    for index, runs in enumerate(columns):
        for value, group in itertools.groupby(runs, key=lambda run: aspect(run[2])):
            if value == aspect(_PLAIN):
                continue
            same = list(group)
            top, bottom, style = same[0][0], same[-1][1], same[0][2]
            beside = found[top, bottom, value]
            left = beside.pop()[0].left if beside and beside[-1][0].right == index - 1 else index
            beside.append((Box(top, left, bottom, index), style))
    return itertools.chain.from_iterable(found.values())


def _font(cells: Any, style: Style) -> None:
    cells.font.set(size=style.size, bold=style.bold, color=style.colour)


def _underline(cells: Any, style: Style) -> None:
    cells.font.api.Underline = _UNDERLINED if style.underline else _NOT_UNDERLINED


def _fill(cells: Any, style: Style) -> None:
    cells.color = style.fill


def _across(cells: Any, style: Style) -> None:
    cells.horizontal_alignment = style.align
    if style.indent:
        cells.api.IndentLevel = style.indent


def _down(cells: Any, style: Style) -> None:
    cells.vertical_alignment = style.valign


def _wrap(cells: Any, style: Style) -> None:
    cells.wrap_text = style.wrap


def _border(cells: Any, style: Style) -> None:
    if not style.border:
        return
    rows, columns = cells.shape  # Excel refuses an inside border where there is no inside
    sides = ["edge_bottom", *["inside_horizontal"] * (rows > 1)]
    if style.border == "box":
        sides += ["edge_top", "edge_left", "edge_right", *["inside_vertical"] * (columns > 1)]
    cells.borders.set(sides, line_style="continuous", weight="thin", color=style.border_colour)


_ASPECTS = (
    (attrgetter("size", "bold", "colour"), _font),
    (attrgetter("underline"), _underline),
    (attrgetter("fill"), _fill),
    (attrgetter("align", "indent"), _across),
    (attrgetter("valign"), _down),
    (attrgetter("wrap"), _wrap),
    (attrgetter("border", "border_colour"), _border),
)
