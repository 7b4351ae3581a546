"""Where a needs table stops and another begins, and rows of a CSV file that have spilt over its edge."""

import re
from collections.abc import Container
from itertools import islice, pairwise

from hscp_excel.features.import_areas.row_labels import says_no_data
from hscp_excel.features.import_areas.vocabulary import NUMBERED, SECTORS, ColumnRole, meaning_of
from hscp_excel.problem.cells import Unreadable, Value
from hscp_excel.reading.finding.body import says_total
from hscp_excel.reading.parsing.numbers import is_number
from hscp_excel.reading.parsing.text import as_text, word_key

CellsByColumn = dict[int, Value]  # a row's filled cells, by column
Lines = dict[int, CellsByColumn]  # by row

_REMARK = re.compile(r"^(?:no|not|non|pas|sin|see|to be)\b|acce[sd]", re.IGNORECASE)
_OTHER_TITLE = re.compile(r"\b(?:by|per|par|por) \w|^(?:summary|r[ée]sum[ée]n?)\b", re.IGNORECASE)


def is_figure(cell: Value) -> bool:
    """A year or a question's number can be part of a header. Any other number is data."""
    return is_number(cell) and not re.match(rf"[-(]?20\d\d\)?$|{NUMBERED}(?=[A-Z])", as_text(cell))


def second_table(lines: Lines, headers_again: Container[int]) -> int | None:
    """The row at which another table begins. A gap alone, or the same header again, does not end a table."""
    totals = [index for index, line in lines.items() if says_total(line[min(line)], loosely=True)]
    has_sectors = any(word_key(as_text(line[min(line)])) in SECTORS for line in islice(lines.values(), 1))
    opening = None  # the first row after a gap, while only titles have followed it
    for before, (index, below) in zip(lines, pairwise([*list(lines)[1:], -1]), strict=False):
        line, beneath = lines[index], lines.get(below, {})
        opening = opening or (index if index > before + 1 else None)
        if len(line) == 1 and not any(map(is_figure, line.values())):
            is_title = opening and _OTHER_TITLE.search(as_text(*line.values())) and len(beneath) > 1
            if is_title and below not in headers_again:
                return opening
            continue
        if index not in headers_again:
            if _heads(line, beneath, is_set_apart=bool(opening)):
                return opening or index
            is_sector = word_key(as_text(line[min(line)])) in SECTORS
            if opening and (_is_closed(lines, totals, opening) or (is_sector and not has_sectors)):
                return opening
        opening = None
    return None


def _heads(line: CellsByColumn, beneath: CellsByColumn, is_set_apart: bool) -> bool:
    """Words over figures. With no gap above they may be remarks, so they must be words for a count."""
    if any(is_figure(cell) or isinstance(cell, Unreadable) for cell in reversed(line.values())):
        return False
    texts = {place: as_text(cell) for place, cell in line.items() if isinstance(cell, str)}
    over = [text for place, text in texts.items() if is_number(beneath.get(place))]
    meanings = (meaning_of(text, text, "") for text in over)
    if any(meaning and meaning.role not in (ColumnRole.NAME, ColumnRole.THINGS) for meaning in meanings):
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
