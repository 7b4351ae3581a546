"""LibreOffice's .ods, streamed, so that a row repeated a million times is never spelt out."""

import datetime
import re
from zipfile import ZipFile

from hscp_excel.problem.cells import Cells, Formatted, Grid, Unreadable, Value
from hscp_excel.reading.formats.grids import SHEET_COLUMNS, Allowance, Rows
from hscp_excel.reading.formats.xml_stream import chunks_of, stream_xml

_CELLS = ("table:table-cell", "table:covered-table-cell")
_ASIDES = ("office:annotation", "table:shapes")  # their paragraphs are not the cell's text
_LINES = ("style:text-line-through-style", "style:text-line-through-type")
_DIGITS = re.compile(r"\d(?:[\d\W]*\d)?(?:E\W+\d+)?")  # with any language's separators
_NO_LABEL = " \xa0\u202f()+-−.,\u066b\u061c\u200e\u200f"  # the last three only set the direction
_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")


def read_ods(archive: ZipFile) -> Cells:
    reader = _Reader()
    stream_xml(chunks_of(archive.open("content.xml")), reader.start, reader.end, reader.text)
    return reader.grids


class _Reader:
    def __init__(self) -> None:
        self.grids: list[Grid] = []
        self.allowance = Allowance()
        self.rows = Rows("", self.allowance)
        self.merged: list[tuple[int, int, int, int]] = []
        self.hidden_styles: set[str] = set()
        self.style = ""
        self.struck_styles: set[str] = set()
        self.column_styles: list[str] = []
        self.struck: set[tuple[int, int]] = set()
        self.is_struck = False
        self.row: list[Value] = []
        self.row_index = self.row_repeats = self.column = 0
        self.cell: dict[str, str] = {}
        self.paragraphs: list[list[str]] = []
        self.in_paragraph = False
        self.aside_depth = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self.aside_depth or tag in _ASIDES or tag.startswith("draw:"):
            self.aside_depth += 1
        elif tag in _CELLS:
            self.cell, self.paragraphs = attributes, []
            style = attributes.get("table:style-name") or "".join(
                self.column_styles[self.column : self.column + 1]
            )
            self.is_struck = style in self.struck_styles
        elif tag == "text:span":
            self.is_struck |= attributes.get("text:style-name") in self.struck_styles
        elif tag == "table:table-column" and self.struck_styles:
            repeats = min(int(attributes.get("table:number-columns-repeated", 1)), SHEET_COLUMNS)
            self.column_styles += [attributes.get("table:default-cell-style-name", "")] * repeats
            del self.column_styles[SHEET_COLUMNS:]
        elif tag == "text:p":
            self.paragraphs.append([])
            self.in_paragraph = True
        elif tag in ("text:s", "text:tab", "text:line-break"):
            self.text(" " * min(int(attributes.get("text:c", 1)), 100))
        elif tag == "table:table-row":
            self.row, self.column = [], 0
            self.row_repeats = int(attributes.get("table:number-rows-repeated", 1))
        elif tag == "table:table":
            name = attributes.get("table:name", "")
            self.rows, self.merged, self.row_index = Rows(name, self.allowance), [], 0
            is_hidden = attributes.get("table:style-name") in self.hidden_styles
            self.struck, self.column_styles = set(), []
            self.grids.append(Grid(name, self.rows.rows, self.merged, is_hidden, self.struck))
        elif tag == "style:style":
            self.style = attributes.get("style:name", "")
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self.hidden_styles.add(self.style)
        elif tag == "style:text-properties" and any(
            attributes.get(name, "none") != "none" for name in _LINES
        ):
            self.struck_styles.add(self.style)

    def text(self, text: str) -> None:
        if self.in_paragraph and not self.aside_depth:
            self.paragraphs[-1].append(text)

    def end(self, tag: str) -> None:
        if self.aside_depth:
            self.aside_depth -= 1
        elif tag == "text:p":
            self.in_paragraph = False
        elif tag in _CELLS:
            self._end_cell()
        elif tag == "table:table-row":
            self.rows.put(self.row_index, self.row, self.row_repeats)
            self.row_index += self.row_repeats

    def _end_cell(self) -> None:
        repeats = int(self.cell.get("table:number-columns-repeated", 1))
        down, across = (
            int(self.cell.get(f"table:number-{way}-spanned", 1)) - 1 for way in ("rows", "columns")
        )
        if down or across:
            self.merged.append((self.row_index, self.column, self.row_index + down, self.column + across))
        if (value := self._value()) is not None:
            if self.column + repeats > SHEET_COLUMNS:
                raise ValueError("cells off the sheet")
            self.row += [None] * (self.column - len(self.row)) + [value] * repeats
            if self.is_struck:
                self.struck |= {(self.row_index, self.column + more) for more in range(repeats)}
        self.column += repeats

    def _value(self) -> Value:
        cell = self.cell
        kind, shown = cell.get("office:value-type"), "\n".join(map("".join, self.paragraphs))
        formula = cell.get("table:formula")
        if cell.get("calcext:value-type") == "error" or (
            formula and re.match(r"#[A-Z/0]+[!?A]$|Err:\d", shown)
        ):
            return Unreadable(shown)
        if kind in ("float", "percentage", "currency"):
            number = float(cell["office:value"])
            return _number(number, shown, kind)
        if kind == "date":
            return datetime.datetime.fromisoformat(cell["office:date-value"])
        if kind == "boolean":
            return cell.get("office:boolean-value") == "true"
        if kind == "time" and (span := _DURATION.fullmatch(cell.get("office:time-value", ""))):
            return datetime.timedelta(hours=int(span[1]), minutes=int(span[2]), seconds=float(span[3]))
        if formula and kind is None and not self.paragraphs:
            return Unreadable(formula.removeprefix("of:"), is_unsaved_formula=True)
        return cell.get("office:string-value") or shown or None


def _number(number: float, shown: str, kind: str) -> Value:
    """The file holds each cell as it is shown, which tells what its format adds."""
    if re.fullmatch(r"0[0-9]+", shown) and float(shown) == number:
        return shown
    if kind == "percentage":
        return Formatted(number, "0.0%")
    digits = _DIGITS.search(shown)
    label = digits and f"{shown[: digits.start()]} {shown[digits.end() :]}".replace('"', "").strip(_NO_LABEL)
    if not digits or not label:
        return number
    figures = re.sub(r"\D", "", digits[0])
    is_scaled = float(figures) * 50 < abs(number) and abs(number) >= 500  # as in 5 k for 5,000
    return number if is_scaled else Formatted(number, f'General" {label}"')
