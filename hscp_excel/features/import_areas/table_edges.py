"""Where a needs table stops and another begins, and rows of a CSV file that have spilt over its edge."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

from hscp_excel.errors import Finding, InputError
from hscp_excel.features.import_areas.row_labels import says_no_data
from hscp_excel.features.import_areas.vocabulary import Role, meaning_of
from hscp_excel.problem.cells import Unreadable, Value
from hscp_excel.reading.body import says_total
from hscp_excel.reading.numbers import read_numeral
from hscp_excel.reading.table import address
from hscp_excel.reading.text import as_text, word_key
from hscp_excel.reading.text_grid import TextGrid

Line = dict[int, Value]  # a row's filled cells, by column
Lines = dict[int, Line]  # by row

_CUT_FIGURE = re.compile(r"[1-9]\d{0,2},\d{3}(?:\.\d+)?")
_REMARK = re.compile(r"^(?:no|not|non|pas|sin|see|to be)\b|acce[sd]", re.IGNORECASE)
_OTHER_TITLE = re.compile(r"\b(?:by|per|par|por) \w|^(?:summary|r[ée]sum[ée]n?)\b", re.IGNORECASE)


def is_figure(cell: Value) -> bool:
    """A year can be part of a header. Any other number is data."""
    text = as_text(cell)
    return not text[:1].isalpha() and bool(read_numeral(text)) and not re.fullmatch(r"[-(]?20\d\d\)?", text)


def second_table(lines: Lines, header: Iterable[Line]) -> int | None:
    """The row at which another table begins. A gap alone, or the same header again, does not end a table."""
    own = {(place, word_key(as_text(cell))) for line in header for place, cell in line.items()}

    def is_header_again(line: Line) -> bool:
        return all((place, word_key(as_text(cell))) in own for place, cell in line.items())

    totals = [index for index, line in lines.items() if says_total(line[min(line)], loosely=True)]
    opening = None  # the first row after a gap, while only titles have followed it
    for before, (index, below) in zip(lines, pairwise([*list(lines)[1:], -1]), strict=False):
        line, beneath = lines[index], lines.get(below, {})
        opening = opening or (index if index > before + 1 else None)
        if len(line) == 1 and not any(map(is_figure, line.values())):
            is_title = opening and _OTHER_TITLE.search(as_text(*line.values())) and len(beneath) > 1
            if is_title and not is_header_again(beneath):
                return opening
            continue
        if not is_header_again(line):
            if _heads(line, beneath, is_set_apart=bool(opening)):
                return opening or index
            if opening and _is_closed(lines, totals, opening):
                return opening
        opening = None
    return None


def _heads(line: Line, beneath: Line, is_set_apart: bool) -> bool:
    """Words over figures. With no gap above they may be remarks, so they must be words for a count."""
    texts = {place: as_text(cell) for place, cell in line.items() if isinstance(cell, str)}
    over = [text for place, text in texts.items() if is_figure(beneath.get(place)) and not is_figure(text)]
    if not over or any(is_figure(cell) or isinstance(cell, Unreadable) for cell in line.values()):
        return False
    meanings = (meaning_of(text, text, "") for text in over)
    if any(meaning and meaning.role not in (Role.NAME, Role.THINGS) for meaning in meanings):
        return True
    first = as_text(line[min(line)])
    remarks = (
        text.isdigit()
        or says_no_data(text)
        or _REMARK.search(text)
        or (text.islower() and not first.islower())
        for text in over
    )
    return is_set_apart and not all(remarks)


def _is_closed(lines: Lines, totals: list[int], opening: int) -> bool:
    """The table's one total ends it. Where there are several, they are those of its regions."""
    if len(totals) != 1 or totals[0] == next(iter(lines)):
        return False
    total = lines[totals[0]]
    return says_total(total[min(total)]) and totals[0] == max(index for index in lines if index < opening)


def refuse_spilt_rows(grid: TextGrid, indexes: Sequence[int], width: int, headed: set[int]) -> None:
    """An unquoted 1,200 is two fields, and pushes the rest of its row along. `width` is the header's."""
    findings = []
    for index in indexes:
        row = grid.rows[index]
        cut = [
            place
            for place, pair in enumerate(pairwise(row), 1)
            if grid.separator == "," and (len(row) > width or place not in headed and place - 1 in headed)
            if _CUT_FIGURE.fullmatch(",".join(map(as_text, pair)))
        ]
        beyond = [place for place in range(width, len(row)) if is_figure(row[place])]
        if cut or beyond:
            what = "This row has more fields than the header, so its figures may be in the wrong columns."
            fix = f"Put quotation marks round any value that contains {grid.separator!r}, or add the header."
            findings.append(Finding(grid.name, address(index, min(cut + beyond)), what, fix))
    if findings:
        raise InputError(findings[:10])
