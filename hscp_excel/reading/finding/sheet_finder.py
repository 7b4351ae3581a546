"""Which of a workbook's sheets is which input sheet."""

import re
from collections.abc import Iterator, Sequence

from hscp_excel.errors import Finding
from hscp_excel.problem.cells import Cells, Grid, catalogue_of, mark_row
from hscp_excel.problem.schema.columns import SheetSpec
from hscp_excel.reading.finding.header import Header, Lists
from hscp_excel.reading.finding.headers import find_header
from hscp_excel.reading.finding.own_words import OWN_MARK, is_marked_own
from hscp_excel.reading.finding.table_finder import HEADER_SEARCH_ROWS, filled_rows
from hscp_excel.reading.parsing.context import Names
from hscp_excel.reading.parsing.text import as_text, by_word, is_blank, nearest, word_key
from hscp_excel.reading.records.table import address

LISTS = ("Sites", "Items", "Vehicles")
_GLANCE = 15  # filled rows of a sheet that is not ours by its name

Found = tuple[SheetSpec, Grid | None, list[Finding]]


def find_sheets(cells: Cells, specs: Sequence[SheetSpec]) -> list[Found]:
    """In order, since a later sheet may be known only by having the names of an earlier one for headers."""
    lists: dict[str, Names] = {}
    found = []
    for spec in specs:
        grid, findings = find_sheet(cells, spec, lists)
        found.append((spec, grid, findings))
        header = find_header(grid, spec) if grid and spec.name in LISTS else None
        if grid and header and (place := header.places.get(spec.key[0])) is not None:
            names = (row[place] for _, row in filled_rows(grid, header.row + 1) if place < len(row))
            lists[spec.name] = Names(spec.name, (as_text(name) for name in names if not is_blank(name)))
    return found


def find_sheet(
    cells: Cells, spec: SheetSpec, lists: Lists | None = None
) -> tuple[Grid | None, list[Finding]]:
    """The sheet of this name. Failing that, one with an everyday name for it and the right headers."""
    key = word_key(spec.name)
    found = [grid for grid in cells if word_key(grid.name) == key]
    if spec.yields_name and len(found) == 1 and _is_own(found[0], spec, lists):
        what = f'The sheet "{found[0].name}" is not read, since it lacks the headers of {spec.name}.'
        fix = f"If it should count, head it {', '.join(spec.headers)}. If not, add {OWN_MARK} to its name."
        return None, [Finding(found[0].name, "A1", what, fix, is_warning=True)]
    if not found:
        other_names = {key, f"{key}s", key.removesuffix("s"), *map(word_key, spec.other_names)}
        named = (grid for grid in cells if word_key(re.sub(r"^\W*\d+", "", grid.name)) in other_names)
        found = [grid for grid in named if _whole_header(grid, spec, lists)]
    if len(found) > 1:
        what = f'The sheets "{found[0].name}" and "{found[1].name}" could both be {spec.name}.'
        return found[0], [Finding(found[1].name, "", what, "Rename or delete one.")]
    if found:
        return found[0], []
    for grid in cells:
        if _looks_misnamed(grid, spec, lists):
            what = f'There is no sheet {spec.name}, and "{grid.name}" is not read.'
            return None, [
                Finding(grid.name, "", what, f"Did you mean to name it {spec.name}?", not spec.required)
            ]
    if spec.required:
        headers = ", ".join(column.name for column in spec.columns if column.required)
        return None, [Finding("", "", f"The sheet {spec.name} is missing.", f"Add it, headed {headers}.")]
    return None, []


def unread_sheets(cells: Cells, found: Sequence[Found], lists: Lists) -> Iterator[Finding]:
    """Sheets with our headers and rows under them, but not our names."""
    told = {grid.name for _, grid, _ in found if grid} | {f.sheet for *_, findings in found for f in findings}
    for grid in cells:
        if grid.name in told or mark_row(grid) is not None or is_marked_own(grid.name) or catalogue_of(grid):
            continue
        fits = [
            (
                (len(header.read_places), sum(m.strength for m in header.matches.values()), not read),
                spec,
                header,
                read,
            )
            for spec, read, _ in found
            if (header := _whole_header(grid, spec, lists, _GLANCE))
            and (len(header.read_places) > 1 or (spec.required and not read and len(header.cells) == 1))
            and next(filled_rows(grid, header.row + 1), None)
        ]
        if fits:
            best = max(fit for fit, *_ in fits)
            alike = [each for each in fits if each[0][:2] == best[:2]]
            alike = [each for each in alike if word_key(each[1].name) in word_key(grid.name)] or alike
            _, spec, header, read = max(alike, key=lambda each: each[0])
            names = " or ".join(each[1].name for each in alike)
            assumed = f'only "{read.name}" counts' if read else f"the plan has no {spec.name} rows"
            what = f'The sheet "{grid.name}" has the headers of {names}, but is not read: {assumed}.'
            fix = f'move its rows to "{read.name}"' if read else f"name it {spec.name}"
            fix = fix if len(alike) == 1 else "put its rows on the one that it is"
            fix = f"If it should count, {fix}. If it is your own, add {OWN_MARK} to its name."
            yield Finding(grid.name, address(header.row, min(header.read_places)), what, fix, is_warning=True)


def _whole_header(
    grid: Grid, spec: SheetSpec, lists: Lists | None, rows: int = HEADER_SEARCH_ROWS
) -> Header | None:
    header = find_header(grid, spec, lists, rows)
    return header if header and not header.missing(spec) else None


def _is_own(grid: Grid, spec: SheetSpec, lists: Lists | None) -> bool:
    header = _whole_header(grid, spec, lists)
    return next(filled_rows(grid), None) is not None and not (header and len(header.places) > 1)


def _looks_misnamed(grid: Grid, spec: SheetSpec, lists: Lists | None) -> bool:
    """A slip such as "Suply", or a copy such as "Supply (2)". A longer name is another sheet."""
    is_near = nearest(re.sub(r"\d", "", grid.name), by_word([spec.name]), 0.8)
    return bool(is_near and not is_marked_own(grid.name) and _whole_header(grid, spec, lists))
