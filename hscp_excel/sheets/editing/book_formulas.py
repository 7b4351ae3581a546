"""Keeps a workbook's formulas true to an edit: they follow a renamed column, and lose outdated results."""

from collections.abc import Iterator, Mapping, Sequence, Set
from functools import partial

from hscp_excel.problem.cells import Cells, Grid
from hscp_excel.reading.parsing.text import listed
from hscp_excel.reading.records.table import address
from hscp_excel.sheets.editing.edits import CellPosition, SheetEdits
from hscp_excel.sheets.editing.excel_tables import ExcelTable
from hscp_excel.sheets.editing.formula_cells import formulas_in, reworded, without_results
from hscp_excel.sheets.editing.outdating import Sources, outdated
from hscp_excel.sheets.editing.package_parts import Element, Parts, add_child, child, children
from hscp_excel.sheets.editing.references import renamed
from hscp_excel.sheets.ownership import is_ours

_BEFORE_CALCULATION = ("sheets", "functionGroups", "externalReferences", "definedNames")


class BookFormulas:
    def __init__(self, parts: Parts, stored: Mapping[str, str]) -> None:
        """`stored` is the part of each sheet, in the workbook's order."""
        self._parts, self._stored = parts, stored
        names = child(parts.root(parts.package.workbook), "definedNames")
        self._names = [name for name in children(names, "definedName") if name.firstChild] if names else []
        self.tables = [
            ExcelTable(parts, link.part, sheet)
            for sheet, part in stored.items()
            for link in parts.package.links_of(part).values()
            if link.kind == "table"
        ]

    def follow(self, table: ExcelTable, names: dict[str, str]) -> None:
        """A formula names a table's column by its header, so it would be left on whatever takes that name."""
        if not names:
            return

        def reword(sheet: str, formula: str) -> str:
            return renamed(formula, {table.name.casefold(), *[""] * (sheet == table.sheet)}, names)

        for sheet, part in self._stored.items():
            xml = self._parts.text(part)
            if (new := reworded(xml, partial(reword, sheet))) != xml:
                self._parts.put(part, new)
        for name in self._names:
            name.firstChild.data = reword("", name.firstChild.data)
        for other in self.tables:
            for text in (formula.firstChild for formula in other.formulas if formula.firstChild):
                text.data = reword(other.sheet, text.data)
                other.save()

    def outdate(self, edits: Sequence[SheetEdits], before: Cells) -> dict[str, set[CellPosition]]:
        """Takes away the results that depend on the edits. Returns where they were, and the new formulas."""
        grids, sheets = {grid.name: grid for grid in before}, list(self._stored)
        changed: dict[str, list[CellPosition]] = {t.size: [(0, 0)] for t in self.tables if t.has_new_rows}
        added: dict[str, set[CellPosition]] = {}
        for change in (change for change in edits if change.sheet in sheets):
            tables = (table for table in self.tables if table.sheet == change.sheet)
            new = {place for table in tables for place in table.new_formulas(change)}
            added.setdefault(change.sheet, set()).update(new)
            changed.setdefault(change.sheet, []).extend([*new, *_changes(change, grids.get(change.sheet))])
        names = {
            (sheets[int(at)] if (at := n.getAttribute("localSheetId")) else "", key): n.firstChild.data
            for n in self._names
            if (key := n.getAttribute("name").casefold())
        }
        sources = Sources(sheets, {grid.name for grid in before if is_ours(grid)}, self.tables, names)
        texts = ((sheet, self._parts.text(part)) for sheet, part in self._stored.items())
        formulas = [formula for sheet, xml in texts for formula in formulas_in(sheet, xml)]
        found = outdated(formulas, sources, changed)
        for formula in formulas:
            if (place := (formula.fills.top, formula.fills.left)) in added.get(formula.sheet, ()):
                found.setdefault(formula.sheet, set()).add(place)
        for sheet, places in found.items():
            part = self._stored[sheet]
            self._parts.put(part, without_results(self._parts.text(part), places))
        return found


def _changes(change: SheetEdits, grid: Grid | None) -> Iterator[CellPosition]:
    for (row, column), value in change.cells.items():
        values = grid.rows[row] if grid and row < len(grid.rows) else ()
        if not grid or repr(value) != repr(values[column] if column < len(values) else None):
            yield row, column


def mark_for_recalculation(book: Element) -> None:
    """A file that is marked already stays as it is: the reader knows by calcId whose zeros to believe."""
    if (calculation := child(book, "calcPr")) is None:
        last = [node for node in book.childNodes if node.localName in _BEFORE_CALCULATION][-1]
        calculation = add_child(book, "calcPr", {}, last.nextSibling)
    if calculation.getAttribute("fullCalcOnLoad") not in ("1", "true"):
        calculation.setAttribute("fullCalcOnLoad", "1")
        calculation.setAttribute("calcId", "1")


def note_on(cells: Mapping[str, Set[CellPosition]]) -> Iterator[str]:
    where = [
        f"{sheet} ({address(*min(places))}{f' and {len(places) - 1} more' * (len(places) > 1)})"
        for sheet, places in cells.items()
    ]
    if where:
        yield (
            f"Formulas on {listed(where)} depend on the changed cells, and have no result yet. Open the "
            "workbook in Excel or LibreOffice and save it. Until then, HSCP will not plan with them."
        )
