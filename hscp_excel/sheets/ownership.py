"""Tells our result sheets from a user's own, which may have the same names."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from hscp_excel.operation.log_storage import RECORD_SUFFIX
from hscp_excel.problem.cells import MARK, Cells, Grid, mark_row, usual_name
from hscp_excel.sheets.layout import Block, Facts, Link, Sheet, Table
from hscp_excel.sheets.results import PLAN_SHEETS

__all__ = ["MARK", "find_ours", "is_ours", "mark_row", "named_apart", "stale_title", "usual_name"]

_STALE = "OUT OF DATE: "
_PLAN_NAMES = {name.casefold() for name in PLAN_SHEETS}  # known even if the title has been changed


def is_ours(grid: Grid) -> bool:
    """A copy that the user has put aside has the mark too, but a name that is not its title."""
    at, name = mark_row(grid), usual_name(grid.name).casefold()
    if at is None:
        return False
    title = str(next(iter(grid.rows[at - 1]), None) if at else None).removeprefix(_STALE).casefold()
    is_just_begun = not any(any(row) for number, row in enumerate(grid.rows) if number != at)
    return is_just_begun or name == title or (name in _PLAN_NAMES and title not in _PLAN_NAMES)


def find_ours(cells: Cells, name: str) -> Grid | None:
    return next((g for g in cells if usual_name(g.name).casefold() == name.casefold() and is_ours(g)), None)


def named_apart(sheets: Sequence[Sheet], cells: Cells, also_taken: Iterable[str] = ()) -> list[Sheet]:
    """The sheets under names safe to write: "Summary (HSCP)" where the user has a Summary of their own."""
    taken = {name.casefold() for name in (*also_taken, *(g.name for g in cells if not is_ours(g)))}

    def apart(sheet: Sheet) -> Sheet:
        earlier = find_ours(cells, sheet.name)
        numbered = (f"{sheet.name} (HSCP {number})" for number in itertools.count(2))
        names = itertools.chain([earlier.name if earlier else sheet.name, f"{sheet.name} (HSCP)"], numbered)
        name = next(name for name in names if name.casefold() not in taken)
        return replace(sheet, name=name, title=sheet.name if sheet.title is None else sheet.title)

    named = [apart(sheet) for sheet in sheets]
    moved = {old.name: new.name for old, new in zip(sheets, named, strict=True) if old.name != new.name}
    return (
        [replace(sheet, blocks=[_relinked(b, moved) for b in sheet.blocks]) for sheet in named]
        if moved
        else named
    )


def _relinked(block: Block, moved: dict[str, str]) -> Block:
    """A link to a result sheet follows it to its new name. A main table links only to the inputs."""

    def follow(entry: Any) -> Any:
        return replace(entry, sheet=moved.get(entry.sheet, entry.sheet)) if isinstance(entry, Link) else entry

    if isinstance(block, Facts):
        return replace(block, facts=[replace(f, label_link=follow(f.label_link)) for f in block.facts])
    if (
        isinstance(block, Table)
        and not block.main
        and any(isinstance(e, Link) for row in block.rows for e in row)
    ):
        return replace(block, rows=[list(map(follow, row)) for row in block.rows])
    return block


def stale_title(title: str) -> str:
    """For A1 of a plan's sheets, once a run has failed on the inputs as they now are."""
    return _STALE + title.removeprefix(_STALE)


def stale_titles(cells: Cells) -> Iterator[tuple[str, tuple[int, int], str]]:
    """For each visible result sheet: its name, and its title's cell and text once another plan is made."""
    for grid in filter(is_ours, cells):
        if (row := mark_row(grid)) and not grid.hidden and not usual_name(grid.name).endswith(RECORD_SUFFIX):
            yield grid.name, (row - 1, 0), stale_title(str(next(iter(grid.rows[row - 1]), None) or grid.name))
