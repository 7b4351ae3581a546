"""The formulas in a worksheet's XML: finding them, rewording them, and taking their results away."""

import html
import re
from collections.abc import Callable, Iterator, Set
from typing import NamedTuple
from xml.sax.saxutils import escape

from hscp_excel.sheets.editing.edits import CannotEdit, CellPosition
from hscp_excel.sheets.editing.references import box_at, moved
from hscp_excel.sheets.editing.sheet_xml import CELL, FORMULA, attribute, without
from hscp_excel.sheets.placement.placed import Box

_WITH_FORMULA = re.compile(r"<((?:\w+:)?)c\b([^>]*)>\s*<\1f\b([^>]*?)(?:/>|>([^<]*))")
_ANY_FORMULA = re.compile(r"(<(?:\w+:)?(?:f|formula[12]?)\b[^>]*(?<!/)>)([^<]+)")  # rules' and lists' too


class Formula(NamedTuple):
    sheet: str
    fills: Box  # more than its own cell, if it gives an array
    text: str


def formulas_in(sheet: str, xml: str) -> Iterator[Formula]:
    shared: dict[str, Formula] = {}
    for cell in _WITH_FORMULA.finditer(xml):
        if not (address := attribute(cell[2], "r")):
            raise CannotEdit(f"{sheet} is saved without the addresses of its cells.")
        kind, text = attribute(cell[3], "t"), html.unescape(cell[4] or "")
        box = box_at(kind in ("array", "dataTable") and attribute(cell[3], "ref") or address)
        if kind == "shared":
            first = shared.setdefault(attribute(cell[3], "si"), Formula(sheet, box, text))
            text = text or moved(first.text, box.top - first.fills.top, box.left - first.fills.left)
        elif kind == "dataTable":  # a what-if table works from the row above it and the column on its left
            text = ",".join(moved(attribute(cell[3], "ref"), *way) for way in ((-1, 0), (0, -1)))
        yield Formula(sheet, box, text)


def reworded(xml: str, change: Callable[[str], str]) -> str:
    def reword(found: re.Match[str]) -> str:
        old = html.unescape(found[2])
        return found[0] if (new := change(old)) == old else found[1] + escape(new)

    return _ANY_FORMULA.sub(reword, xml)


def without_results(xml: str, places: Set[CellPosition]) -> str:
    """Excel and LibreOffice work out a formula that has no result, and HSCP refuses to plan on one."""

    def emptied(cell: re.Match[str]) -> str:
        address = attribute(cell[2], "r")
        if not address or box_at(address)[:2] not in places:
            return cell[0]
        p, attributes = cell[1], without(cell[2], "t", "vm")
        if formula := FORMULA.search(cell[0]):
            return f"<{p}c{attributes}>{formula[0]}</{p}c>"
        return f'<{p}c{attributes} t="e"><{p}v>#N/A</{p}v></{p}c>'  # of an array; a blank would be believed

    return CELL.sub(emptied, xml)
