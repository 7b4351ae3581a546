"""What the user has said that a header, a row or a sheet means, so that its own text can stay as it is."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from hscp_excel.problem.cells import Cells, Grid, Value
from hscp_excel.problem.schema.columns import SheetSpec
from hscp_excel.problem.schema.what_ifs import MY_OWN
from hscp_excel.reading.finding.header_words import match_header
from hscp_excel.reading.finding.own_words import OWN_MARK, is_marked_own
from hscp_excel.reading.parsing.qualifiers import names_a_unit
from hscp_excel.reading.parsing.text import as_text, name_key, split_brackets, word_key


def with_meanings(cells: Cells, said: Iterable[tuple[str, str, str]]) -> Cells:
    """`said` has a sheet, a text on it (or none, for the sheet itself) and what that means."""
    by_sheet: dict[str, dict[str, str]] = defaultdict(dict)
    for sheet, text, means in said:
        by_sheet[name_key(sheet)][name_key(text)] = MY_OWN if word_key(means) == word_key(MY_OWN) else means
    return [replace(g, meanings=by_sheet[key]) if (key := name_key(g.name)) in by_sheet else g for g in cells]


def is_own(grid: Grid, text: str = "") -> bool:
    """With no text, the whole sheet."""
    return is_marked_own(text or grid.name) or grid.meanings.get(name_key(text)) == MY_OWN


def row_text(cells: Sequence[Value]) -> str:
    """What a row goes by on Meanings: its words, or else its figures."""
    words = [as_text(cell) for cell in cells if isinstance(cell, str)]
    return ", ".join(filter(None, words if any(words) else map(as_text, cells)))


def is_own_row(grid: Grid, cells: Sequence[Value]) -> bool:
    return any(is_own(grid, text) for text in (*map(as_text, cells), row_text(cells)) if text)


def as_meant(grid: Grid, cells: Sequence[Value], spec: SheetSpec) -> Sequence[Value]:
    """A row of headers. A column that is said to be one of ours takes the place of any other."""
    if not grid.meanings:
        return cells
    said = [grid.meanings.get(name_key(as_text(cell))) if as_text(cell) else None for cell in cells]
    chosen = {match.column for means in said if (match := match_header(means, spec.columns))}

    def meant(cell: Value, means: str | None) -> Value:
        text, match = as_text(cell), match_header(cell, spec.columns)
        if means == MY_OWN or (not means and match and match.column in chosen):
            return f"{text} {OWN_MARK}"
        if not means or split_brackets(means)[1]:
            return means or cell
        unit = split_brackets(text)[1] or " ".join(filter(names_a_unit, text.split()))
        return f"{means} ({unit})" if unit else means

    return list(map(meant, cells, said))
