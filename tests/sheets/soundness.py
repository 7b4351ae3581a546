"""What makes Excel offer to repair a workbook, from ECMA-376 and others' fault reports.

It shares no code with the writers, so that it can catch them out.
"""

import io
import itertools
import posixpath
import re
import zipfile
from collections import Counter
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

from openpyxl.utils import get_column_letter, range_boundaries

_ORDER = {
    "workbook": "fileVersion fileSharing workbookPr workbookProtection bookViews sheets functionGroups "
    "externalReferences definedNames calcPr oleSize customWorkbookViews pivotCaches smartTagPr "
    "smartTagTypes webPublishing fileRecoveryPr webPublishObjects extLst",
    "worksheet": "sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr sheetProtection "
    "protectedRanges scenarios autoFilter sortState dataConsolidate customSheetViews mergeCells phoneticPr "
    "conditionalFormatting dataValidations hyperlinks printOptions pageMargins pageSetup headerFooter "
    "rowBreaks colBreaks customProperties cellWatches ignoredErrors smartTags drawing legacyDrawing "
    "legacyDrawingHF picture oleObjects controls webPublishItems tableParts extLst",
    "styleSheet": "numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs tableStyles "
    "colors extLst",
    "table": "autoFilter sortState tableColumns tableStyleInfo extLst",
    "c": "f v is extLst",
}
_COUNTED = ("tableColumns", "queryTableFields", "mergeCells", "tableParts", "cellXfs", "fonts")


def assert_sound(file):
    assert faults_of(file) == []


def faults_of(file):
    """`file` is a path, or the bytes of an .xlsx."""
    is_path = isinstance(file, Path)
    with zipfile.ZipFile(file if is_path else io.BytesIO(file)) as archive:
        return list(_Book(archive, is_path and file.suffix == ".xlsm").faults())


def _twice(what, values):
    return [f"{what} twice: {value}" for value, count in Counter(values).items() if count > 1]


def _overlap(one, other):
    (a, b, c, d), (e, f, g, h) = range_boundaries(one), range_boundaries(other)
    return a <= g and e <= c and b <= h and f <= d


def _plain(text):
    return re.sub("_x([0-9A-Fa-f]{4})_", lambda code: chr(int(code[1], 16)), text)


def _text(element):
    return _plain("".join(t.text or "" for t in [*element.findall("t"), *element.findall("r/t")]))


