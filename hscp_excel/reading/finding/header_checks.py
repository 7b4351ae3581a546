"""What can be wrong with a header row."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from hscp_excel.errors import Finding
from hscp_excel.problem.cells import Grid, Unreadable
from hscp_excel.problem.schema.columns import NUMERIC, CellKind, SheetSpec
from hscp_excel.reading.finding.header import Header
from hscp_excel.reading.finding.header_words import WITH_UNIT, match_header, misspelt
from hscp_excel.reading.finding.own_words import is_marked_own
from hscp_excel.reading.finding.table_finder import Body
from hscp_excel.reading.formats.text_grid import TextGrid
from hscp_excel.reading.parsing.context import Context
from hscp_excel.reading.parsing.numbers import is_number
from hscp_excel.reading.parsing.text import as_text, by_word, is_blank, nearest, quoted, split_brackets
from hscp_excel.reading.records.table import address

_CUT_FIGURE = re.compile(r"[1-9]\d{0,2},\d{3}(?:\.\d+)?")


def settle_form(grid: Grid, spec: SheetSpec, header: Header, body: Body) -> list[Finding]:
    """Leaves `header` either long or wide, where it has the columns of both."""
    spread = header.spread
    if not spread:
        return []
    if spread.is_unsaid and not body.is_used(header.places.get(spread.figure)):
        what = "This matrix does not say what its figures are, so each is read as Cost per trip."
        fix = "Type Cost per trip, Cost per tonne, Round trip hours or Distance km in this corner."
        corner = address(header.row, header.places["To" if spread.across == "From" else "From"])
        return [Finding(grid.name, corner, what, fix, is_warning=True)]
    figure, across = spread.figure, spread.across
    has_figures, has_labels = (body.is_used(header.places.get(name)) for name in (figure, across))
    if not has_figures and not has_labels:
        return []
    used = next(filter(body.is_used, spread.labels), None)
    if has_figures:
        header.spread = None
    if used is None:
        return []
    cell, label = address(header.row, used), quoted(header.cells[used])
    fix = f"Use either {across} and {figure}, or one column for each {across.lower()}."
    if has_figures and has_labels and all(not is_blank(v) for v in body.column(header.places[figure])):
        return [Finding(grid.name, cell, f"The column {label} is taken for your own notes.", fix, True)]
    other = figure if has_figures else across
    return [Finding(grid.name, cell, f"There are figures both under {other} and under {label}.", fix)]


def check_header(
    grid: Grid, spec: SheetSpec, header: Header, body: Body, context: Context
) -> Iterator[Finding]:
    def finding(place: int, what: str, fix: str, is_warning: bool = False) -> Finding:
        return Finding(grid.name, address(header.row, place), what, fix, is_warning, is_unread=True)

    has_rows = body.rows or any(index > header.row for index in body.left_out)
    missing = {column.name for column in header.missing(spec)} if has_rows else set()
    absent = [column for column in spec.columns if column.name not in header.places]
    taken = {*header.read_places, *(place for place, _ in header.rivals)}
    known = context.names.get(spec.column(header.spread.across).refers_to) if header.spread else None
    for place, cell in enumerate(header.cells):
        if place in taken or is_marked_own(cell):
            continue
        if isinstance(cell, Unreadable) and body.is_used(place):
            what = "This header is an error, or a formula with no saved result."
            yield finding(place, what, "Type the column's name.")
        elif near := misspelt(cell, absent):
            what = f"The column {quoted(cell)} is not one of ours, so it is not read."
            unit = split_brackets(as_text(cell))[1]
            meant = f"{near} ({unit})" if unit else near
            yield finding(place, what, f'Did you mean "{meant}"?', near not in missing)
            missing.discard(near)
        elif known and body.is_used(place) and (near := nearest(as_text(cell), by_word(known.spellings))):
            what = f"The column {quoted(cell)} is not in {known.sheet}, so it is not read."
            yield finding(place, what, f'Did you mean "{near}"?', is_warning=True)
    for name in sorted(missing):
        wide = ", or one column for each period" if name == spec.wide and "Period" in spec.across else ""
        yield finding(min(taken), f"The column {name} is missing.", f"Add a column headed {name}{wide}.")
    for place, match in header.rivals:
        name = match.column.name
        first = address(header.row, header.places[name])
        if not body.is_used(place) or match_header(header.cells[place], spec.unread):
            continue
        is_figure = (
            match.column.kind in (*NUMERIC, CellKind.PERIOD) and match.strength < WITH_UNIT
        )  # asked later
        if match.strength == header.matches[name].strength and not is_figure:
            yield finding(place, f"This column and {first} both mean {name}.", "Rename or delete one.")
    yield from spilt_rows(grid, header.rows, body.indexes, header.read_places)


def spilt_rows(grid: Grid, header: Sequence[int], indexes: list[int], known: set[int]) -> Iterator[Finding]:
    """In a CSV file an unquoted 1,200 is two fields. It pushes its row along, or into a column left empty.

    `known` are the columns whose headers are understood.
    """
    if not isinstance(grid, TextGrid):
        return
    width = max(len(grid.rows[index]) for index in header)
    headed = {place for index in header for place, cell in enumerate(grid.rows[index]) if cell}
    shortest = min((len(grid.rows[index]) for index in indexes if len(grid.rows[index]) > 1), default=0)
    for index, row in ((index, grid.rows[index]) for index in indexes):
        empty = set(range(width)) - (known if len(row) > shortest else headed)
        cut = [
            place
            for place, pair in enumerate(pairwise(row) if grid.separator == "," else (), 1)
            if len(row) > width or (place in empty and place - 1 in known)
            if _CUT_FIGURE.fullmatch(",".join(map(as_text, pair)))
        ]
        if spilt := cut + [place for place in range(width, len(row)) if is_number(row[place])]:
            what = "This row has more fields than the header or other rows, so its figures may be misplaced."
            fix = f"Put quotation marks round any value that contains {grid.separator!r}, or add the header."
            yield Finding(grid.name, address(index, min(spilt)), what, fix)
