"""Which of a workbook's sheets is which input sheet."""

import re

from hscp_excel.errors import Finding
from hscp_excel.problem.cells import Cells, Grid
from hscp_excel.problem.schema.columns import SheetSpec
from hscp_excel.reading.headers import find_header
from hscp_excel.reading.text import by_word, nearest, word_key


def find_sheet(cells: Cells, spec: SheetSpec) -> tuple[Grid | None, list[Finding]]:
    """The sheet of this name. Failing that, one with an everyday name for it and the right headers."""
    key = word_key(spec.name)
    found = [grid for grid in cells if word_key(grid.name) == key]
    if not found:
        other_names = {key, f"{key}s", key.removesuffix("s"), *map(word_key, spec.synonyms)}
        named = (grid for grid in cells if word_key(re.sub(r"^\W*\d+", "", grid.name)) in other_names)
        found = [grid for grid in named if _has_headers(grid, spec)]
    if len(found) > 1:
        what = f'The sheets "{found[0].name}" and "{found[1].name}" could both be {spec.name}.'
        return found[0], [Finding(found[1].name, "", what, "Rename or delete one.")]
    if found:
        return found[0], []
    for grid in cells:
        if _looks_misnamed(grid, spec):
            what = f'There is no sheet {spec.name}, and "{grid.name}" is not read.'
            return None, [
                Finding(grid.name, "", what, f"Did you mean to name it {spec.name}?", not spec.required)
            ]
    if spec.required:
        headers = ", ".join(column.name for column in spec.columns if column.required)
        return None, [Finding("", "", f"The sheet {spec.name} is missing.", f"Add it, headed {headers}.")]
    return None, []


def _has_headers(grid: Grid, spec: SheetSpec) -> bool:
    header = find_header(grid, spec)
    return header is not None and not header.missing(spec)


def _looks_misnamed(grid: Grid, spec: SheetSpec) -> bool:
    """A slip such as "Suply", or a copy such as "Supply (2)". A longer name is another sheet."""
    return bool(nearest(re.sub(r"\d", "", grid.name), by_word([spec.name]), 0.8)) and _has_headers(grid, spec)
