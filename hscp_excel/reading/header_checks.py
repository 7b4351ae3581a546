"""What can be wrong with a header row."""

from collections.abc import Iterator

from hscp_excel.errors import Finding
from hscp_excel.problem.cells import Grid, Unreadable
from hscp_excel.problem.schema.columns import SheetSpec
from hscp_excel.reading.body import Body
from hscp_excel.reading.headers import WITH_UNIT, Header, misspelt
from hscp_excel.reading.table import address
from hscp_excel.reading.text import is_blank, quoted
from hscp_excel.reading.text_grid import TextGrid


def settle_form(grid: Grid, spec: SheetSpec, header: Header, body: Body) -> list[Finding]:
    """Leaves `header` either long or wide, where it has the columns of both."""
    if not header.periods:
        return []

    def is_used(place: int | None) -> bool:
        return place is not None and not all(map(is_blank, body.column(place)))

    has_figures, has_periods = is_used(header.places.get(spec.wide)), is_used(header.places.get("Period"))
    if not has_figures and not has_periods:
        return []
    used = next(filter(is_used, header.periods), None)
    if has_figures:
        header.periods = []
    if used is None:
        return []
    cell, label = address(header.row, used), quoted(header.cells[used])
    fix = f"Use either Period and {spec.wide}, or one column for each period."
    if has_figures and has_periods and all(not is_blank(v) for v in body.column(header.places[spec.wide])):
        return [Finding(grid.name, cell, f"The column {label} is taken for your own notes.", fix, True)]
    other = spec.wide if has_figures else "Period"
    return [Finding(grid.name, cell, f"There are figures both under {other} and under {label}.", fix)]


def check_header(grid: Grid, spec: SheetSpec, header: Header, body: Body) -> Iterator[Finding]:
    def finding(place: int, what: str, fix: str, is_warning: bool = False) -> Finding:
        return Finding(grid.name, address(header.row, place), what, fix, is_warning)

    has_rows = body.rows or any(index > header.row for index in body.left_out)
    missing = {column.name for column in header.missing(spec)} if has_rows else set()
    absent = [column for column in spec.columns if column.name not in header.places]
    taken = {*header.places.values(), *header.periods, *(place for place, _ in header.rivals)}
    for place, cell in enumerate(header.cells):
        if place in taken or is_blank(cell):
            continue
        if isinstance(cell, Unreadable) and not all(map(is_blank, body.column(place))):
            what = "This header is an error, or a formula with no saved result."
            yield finding(place, what, "Type the column's name.")
        elif near := misspelt(cell, absent):
            what = f"The column {quoted(cell)} is not one of ours, so it is not read."
            yield finding(place, what, f'Did you mean "{near}"?', near not in missing)
            missing.discard(near)
        elif _is_among_periods(header, place) and _has_figures(body, place):
            what = f"The column {quoted(cell)} stands among the periods, but is not read as one."
            yield finding(place, what, "If it is a period, head it with its number.", True)
    for name in sorted(missing):
        wide = ", or one column for each period" if name == spec.wide else ""
        yield finding(min(taken), f"The column {name} is missing.", f"Add a column headed {name}{wide}.")
    for place, match in header.rivals:
        name = match.column.name
        first = address(header.row, header.places[name])
        if all(map(is_blank, body.column(place))):
            continue
        if match.strength == header.matches[name].strength:
            yield finding(place, f"This column and {first} both mean {name}.", "Rename or delete one.")
        elif match.strength == WITH_UNIT or all(map(is_blank, body.column(header.places[name]))):
            what = f"{name} is read from column {first}, so {quoted(header.cells[place])} is not read."
            yield finding(place, what, "If this is the one you mean, delete the other.", True)
    yield from _unheaded(grid, header, body)


def _is_among_periods(header: Header, place: int) -> bool:
    """Between them, or just beside them with a number in its header, as a mistyped `Wek 4` would be."""
    if not header.periods:
        return False
    reach = any(map(str.isdigit, str(header.cells[place])))
    return min(header.periods) - reach <= place <= max(header.periods) + reach


def _has_figures(body: Body, place: int) -> bool:
    return any(isinstance(cell, int | float) or str(cell).isdecimal() for cell in body.column(place))


def _unheaded(grid: Grid, header: Header, body: Body) -> Iterator[Finding]:
    if isinstance(grid, TextGrid):
        for index, row in zip(body.indexes, body.rows, strict=True):
            if len(row) > len(header.cells) and not all(map(is_blank, row[len(header.cells) :])):
                what = "This row has more fields than the header, so its figures may be in the wrong columns."
                fix = f"Put quotation marks round any value that contains {grid.separator!r}."
                yield Finding(grid.name, address(index, len(header.cells)), what, fix)
    first = min(header.places.values())
    for place in range(first, len(header.cells)):
        if is_blank(header.cells[place]) and _has_figures(body, place):
            what = "This column has figures but no header, so it is not read."
            yield Finding(grid.name, address(header.row, place), what, "Give it a header.", True)
