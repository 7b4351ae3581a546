"""Which of a workbook's sheets is which input sheet."""

import re
from collections.abc import Sequence

from hscp_excel.errors import Finding
from hscp_excel.problem.cells import Cells, Grid
from hscp_excel.problem.schema.columns import SheetSpec
from hscp_excel.reading.finding.header import Header, Lists
from hscp_excel.reading.finding.headers import find_header
from hscp_excel.reading.finding.table_finder import filled_rows
from hscp_excel.reading.parsing.context import Names
from hscp_excel.reading.parsing.text import as_text, is_blank, word_key

LISTS = ("Sites", "Items", "Vehicles")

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
    found = [grid for grid in cells if word_key(grid.meanings.get("", "")) == key]
    cells = [grid for grid in cells if "" not in grid.meanings]
    # A sheet that is said to be this one takes the place of ours only while that has no more than a header.
    found += [g for g in cells if word_key(g.name) == key and not (found and len([*filled_rows(g)]) < 2)]
    if spec.yields_name and len(found) == 1 and _is_own(found[0], spec, lists):
        return None, []
    if not found:
        other_names = {key, f"{key}s", key.removesuffix("s"), *map(word_key, spec.other_names)}
        named = (grid for grid in cells if word_key(re.sub(r"^\W*\d+", "", grid.name)) in other_names)
        found = [grid for grid in named if _whole_header(grid, spec, lists)]
    if len(found) > 1:
        what = f'The sheets "{found[0].name}" and "{found[1].name}" could both be {spec.name}.'
        return found[0], [Finding(found[1].name, "", what, "Put all rows on one, and delete the other.")]
    if found or not spec.required:
        return next(iter(found), None), []
    fix = f"Add it, headed {', '.join(c.name for c in spec.columns if c.required)}, or rename yours."
    return None, [Finding("", "", f"The sheet {spec.name} is missing.", fix)]


def _whole_header(grid: Grid, spec: SheetSpec, lists: Lists | None) -> Header | None:
    header = find_header(grid, spec, lists)
    return header if header and not header.missing(spec) else None


def _is_own(grid: Grid, spec: SheetSpec, lists: Lists | None) -> bool:
    header = _whole_header(grid, spec, lists)
    return next(filled_rows(grid), None) is not None and not (header and len(header.places) > 1)