class _Book:
    def __init__(self, archive, is_xlsm):
        self.archive, self.is_xlsm, self.xml = archive, is_xlsm, {}
        self.names = [name for name in archive.namelist() if not name.endswith("/")]

    def faults(self):
        yield from _twice("part", map(str.lower, self.names))
        for name in self.names:
            if name.endswith((".xml", ".rels")):
                try:
                    self.xml[name] = ElementTree.fromstring(self.archive.read(name))
                except ElementTree.ParseError as error:
                    yield f"{name} is not XML: {error}"
                    return
                yield from self._elements(name)
        if broken := list(self._package()):
            yield from broken
            return
        yield from self._workbook()

    def _elements(self, name):
        for element in self.xml[name].iter():
            element.tag = element.tag.rpartition("}")[2]
        for element in self.xml[name].iter() if name.startswith("xl/") and "chart" not in name else ():
            if order := len(element) > 1 and _ORDER.get(element.tag, "").split():
                tags = [each.tag for each in element if each.tag in order]
                if tags != sorted(tags, key=order.index):
                    yield f"{name} has elements out of order: {tags}"
                yield from _twice("element", (tag for tag in tags if tag != "conditionalFormatting"))
            if element.tag in _COUNTED and int(element.get("count", len(element))) != len(element):
                yield f"{name} has a wrong count of {element.tag}"
            if element.tag in ("cols", "mergeCells", "dataValidations", "sheets") and not len(element):
                yield f"{name} has an empty {element.tag}"

    def links(self, part, kind=None):
        folder, name = posixpath.split(part)
        return {
            link.get("Id"): None
            if link.get("TargetMode") == "External"
            else posixpath.normpath(posixpath.join("/", folder, unquote(link.get("Target"))))[1:]
            for link in self.xml.get(posixpath.join(folder, "_rels", f"{name}.rels"), ())
            if kind in (None, link.get("Type").rpartition("/")[2])
        }

    def _package(self):
        types = self.xml["[Content_Types].xml"]
        own = {entry.get("PartName")[1:]: entry.get("ContentType") for entry in types.iter("Override")}
        endings = [entry.get("Extension").lower() for entry in types.iter("Default")]
        yield from _twice("content type", [*endings, *(e.get("PartName") for e in types.iter("Override"))])
        yield from (f"{name} has a content type but is missing" for name in own if name not in self.names)
        for name in ["", *self.names]:
            root, links = self.xml.get(name), self.links(name)
            needs_own = root is not None and root.tag in (*_ORDER, "sst", "queryTable", "calcChain")
            if name and name not in own and (needs_own or name.rpartition(".")[2].lower() not in endings):
                yield f"{name} has no content type"
            yield from (f"{to} is linked but missing" for to in links.values() if to and to not in self.names)
            if name.endswith(".rels"):
                yield from _twice("relationship", (link.get("Id") for link in root))
            for element in root.iter() if root is not None else ():
                for key, value in element.items():
                    if key.endswith("relationships}id") and value and value not in links:
                        yield f"{name} uses {value}, which is no relationship"
        (self.main,) = self.links("", "officeDocument").values()
        has_macros = bool(self.links(self.main, "vbaProject"))
        if ("macroEnabled" in own.get(self.main, "")) != self.is_xlsm or has_macros > self.is_xlsm:
            yield "the kind of workbook does not suit its name"

    def _only(self, kind):
        return next((self.xml[part] for part in self.links(self.main, kind).values()), [])

    def _workbook(self):
        book, links = self.xml[self.main], self.links(self.main)
        sheets, defined = list(book.find("sheets")), list(book.iter("definedName"))
        self.strings = [_text(string) for string in self._only("sharedStrings")]
        styles = self._only("styles")
        self.styles, self.tables, formulas = len(styles.find("cellXfs")), [], set()
        if any(int(xf.get("fontId", 0)) >= len(styles.find("fonts")) for xf in styles.iter("xf")):
            yield "a style has no such font"
        yield from _twice("sheet", (sheet.get("name").casefold() for sheet in sheets))
        yield from _twice("sheet id", (sheet.get("sheetId") for sheet in sheets))
        if all(sheet.get("state", "visible") != "visible" for sheet in sheets):
            yield "no sheet is visible"
        for sheet in sheets:
            if not re.fullmatch(r"(?!')[^\[\]:*?/\\]{1,31}(?<!')", sheet.get("name")):
                yield f"{sheet.get('name')} is no name for a sheet"
            part = links[next(value for key, value in sheet.items() if key.endswith("}id"))]
            cells = {cell.get("r"): cell for cell in self.xml[part].iterfind("sheetData/row/c")}
            formulas |= {(sheet.get("sheetId"), at) for at, c in cells.items() if c.find("f") is not None}
            for fault in (*self._cells(self.xml[part]), *self._ranges(part, cells)):
                yield f"{sheet.get('name')}: {fault}"
        names = [(name.get("name").casefold(), name.get("localSheetId")) for name in defined]
        yield from _twice("name", [*names, *((t.get("displayName").casefold(), None) for t in self.tables)])
        yield from _twice("table id", (table.get("id") for table in self.tables))
        yield from (f"{name} belongs to no sheet" for name, at in names if int(at or 0) >= len(sheets))
        sheet = None
        for link in self._only("calcChain"):
            if (sheet := link.get("i", sheet), link.get("r")) not in formulas:
                yield f"calcChain lists {link.get('r')}, which has no formula"
        texts = [e.text or "" for root in self.xml.values() for e in root.iter() if e.tag in _FORMULAS]
        for table in self.tables:
            known = {_plain(column.get("name")).casefold() for column in table.iter("tableColumn")}
            pattern = rf"(?<![\w.!]){re.escape(table.get('displayName'))}\[(?:\[#[^\]]*\],)*\[?([^\[\]#']+)\]"
            for name in {name for text in texts for name in re.findall(pattern, text)}:
                if _plain(name).casefold() not in known:
                    yield f"a formula names {name}, which is no column of {table.get('displayName')}"

    def _cells(self, sheet):
        rows = sheet.findall("sheetData/row")
        if any(int(a.get("r")) >= int(b.get("r")) for a, b in itertools.pairwise(rows)):
            yield "rows are out of order"
        spans = [(int(column.get("min")), int(column.get("max"))) for column in sheet.iterfind("cols/col")]
        if any(a[1] >= b[0] for a, b in itertools.pairwise(spans)):
            yield "column widths overlap"
        shared = {f.get("si") for f in sheet.iter("f") if f.get("t") == "shared" and f.text}
        if any(f.get("t") == "shared" and f.get("si") not in shared for f in sheet.iter("f")):
            yield "a shared formula has lost its text"
        for row in rows:
            letters = [cell.get("r").removesuffix(row.get("r")) for cell in row]
            if letters != sorted(set(filter(str.isalpha, letters)), key=lambda text: (len(text), text)):
                yield f"cells are out of order in row {row.get('r')}"
            for cell in row:
                kind, value = cell.get("t", "n"), cell.findtext("v")
                if int(cell.get("s", 0)) >= self.styles:
                    yield f"{cell.get('r')} has no such style"
                if kind == "s" and value and int(value) >= len(self.strings):
                    yield f"{cell.get('r')} has no such string"
                elif len(self._shown(cell) or "") > 32767:
                    yield f"{cell.get('r')} is too long"
                if kind == "n" and value and not re.fullmatch(r"-?[\d.]+([eE][-+]?\d+)?", value):
                    yield f"{cell.get('r')} is not a number"
        for rule in sheet.iter("dataValidation"):
            if max(len(rule.get("prompt", "")), len(rule.get("error", ""))) > 255:
                yield "a validation's message is too long"

    def _shown(self, cell):
        if cell is not None and cell.get("t") == "s" and int(cell.findtext("v")) < len(self.strings):
            return self.strings[int(cell.findtext("v"))]
        return _text(cell.find("is")) if cell is not None and cell.get("t") == "inlineStr" else None

    def _ranges(self, part, cells):
        sheet, tables = self.xml[part], self.links(part, "table").values()
        merged = [merge.get("ref") for merge in sheet.iter("mergeCell")]
        if any(_overlap(*pair) for pair in itertools.combinations(merged, 2)):
            yield "merged cells overlap"
        taken = [("merged cells", ref) for ref in merged]
        taken += [("a filter", found.get("ref")) for found in sheet.findall("autoFilter")]
        arrays = (f.get("ref") for f in sheet.iter("f") if f.get("t") == "array")
        taken += [("an array", ref) for ref in arrays if ":" in ref]
        for name in tables:
            table = self.xml[name]
            yield from (f"a table covers {what}" for what, ref in taken if _overlap(ref, table.get("ref")))
            taken.append(("a table", table.get("ref")))
            self.tables.append(table)
            yield from self._table(table, cells)
            for query in self.links(name, "queryTable").values():
                yield from _query(table, self.xml[query])

    def _table(self, table, cells):
        left, top, right, bottom = range_boundaries(table.get("ref"))
        columns, totals = list(table.iter("tableColumn")), int(table.get("totalsRowCount", 0))
        names, headers = [_plain(c.get("name")) for c in columns], int(table.get("headerRowCount", 1))
        if len(columns) != right - left + 1 or bottom - top + 1 <= headers + totals:
            yield "a table's range does not fit its columns and rows"
        yield from _twice("column", map(str.casefold, names))
        yield from _twice("column id", (column.get("id") for column in columns))
        shown = [self._shown(cells.get(f"{get_column_letter(at)}{top}")) for at in range(left, right + 1)]
        if headers and shown != names:
            yield f"a table's headers are {names}, but its cells hold {shown}"
        for found in table.findall("autoFilter"):
            if range_boundaries(found.get("ref")) != (left, top, right, bottom - totals):
                yield "a table's filter has another range"


_FORMULAS = ("f", "formula", "formula1", "definedName", "calculatedColumnFormula", "totalsRowFormula")


def _query(table, query):
    fields, refresh = list(query.iter("queryTableField")), query.find("queryTableRefresh")
    columns = [(column.get("queryTableFieldId"), column.get("id")) for column in table.iter("tableColumn")]
    if columns != [(field.get("id"), field.get("tableColumnId")) for field in fields]:
        yield "a query's fields are not its table's columns"
    if any(int(field.get("id")) >= int(refresh.get("nextId", 1)) for field in fields):
        yield "a query's next id is taken"
    unbound = itertools.takewhile(lambda field: field.get("dataBound") == "0", reversed(fields))
    if len(list(unbound)) != int(refresh.get("unboundColumnsRight", 0)):
        yield "a query miscounts its unbound columns"
