"""Which formulas depend on changed cells: by address, table or defined name, or through other formulas."""

import bisect
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set

from hscp_excel.sheets.editing.edits import CellPosition
from hscp_excel.sheets.editing.excel_tables import ExcelTable
from hscp_excel.sheets.editing.formula_cells import Formula
from hscp_excel.sheets.editing.references import WHOLE_SHEET, box_at, is_here, moved, tokens
from hscp_excel.sheets.placement.placed import Box

Area = tuple[str, Box]


class Sources:
    """What a formula reads. Where only calculating could tell, all that it might read."""

    def __init__(
        self,
        sheets: Sequence[str],
        ours: Set[str],
        tables: Sequence[ExcelTable],
        names: Mapping[tuple[str, str], str],
    ) -> None:
        """`names` are the defined names, in lower case, under their sheet or else under ""."""
        self._sheets, self._ours, self._tables, self._names = sheets, ours, tables, names
        self._order = {sheet.casefold(): at for at, sheet in enumerate(sheets)}

    def of(self, formula: Formula) -> list[Area]:
        found = list(self._tokens(formula.text, formula, set()))
        areas = [area for token in found for area in self._areas(token, formula)]
        functions = {(token["name"] or "").casefold() for token in found}
        if "indirect" in functions:  # but not the log, which changes every week
            return [*areas, *((sheet, WHOLE_SHEET) for sheet in self._sheets if sheet not in self._ours)]
        if "offset" in functions or any(token["colon"] for token in found):
            return [(sheet, WHOLE_SHEET) for sheet in {sheet for sheet, _ in areas}]
        return areas

    def _tokens(self, text: str, formula: Formula, seen: set[tuple[str, str]]) -> Iterator[re.Match[str]]:
        for token in filter(is_here, tokens(text)):
            yield token
            scopes = (*self._sheets_of(token, formula), "") if token["name"] else ()
            keys = ((scope, token["name"].casefold()) for scope in scopes)
            if (key := next(filter(self._names.__contains__, keys), None)) and key not in seen:
                seen.add(key)
                # A name's relative references are stored as seen from A1.
                yield from self._tokens(moved(self._names[key], *formula.fills[:2]), formula, seen)

    def _sheets_of(self, token: re.Match[str], formula: Formula) -> Sequence[str]:
        if not token["sheet"]:
            return [formula.sheet]
        ends = re.sub("'(.?)", r"\1", token["sheet"].removeprefix("'")).removeprefix("[0]").split(":")
        known = [self._order[key] for end in ends if (key := end.casefold()) in self._order]
        return self._sheets[min(known) : max(known) + 1] if known else []

    def _areas(self, token: re.Match[str], formula: Formula) -> Iterator[Area]:
        if token["range"]:
            yield from ((sheet, box_at(token["range"])) for sheet in self._sheets_of(token, formula))
        elif token["name"] or token["columns"]:
            name = (token["name"] or token["table"]).casefold()
            for table in self._tables:
                if name == table.name.casefold() or (not name and table.sheet == formula.sheet):
                    yield from table.areas(token["columns"] or "", formula.fills)


def outdated(
    formulas: Iterable[Formula], sources: Sources, changed: Mapping[str, Iterable[CellPosition]]
) -> dict[str, set[CellPosition]]:
    """The cells whose saved results can no longer be believed, by sheet."""
    rows: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    found: dict[str, set[CellPosition]] = defaultdict(set)

    def note(sheet: str, places: Iterable[CellPosition]) -> None:
        for row, column in places:
            bisect.insort(rows[sheet][column], row)

    def holds_change(area: Area) -> bool:
        sheet, box = area
        return any(
            bisect.bisect_left(down, box.top) < bisect.bisect_right(down, box.bottom)
            for column, down in rows[sheet].items()
            if box.left <= column <= box.right
        )

    for sheet, places in changed.items():
        note(sheet, places)
    waiting = [(formula, sources.of(formula)) for formula in formulas]
    while True:
        sound = []
        for formula, areas in waiting:
            if any(map(holds_change, areas)):
                top, left, bottom, right = formula.fills
                filled = [(r, c) for r in range(top, bottom + 1) for c in range(left, right + 1)]
                found[formula.sheet].update(filled)
                note(formula.sheet, filled)
            else:
                sound.append((formula, areas))
        if len(sound) == len(waiting):
            return dict(found)
        waiting = sound[::-1]  # so that a chain that runs up a sheet takes one pass too
