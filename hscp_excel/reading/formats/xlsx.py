""".xlsx and .xlsm.

openpyxl reads the package: its sheets, shared strings, number formats and dates. The cells are streamed here,
because openpyxl's streaming mode drops merged ranges and cannot tell a blank from an uncalculated formula.
"""

import re
import warnings
from collections.abc import Callable
from functools import cache, partial
from typing import IO, Any
from zipfile import ZipFile

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import from_excel, from_ISO8601
from openpyxl.utils.escape import unescape

from hscp_excel.problem.cells import Cells, Grid, Unreadable, Value
from hscp_excel.reading.formats.grids import Allowance, Rows, stream_xml
from hscp_excel.reading.formats.shown_numbers import number_reader

Converters = dict[str, Callable[[float], Value]]
_LOCAL_DATE_FORMATS = {*range(27, 37), *range(50, 59)}  # built into East Asian editions of Excel
_LOCAL_MONEY_FORMATS = (5, 6, 7, 8, 42, 44)  # unless the file spells them out, their sign is the computer's


def read_xlsx(file: IO[bytes]) -> Cells:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about features that hold no values
        package: Any = ExcelReader(file, read_only=True, keep_links=False)
        package.read_manifest()
        package.read_workbook()
        sheets = [
            (sheet, rel.target) for sheet, rel in package.parser.find_sheets() if "worksheet" in rel.Type
        ]
    archive, allowance = package.archive, Allowance()
    _refuse_at_a_glance(archive, sheets, allowance)
    package.read_strings()
    strings = [_unescaped(text) for text in package.shared_strings]
    converters, struck_styles = _styles(archive, package.wb.epoch)
    struck = struck_styles, _struck_strings(archive)
    # Programs that write formulas without calculating them store 0 and ask Excel to calculate on opening.
    workbook_xml = archive.read(package.parser.workbook_part_name)
    zero_is_unsaved = bool(re.search(rb"fullCalcOnLoad=.(1|true)", workbook_xml))
    grids = []
    for sheet, part in sheets:
        reader = _SheetReader(Rows(sheet.name, allowance), strings, converters, zero_is_unsaved, struck)
        with archive.open(part) as source:
            stream_xml(source, reader.start, reader.end, reader.text)
        is_hidden = sheet.state != "visible"
        grids.append(Grid(sheet.name, reader.rows.rows, reader.merged, is_hidden, reader.struck))
    return grids


def _refuse_at_a_glance(archive: ZipFile, sheets: list[tuple[Any, str]], allowance: Allowance) -> None:
    """Counting end tags takes a fiftieth of the time of reading them, and never counts too many."""
    cells = 0
    for sheet, part in sheets:
        rows = 0
        with archive.open(part) as source:
            while chunk := source.read(1 << 22):
                cells += chunk.count(b"</c>")
                rows += chunk.count(b"</c></row>")
                allowance.check(sheet.name, rows, cells)


def _unescaped(text: str) -> str:
    return unescape(text) if "_x" in text else text


def _strikes(tag: str, attributes: dict[str, str]) -> bool:
    return tag == "strike" and attributes.get("val") not in ("0", "false")


def _struck_strings(archive: ZipFile) -> set[str]:
    """The numbers of the shared strings of which some part is struck through."""
    part = next((name for name in archive.namelist() if name.lower().endswith("sharedstrings.xml")), None)
    struck: set[str] = set()
    number = -1

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal number
        number += _local(tag) == "si"
        if _strikes(_local(tag), attributes):
            struck.add(str(number))

    if part and b"strike" in archive.read(part):
        with archive.open(part) as source:
            stream_xml(source, start, lambda _: None, lambda _: None)
    return struck


def _styles(archive: ZipFile, epoch: Any) -> tuple[Converters, set[str]]:
    """By style, how to read a number whose format changes its meaning; and the styles that strike through."""
    codes: dict[int, str] = {**dict.fromkeys(_LOCAL_DATE_FORMATS, "yyyy-mm-dd"), **BUILTIN_FORMATS}
    codes |= dict.fromkeys(_LOCAL_MONEY_FORMATS, "")
    styles: list[int] = []
    fonts: list[bool] = []
    struck: set[str] = set()
    section = ""

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal section
        tag = _local(tag)
        if tag in ("numFmts", "fonts", "cellXfs", "cellStyleXfs", "dxfs"):
            section = tag
        elif tag == "numFmt" and section == "numFmts":
            codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
        elif tag == "font" and section == "fonts":
            fonts.append(False)
        elif section == "fonts" and _strikes(tag, attributes):
            fonts[-1] = True
        elif tag == "xf" and section == "cellXfs":
            if any(fonts[int(attributes.get("fontId", 0)) :][:1]):
                struck.add(str(len(styles)))
            styles.append(int(attributes.get("numFmtId", 0)))

    if "xl/styles.xml" in archive.namelist():
        with archive.open("xl/styles.xml") as source:
            stream_xml(source, start, lambda _: None, lambda _: None)
    converters: Converters = {}
    for style, number_format in enumerate(styles):
        code = codes.get(number_format, "")
        if is_date_format(code):
            converters[str(style)] = partial(_date, epoch=epoch, is_duration=is_timedelta_format(code))
        elif reader := number_reader(code):
            converters[str(style)] = reader
    return converters, struck


def _date(number: float, epoch: Any, is_duration: bool) -> Value:
    try:
        return from_excel(number, epoch, timedelta=is_duration)
    except (OverflowError, ValueError):
        return number


@cache
def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


class _SheetReader:
    def __init__(
        self,
        rows: Rows,
        strings: list[str],
        converters: Converters,
        zero_is_unsaved: bool,
        struck: tuple[set[str], set[str]],
    ) -> None:
        self.rows, self.strings, self.converters = rows, strings, converters
        self.zero_is_unsaved = zero_is_unsaved
        self.struck_styles, self.struck_strings = struck
        self.struck: set[tuple[int, int]] = set()
        self.merged: list[tuple[int, int, int, int]] = []
        self.row: list[Value] = []
        self.row_index = self.column = -1
        self.cell: dict[str, str] = {}
        self.parts: list[str] = []
        self.formula: list[str] | None = None
        self.sink: list[str] | None = None  # where the text now being read belongs
        self.in_phonetics = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if ":" in tag:
            tag = _local(tag)
        if tag == "c":
            self.cell, self.parts, self.formula = attributes, [], None
        elif tag == "v" or (tag == "t" and not self.in_phonetics):
            self.sink = self.parts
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
            tag = _local(tag)
        if tag == "c":
            place = self.cell.get("r")
            self.column = (
                column_index_from_string(place.rstrip("0123456789")) - 1 if place else self.column + 1
            )
            if (self.parts or self.formula is not None) and (value := self._value()) not in (None, ""):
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
        if self.formula is not None and kind == "n" and (not text or (text == "0" and self.zero_is_unsaved)):
            return Unreadable("=" + "".join(self.formula), is_unsaved_formula=True)
        if kind == "s":
            return self.strings[int(text)]
        if kind == "n":
            number = int(text) if text.isdigit() and len(text) < 19 else float(text)
            convert = self.converters.get(self.cell.get("s", "0"))
            return convert(number) if convert else number
        if kind == "b":
            return text in ("1", "true")
        if kind == "e":
            return Unreadable(text)
        return from_ISO8601(text) if kind == "d" else _unescaped(text)
