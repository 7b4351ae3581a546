""".xlsx and .xlsm, in Strict Open XML too.

They are streamed here, because openpyxl drops merged ranges when it streams, cannot tell a blank from an
uncalculated formula, and refuses packages that Excel opens.
"""

import contextlib
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import from_ISO8601

from hscp_excel.problem.cells import Cells, Grid, Unreadable, Value
from hscp_excel.reading.formats.cell_styles import Styles
from hscp_excel.reading.formats.grids import Allowance, Rows
from hscp_excel.reading.formats.office_package import Package
from hscp_excel.reading.formats.xml_stream import chunks_of, local, stream_xml, tags_in

_YES = ("1", "true")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_NUMBERED_ROW = re.compile(rb"<(?:\w+:)?row r=")
_CONTENT = (b"v>", b"t>", b"f>", b"f ", b"f/", b"sheetData")  # how the tags end that an empty row lacks


@dataclass(frozen=True)
class _Shared:
    """What the sheets of a workbook share. Styles go by their number as text, which is how cells give it."""

    strings: "_Strings"
    converters: dict[str, Callable[[float], Value]]
    struck_styles: set[str]
    zero_is_unsaved: bool


def read_xlsx(package: Package) -> Cells:
    tags = tags_in(chunks_of(package.open(package.workbook)))
    links = ((sheet, package.links[sheet["id"]]) for tag, sheet in tags if tag == "sheet" and sheet.get("id"))
    sheets = [(sheet, link.part) for sheet, link in links if link.kind == "worksheet"]
    allowance = Allowance()
    _refuse_at_a_glance(package, sheets, allowance)
    settings, styles, strings = dict(reversed(tags)), _styles(package), _Strings()
    if part := package.shared("sharedstrings"):
        stream_xml(chunks_of(package.open(part)), strings.start, strings.end, strings.text)
    converters = styles.converters(settings.get("workbookPr", {}).get("date1904") in _YES)
    # Programs that write formulas without calculating them store 0 and ask Excel to calculate on opening.
    # HSCP's edits ask for that too, with calcId 1, but leave only true results.
    calc = settings.get("calcPr", {})
    zero_is_unsaved = calc.get("fullCalcOnLoad") in _YES and calc.get("calcId") != "1"
    by_style = {str(style): convert for style, convert in converters.items()}
    shared = _Shared(strings, by_style, set(map(str, styles.struck())), zero_is_unsaved)
    grids = []
    for sheet, part in sheets:
        reader = _SheetReader(Rows(sheet["name"], allowance), shared)
        stream_xml(_without_empty_rows(chunks_of(package.open(part))), reader.start, reader.end, reader.text)
        is_hidden = sheet.get("state", "visible") != "visible"
        grids.append(
            Grid(sheet["name"], reader.rows.rows, reader.merged, is_hidden, reader.struck, reader.formulas)
        )
    return grids


def _refuse_at_a_glance(
    package: Package, sheets: list[tuple[dict[str, str], str]], allowance: Allowance
) -> None:
    """Counting end tags takes a fiftieth of the time of reading them, and never counts too many."""
    cells = 0
    for sheet, part in sheets:
        rows = 0
        for chunk in chunks_of(package.open(part)):
            for end in (b"</v></c>", b"</is></c>") if b"</c>" in chunk else ():
                if count := chunk.count(end) - chunk.count(b"<v>" + end):
                    cells += count
                    rows += chunk.count(end + b"</row>") - chunk.count(b"<v>" + end + b"</row>")
            allowance.check(sheet["name"], rows, cells)


def _without_empty_rows(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """A sheet formatted to its last row has a million. A stretch of them is dropped without being parsed."""
    held = b""  # from the start of a row that gives its own number, so that none relies on those before it
    for chunk in chunks:
        if row := _NUMBERED_ROW.search(chunk):
            held += chunk[: row.start()]
            if not _NUMBERED_ROW.match(held) or any(tag in held for tag in _CONTENT):
                yield held
            held = chunk[row.start() :]
        else:
            yield held + chunk
            held = b""
    yield held


def _unescaped(text: str) -> str:
    """`_x000D_` is a character by its number, and `_x005F_x000D_` is those very letters."""
    if "_x" not in text:
        return text
    halves = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)  # an emoji comes as two
    return halves.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _strikes(tag: str, attributes: dict[str, str]) -> bool:
    return tag == "strike" and attributes.get("val") not in ("0", "false")


def _styles(package: Package) -> Styles:
    styles, section, part = Styles(), "", package.shared("styles")
    for tag, attributes in tags_in(chunks_of(package.open(part))) if part else ():
        if tag in ("numFmts", "fonts", "cellXfs", "cellStyleXfs", "dxfs"):
            section = tag
        elif tag == "numFmt" and section == "numFmts":
            styles.codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
        elif tag == "font" and section == "fonts":
            styles.struck_fonts.append(False)
        elif section == "fonts" and _strikes(tag, attributes):
            styles.struck_fonts[-1] = True
        elif tag == "xf" and section == "cellXfs":
            styles.of_cells.append((int(attributes.get("numFmtId", 0)), int(attributes.get("fontId", 0))))
    return styles


