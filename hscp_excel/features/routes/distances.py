"""A table of road distances in km: a matrix with sites along both sides, or rows of From, To and km."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path

from hscp_excel.errors import Finding, InputError, refusal
from hscp_excel.problem.cells import Grid, Value
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.finding.route_matrix import DISTANCE, IN_KM
from hscp_excel.reading.finding.table_finder import filled_cells, filled_rows
from hscp_excel.reading.parsing.numbers import decimal_mark, read_numeral
from hscp_excel.reading.parsing.text import as_text, is_blank, is_dash, name_key, quoted, words_in
from hscp_excel.reading.records.table import address
from hscp_excel.reading.records.tables import Tables

Distances = Mapping[tuple[str, str], float]  # by the sites' names, both ways
_Find = Callable[[Value], str | None]
_Entry = tuple[str, str, int, int, str]  # the two sites, the figure's row and column, and its heading
_HEADER_ROWS = 10


def read_distances(path: Path, tables: Tables) -> Distances:
    """Of a workbook, the sheet that is named for distances, or else its only one."""
    grids = read_cells(path, lone_csv=True)
    named = [grid for grid in grids if DISTANCE & set(words_in(grid.name))]
    if not named and len(grids) > 1:
        raise refusal(f'"{path.name}" has no sheet of distances.', "Name that sheet Distances.")
    readings = [
        (grid, list(layout(grid, find)))
        for grid in named or grids
        for find in _labellings(tables)
        for layout in (_as_list, _as_matrix)
    ]
    grid, entries = max(readings, key=lambda reading: len(reading[1]), default=(None, []))
    if not grid or not entries:
        raise refusal(
            f'No two sites of this workbook were found in "{path.name}".',
            "Put their names along its first row and down its first column, or give it the columns From, To "
            "and km. If it uses codes, put those in a column of your own on Sites.",
        )
    km = dict(_figures(grid, entries))
    return {(end, start): each for (start, end), each in km.items()} | km


def _labellings(tables: Tables) -> Iterator[_Find]:
    """By name, and by each of the user's own columns on Sites, which may hold codes."""
    if names := tables.context.names.get("Sites"):
        yield names.find
    for header in tables["Sites"].note_headers:
        sites = defaultdict(list)
        for site in (site for site in tables["Sites"] if not is_blank(site.notes.get(header))):
            sites[name_key(as_text(site.notes[header]))].append(site["Site"])
        yield _by_code({code: own[0] for code, own in sites.items() if len(own) == 1})


def _by_code(sites: Mapping[str, str]) -> _Find:
    return lambda cell: sites.get(name_key(as_text(cell)))


def _sites_in(row: Sequence[Value], find: _Find) -> dict[int, str]:
    return {place: site for place, cell in filled_cells(row).items() if (site := find(cell))}


def _as_matrix(grid: Grid, find: _Find) -> Iterator[_Entry]:
    rows, titles = list(filled_rows(grid)), ""
    for at, (_, header) in enumerate(rows[: min(_HEADER_ROWS, len(rows) - 1)]):
        side, across = min(filled_cells(rows[at + 1][1])), _sites_in(header, find)
        titles += f" {as_text(header[side]) if side < len(header) else ''}"
        if side in across:
            return  # these are records, or figures that look like codes
        if len(across) > 1:
            for index, row in rows[at + 1 :]:
                if side < len(row) and (start := find(row[side])):
                    yield from ((start, end, index, p, titles) for p, end in across.items() if p < len(row))
            return


def _as_list(grid: Grid, find: _Find) -> Iterator[_Entry]:
    place, heading = 0, ""
    for index, row in filled_rows(grid):
        if not heading:
            said = (
                (at, as_text(cell))
                for at, cell in enumerate(row)
                if at > 1 and (DISTANCE | IN_KM.keys()) & set(words_in(as_text(cell)))
            )
            place, heading = next(said, (0, ""))
        elif place < len(row) and len(ends := list(_sites_in(row[:place], find).values())) == 2:
            yield ends[0], ends[1], index, place, heading


def _figures(grid: Grid, entries: list[_Entry]) -> Iterator[tuple[tuple[str, str], float]]:
    mark, errors = decimal_mark(grid.rows[row][place] for _, _, row, place, _ in entries) or ".", []
    for start, end, row, place, heading in entries:
        if start == end or is_blank(cell := grid.rows[row][place]) or is_dash(cell):
            continue
        numeral = read_numeral(cell) if isinstance(cell, str) else None
        km = numeral.readings.get(mark) if numeral and numeral.label.lower() in ("", "km") else cell
        if isinstance(km, int | float) and not isinstance(km, bool) and km >= 0:
            yield (start, end), km * next((IN_KM[word] for word in words_in(heading) if word in IN_KM), 1)
        else:
            what, fix = f"{quoted(cell)} is not a distance.", "Type the km, or leave the cell blank."
            errors.append(Finding(grid.name, address(row, place), what, fix))
    if errors:
        raise InputError(errors[:20])
