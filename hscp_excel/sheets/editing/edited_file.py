"""A copy of an .xlsx or .xlsm with some cells changed. Parts that need no change are kept byte for byte."""

import itertools
import posixpath
from collections.abc import Sequence
from dataclasses import dataclass

from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

from hscp_excel.problem.cells import Cells
from hscp_excel.sheets.editing.book_formulas import BookFormulas, mark_for_recalculation, note_on
from hscp_excel.sheets.editing.edits import CannotEdit, CellPosition, SheetEdits
from hscp_excel.sheets.editing.looks import Looks
from hscp_excel.sheets.editing.package_parts import Element, Parts, add_child, child, children
from hscp_excel.sheets.editing.references import box_at
from hscp_excel.sheets.editing.sheet_xml import SheetXml

_SPREADSHEET = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_KINDS = {
    ".xlsx": f"{_SPREADSHEET}.sheet.main+xml",
    ".xlsm": "application/vnd.ms-excel.sheet.macroEnabled.main+xml",
}


@dataclass(frozen=True)
class EditedFile:
    content: bytes
    has_macros: bool
    lost_macros: bool
    outdated: dict[str, set[CellPosition]]  # by sheet, the formulas that are left with no result
    notes: list[str]  # for the user


def edited_file(content: bytes, edits: Sequence[SheetEdits], suffix: str, before: Cells = ()) -> EditedFile:
    """With `before`, the cells that `content` holds, fewer formulas lose their results."""
    parts = Parts(content)
    package = parts.package
    if not package.workbook.lower().endswith(".xml"):
        raise CannotEdit("Only .xlsx and .xlsm workbooks can be changed cell by cell.")
    book, looks = parts.root(package.workbook), Looks(parts)
    settings = child(book, "workbookPr")
    is_1904 = settings is not None and settings.getAttribute("date1904") in ("1", "true")
    sheets = {sheet.getAttribute("name"): sheet for sheet in children(child(book, "sheets"), "sheet")}
    stored = {name: package.links[_link_of(sheet).value].part for name, sheet in sheets.items()}
    formulas, notes = BookFormulas(parts, stored), list[str]()
    epoch = CALENDAR_MAC_1904 if is_1904 else CALENDAR_WINDOWS_1900
    for change in edits:
        tables = [table for table in formulas.tables if table.sheet == change.sheet]
        for table in tables:
            formulas.follow(table, table.rename(change))
        if change.sheet in sheets:
            sheet, part = sheets[change.sheet], stored[change.sheet]
            xml = parts.text(part)
        else:
            sheet, part = _add_sheet(parts, book, change.sheet)
            xml = f'<worksheet xmlns="{book.namespaceURI}"><sheetData/></worksheet>'
        cells = SheetXml(xml, change, looks, epoch)
        pivots = (parts.read(to.part) for to in package.links_of(part).values() if to.kind == "pivottable")
        fixed = [
            *cells.obstacles,
            *(box_at(at.getAttribute("ref")) for p in pivots for at in children(p, "location")),
        ]
        for table in tables:
            table.grow(change, [*fixed, *(other.box for other in tables if other is not table)])
            table.save()
            notes += table.warnings(change)
        parts.put(part, cells.edited({at: f for t in tables for at, f in t.new_formulas(change).items()}))
        if change.is_hidden or sheet.hasAttribute("state"):
            sheet.setAttribute("state", "hidden" if change.is_hidden else "visible")
    outdated = formulas.outdate(edits, before)
    mark_for_recalculation(book)
    had_macros = _set_kind(parts, suffix)
    kept, lost = had_macros and suffix == ".xlsm", had_macros and suffix != ".xlsm"
    return EditedFile(parts.content(), kept, lost, outdated, [*notes, *note_on(outdated)])


def _link_of(sheet: Element) -> Element:
    return next(a for a in sheet.attributes.values() if a.localName == "id" and a.prefix)


def _add_sheet(parts: Parts, book: Element, name: str) -> tuple[Element, str]:
    """At the end, so that the numbers by which names and views refer to sheets still hold."""
    listed, links = child(book, "sheets"), parts.links(parts.package.workbook)
    others, folder = children(listed, "sheet"), posixpath.dirname(parts.package.workbook)
    names = (f"worksheets/sheet{number}.xml" for number in itertools.count(len(others) + 1))
    target = next(target for target in names if not parts.is_taken(posixpath.join(folder, target)))
    taken = {link.getAttribute("Id") for link in children(links, "Relationship")}
    link = next(free for number in itertools.count(1) if (free := f"rId{number}") not in taken)
    like, part = _link_of(others[0]), posixpath.join(folder, target)
    add_child(links, "Relationship", {"Id": link, "Type": f"{like.namespaceURI}/worksheet", "Target": target})
    kind = f"{_SPREADSHEET}.worksheet+xml"
    add_child(parts.content_types, "Override", {"PartName": f"/{part}", "ContentType": kind})
    number = 1 + max(int(other.getAttribute("sheetId")) for other in others)
    sheet = add_child(listed, "sheet", {"name": name, "sheetId": str(number)})
    sheet.setAttribute(f"xmlns:{like.prefix}", like.namespaceURI)
    sheet.setAttributeNS(like.namespaceURI, like.name, link)
    return sheet, part


def _set_kind(parts: Parts, suffix: str) -> bool:
    """Excel refuses a file whose name and content disagree. Returns whether it had macros."""
    package, types = parts.package, parts.content_types
    macros = {key: link.part for key, link in package.links.items() if link.kind == "vbaproject"}
    gone = [] if suffix == ".xlsm" else list(macros.values())
    gone += [link.part for part in gone for link in package.links_of(part).values()]
    gone += [f"{posixpath.dirname(part)}/_rels/{posixpath.basename(part)}.rels" for part in gone]
    gone = [f"/{package.stored_name(part)}" for part in gone if package.has(part)]
    for entry in children(types, "Override"):
        if entry.getAttribute("PartName").lower() == f"/{package.stored_name(package.workbook)}".lower():
            entry.setAttribute("ContentType", _KINDS[suffix])
        elif entry.getAttribute("PartName") in gone:
            types.removeChild(entry)
    for part in gone:
        parts.put(part[1:], None)
    for link in children(links := parts.links(package.workbook), "Relationship") if gone else ():
        if link.getAttribute("Id") in macros:
            links.removeChild(link)
    return bool(macros)