class _Strings:
    """The text that cells share."""

    def __init__(self) -> None:
        self.texts: list[str] = []
        self.struck: set[str] = set()  # the numbers of those of which some part is struck through
        self.parts: list[str] = []
        self.in_text = self.in_phonetics = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = local(tag)
        self.in_phonetics |= tag == "rPh"
        self.in_text = tag == "t" and not self.in_phonetics
        if _strikes(tag, attributes):
            self.struck.add(str(len(self.texts)))

    def text(self, text: str) -> None:
        if self.in_text:
            self.parts.append(text)

    def end(self, tag: str) -> None:
        self.in_text = False
        if local(tag) == "si":
            self.texts.append(_unescaped("".join(self.parts)))
            self.parts, self.in_phonetics = [], False


class _SheetReader:
    def __init__(self, rows: Rows, shared: _Shared) -> None:
        self.rows, self.strings, self.converters = rows, shared.strings.texts, shared.converters
        self.zero_is_unsaved = shared.zero_is_unsaved
        self.struck_styles, self.struck_strings = shared.struck_styles, shared.strings.struck
        self.struck: set[tuple[int, int]] = set()
        self.formulas: set[tuple[int, int]] = set()
        self.merged: list[tuple[int, int, int, int]] = []
        self.row: list[Value] = []
        self.row_index = self.column = -1
        self.cell: dict[str, str] = {}
        self.parts: list[str] = []
        self.inline: list[str] | None = None
        self.formula: list[str] | None = None
        self.sink: list[str] | None = None  # where the text now being read belongs
        self.in_phonetics = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if ":" in tag:
            tag = local(tag)
        if tag == "c":
            self.cell, self.parts, self.inline, self.formula = attributes, [], None, None
        elif tag == "v":
            self.sink = self.parts
        elif tag == "is":
            self.inline = []
        elif tag == "t" and not self.in_phonetics:
            self.sink = self.inline
        elif tag == "row":
            self.row_index = int(float(attributes["r"])) - 1 if "r" in attributes else self.row_index + 1
            self.row, self.column = [], -1
        elif tag == "f":
            self.sink = self.formula = []
        elif tag == "rPh":
            self.in_phonetics = True
        elif tag == "mergeCell":
            left, top, right, bottom = range_boundaries(attributes["ref"])
            if left and top and right and bottom:
                self.merged.append((top - 1, left - 1, bottom - 1, right - 1))

    def text(self, text: str) -> None:
        if self.sink is not None:
            self.sink.append(text)

    def end(self, tag: str) -> None:
        self.sink = None
        if ":" in tag:
            tag = local(tag)
        if tag == "c":
            place = self.cell.get("r")
            self.column = (
                column_index_from_string(place.rstrip("0123456789")) - 1 if place else self.column + 1
            )
            if self.formula is not None:
                self.formulas.add((self.row_index, self.column))
            if (self.parts or self.inline or self.formula is not None) and (value := self._value()) not in (
                None,
                "",
            ):
                if self.column != len(self.row):
                    self.row += [None] * (self.column + 1 - len(self.row))
                    self.row[self.column] = value
                else:
                    self.row.append(value)
                if (self.struck_styles or self.struck_strings) and self._is_struck():
                    self.struck.add((self.row_index, self.column))
        elif tag == "row":
            self.rows.put(self.row_index, self.row)
        elif tag == "rPh":
            self.in_phonetics = False

    def _is_struck(self) -> bool:
        in_part = self.cell.get("t") == "s" and "".join(self.parts) in self.struck_strings
        return in_part or self.cell.get("s", "0") in self.struck_styles

    def _value(self) -> Value:
        kind, text = self.cell.get("t", "n"), "".join(self.parts)
        if self.inline and (kind == "inlineStr" or not text):  # some programs give the value in <v> too
            return _unescaped("".join(self.inline))
        if self.formula is not None and kind == "n" and (not text or (text == "0" and self.zero_is_unsaved)):
            return Unreadable("=" + "".join(self.formula), is_unsaved_formula=True)
        if kind == "s" and text:
            return self.strings[int(text)]
        if kind == "n":
            try:
                number = int(text) if text.isdigit() and len(text) < 19 else float(text)
            except ValueError:  # text after all, which is judged where it is used
                return text.strip()
            convert = self.converters.get(self.cell.get("s", "0"))
            return convert(number) if convert else number
        if kind == "b" and text:
            return text.strip().lower() in _YES
        if kind == "e":
            return Unreadable(text or "#N/A")
        if kind == "d":
            with contextlib.suppress(ValueError):
                return from_ISO8601(text)
        return _unescaped(text)
