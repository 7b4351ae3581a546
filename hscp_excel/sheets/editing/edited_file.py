"""A copy of an .xlsx or .xlsm with some cells changed. Parts that need no change are kept byte for byte."""

import itertools
import posixpath
from collections.abc import Sequence
from dataclasses import dataclass
from xml.sax.saxutils import escape

from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

from hscp_excel.sheets.editing.edits import CannotEdit, SheetEdits
from hscp_excel.sheets.editing.excel_tables import grow
from hscp_excel.sheets.editing.looks import Looks
from hscp_excel.sheets.editing.parts import Element, Parts, add_child, child, children
from hscp_excel.sheets.editing.sheet_xml import FORMULA, SheetXml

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
    sheets_to_recalculate: list[str]  # those with formulas that may depend on a changed cell


def edited_file(content: bytes, edits: Sequence[SheetEdits], suffix: str) -> EditedFile:
    parts = Parts(content)
    package = parts.package
    if not package.workbook.lower().endswith(".xml"):
        raise CannotEdit("Only .xlsx and .xlsm workbooks can be changed cell by cell.")
    book, looks = parts.root(package.workbook), Looks(parts)
    settings = child(book, "workbookPr")
    is_1904 = settings is not None and settings.getAttribute("date1904") in ("1", "true")
    sheets = {sheet.getAttribute("name"): sheet for sheet in children(child(book, "sheets"), "sheet")}
    stored = {name: package.links[_link_of(sheet).value].part for name, sheet in sheets.items()}
    for change in edits:
        if change.sheet in sheets:
            sheet, part = sheets[change.sheet], stored[change.sheet]
            xml = parts.text(part)
            tables = [parts.root(to.part) for to in package.links_of(part).values() if to.kind == "table"]
        else:
            sheet, part = _add_sheet(parts, book, change.sheet)
            xml, tables = f'<worksheet xmlns="{book.namespaceURI}"><sheetData/></worksheet>', []
        epoch = CALENDAR_MAC_1904 if is_1904 else CALENDAR_WINDOWS_1900
        parts.put(part, SheetXml(xml, change, looks, epoch).edited())
        for table in tables:
            grow(table, change, [other for other in tables if other is not table])
        if change.is_hidden or sheet.hasAttribute("state"):
            sheet.setAttribute("state", "hidden" if change.is_hidden else "visible")
    changed = [change.sheet for change in edits]
    stale = [name for name, part in stored.items() if _may_depend(name, parts.text(part), changed)]
    if stale and (calculation := child(book, "calcPr")) is not None:
        calculation.setAttribute("calcId", "0")  # Excel recalculates what an older version calculated
    had_macros = _set_kind(parts, suffix)
    return EditedFile(
        parts.content(), had_macros and suffix == ".xlsm", had_macros and suffix != ".xlsm", stale
    )


def _may_depend(name: str, xml: str, changed: list[str]) -> bool:
    formulas = [formula[3] or "" for formula in FORMULA.finditer(xml)]
    names = [escape(sheet).replace("'", "''") for sheet in changed]
    return bool(formulas) and (name in changed or any(n in text for text in formulas for n in names))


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
