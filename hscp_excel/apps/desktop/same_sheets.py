"""Whether the sheets that a button made are those that `hscp solve` makes. Both are read from files."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import openpyxl

from hscp_excel.reading.files import read_cells
from hscp_excel.sheets.ownership import is_ours

_MOMENT = re.compile(r"\d{1,2} \w{3} \d{4} \d\d:\d\d")  # the two are made at different times
_SIZE_TOLERANCE = 0.15  # Excel fits rows and columns to whole pixels of the screen that it is on


def result_sheets(path: Path) -> dict[str, Any]:
    book = openpyxl.load_workbook(path)
    return {grid.name: book[grid.name] for grid in read_cells(path) if is_ours(grid)}


def differences(live: dict[str, Any], saved: dict[str, Any]) -> Iterator[str]:
    if list(live) != list(saved):
        yield f"the sheets are {', '.join(live) or 'missing'}"
        return
    for name, wanted in saved.items():
        found = live[name]
        if found.sheet_state != wanted.sheet_state:
            yield f"{name} is {found.sheet_state}"
        elif wanted.sheet_state == "visible":  # a hidden one is a record that holds its own time
            yield from _cells(found, wanted)
            yield from _sizes(found, wanted)
            for (what, ours), theirs in zip(_frame(found).items(), _frame(wanted).values(), strict=True):
                if ours != theirs:
                    yield f"{name} has {what} {ours}, not {theirs}"


def _cells(found: Any, wanted: Any) -> Iterator[str]:
    filled = {
        c.coordinate for sheet in (found, wanted) for row in sheet.rows for c in row if c.value is not None
    }
    for at in sorted(filled):
        for (what, ours), theirs in zip(_look(found[at]).items(), _look(wanted[at]).values(), strict=True):
            is_close = isinstance(ours, float | int) and isinstance(theirs, float | int)
            if ours != theirs and not (is_close and math.isclose(ours, theirs, rel_tol=1e-9)):
                yield f"{wanted.title}!{at} has {what} {ours!r}, not {theirs!r}"


def _look(cell: Any) -> dict[str, Any]:
    # Programs spell one format in several ways.
    code = re.sub(r'[\\"]|\[\$-\w+\]', "", cell.number_format).replace("@", "General")
    return {
        "the value": undated(cell.value) if isinstance(cell.value, str) else cell.value,
        "the format": code,
        "the font": (bool(cell.font.b), cell.font.sz),
        "the fill": cell.fill.fgColor.rgb[2:]
        if cell.fill.fill_type and cell.fill.fgColor.type == "rgb"
        else None,
        "the alignment": cell.alignment.horizontal,
    }


def undated(text: str) -> str:
    return _MOMENT.sub("", text)


def _sizes(found: Any, wanted: Any) -> Iterator[str]:
    for row, span in wanted.row_dimensions.items():
        height = found.row_dimensions[row].height or found.sheet_format.defaultRowHeight
        if span.height and not math.isclose(height, span.height, rel_tol=_SIZE_TOLERANCE):
            yield f"{wanted.title} has row {row} {height:.0f} high, not {span.height:.0f}"
    ours = _column_widths(found)
    for column, width in _column_widths(wanted).items():
        if column in ours and not math.isclose(ours[column], width, rel_tol=_SIZE_TOLERANCE):
            yield f"{wanted.title} has column {column} {ours[column]:.0f} wide, not {width:.0f}"


def _column_widths(sheet: Any) -> dict[int, float]:
    return {
        column: 0 if span.hidden else span.width
        for span in sheet.column_dimensions.values()
        for column in range(span.min, span.max + 1)
    }


def _frame(sheet: Any) -> dict[str, Any]:
    pane = sheet.sheet_view.pane
    return {
        "merged cells": sorted(map(str, sheet.merged_cells)),
        "frozen panes": pane and (pane.xSplit or 0, pane.ySplit or 0),
        "the filter": sheet.auto_filter.ref,
        "right-to-left": bool(sheet.sheet_view.rightToLeft),
        "the heat map": {
            str(cells.sqref): [colour.rgb[2:] for rule in cells.rules for colour in rule.colorScale.color]
            for cells in sheet.conditional_formatting
        },
    }


def drawn_differences(sheet: Any, wanted: Any) -> Iterator[str]:
    """Charts and pages, asked of Excel itself: `sheet` is its object, and `wanted` is from the file."""
    formulas = [[s.Formula for s in holder.Chart.SeriesCollection()] for holder in sheet.ChartObjects()]
    if list(map(len, formulas)) != [len(chart.series) for chart in wanted._charts]:
        yield f"{wanted.title} has charts of {list(map(len, formulas))} series"
        return
    for chart, plotted in zip(wanted._charts, formulas, strict=True):
        for series, formula in zip(chart.series, plotted, strict=True):
            sources = (series.cat or series.xVal, series.val or series.yVal)
            ranges = [(source.numRef or source.strRef).f.rpartition("!")[2] for source in sources]
            if ".xlsx]" in formula or re.findall(r"!(\$[$:\w]+)", formula)[-2:] != ranges:
                yield f"a chart on {wanted.title} plots {formula}"
    if wanted.sheet_state == "visible":
        page, footer = sheet.PageSetup, undated(wanted.oddFooter.left.text or "").strip()
        if (area := page.PrintArea) != wanted.print_area.rpartition("!")[2]:
            yield f"{wanted.title} prints {area}"
        if footer not in undated(found := page.LeftFooter):
            yield f"{wanted.title} has the footer {found!r}"
