"""The binary workbook, .xlsb: the parts of an .xlsx, as the numbered records of Microsoft's [MS-XLSB].

The libraries that read it give an error cell as a blank, or know nothing of dates and number formats.
"""

from collections.abc import Callable, Iterator
from struct import iter_unpack, unpack, unpack_from

from xlrd import error_text_from_code

from hscp_excel.problem.cells import Cells, Grid, Unreadable, Value
from hscp_excel.reading.formats.cell_styles import Styles
from hscp_excel.reading.formats.grids import SHEET_COLUMNS, Allowance, Rows
from hscp_excel.reading.formats.office_package import Package

_ROW, _BLANK, _SHORT_NUMBER, _ERROR, _TRUTH, _NUMBER, _TEXT, _SHARED_TEXT = range(8)
_RICH_TEXT, _STRING, _FONT, _NUMBER_FORMAT, _STYLE = 62, 19, 43, 44, 47
_END_OF_SHEET, _BOOK_SETTINGS, _SHEET, _MERGE, _CELL_STYLES, _END_OF_CELL_STYLES = (
    130,
    153,
    156,
    176,
    617,
    618,
)
_RESULTS = {8: _TEXT, 9: _NUMBER, 10: _TRUTH, 11: _ERROR}  # of formulas, which begin as plain cells do
_IN_NEXT_COLUMN = {kind + 11: kind for kind in range(_BLANK, _SHARED_TEXT + 1)}  # these omit their column


def read_xlsb(package: Package) -> Cells:
    book = list(_records(package, package.workbook))
    styles = _styles(package)
    converters = styles.converters(any(kind == _BOOK_SETTINGS and data[0] & 1 for kind, data in book))
    records = _records(package, package.shared("sharedstrings"))
    strings = [_rich_text(data, 0, styles) for kind, data in records if kind == _STRING]
    allowance, grids = Allowance(), []
    for data in (data for kind, data in book if kind == _SHEET):
        link, end = _text(data, 8)
        if link and package.links[link].kind == "worksheet":
            rows, cells = Rows(_text(data, end)[0], allowance), _records(package, package.links[link].part)
            grids.append(_grid(cells, rows, bool(data[0]), strings, styles, converters))
    return grids


def _records(package: Package, part: str | None) -> Iterator[tuple[int, bytes]]:
    """A record begins with its kind and its size, each in bytes of seven bits."""
    if part is None:
        return
    with package.open(part) as source:
        data, at = source.read(), 0
    while at < len(data):
        kind, size, at = data[at], 0, at + 1
        if kind > 127:
            kind, at = kind - 128 + (data[at] << 7), at + 1
        for shift in (0, 7, 14, 21):
            size, at = size + ((data[at] & 127) << shift), at + 1
            if data[at - 1] < 128:
                break
        yield kind, data[at : at + size]
        at += size


def _text(data: bytes, at: int) -> tuple[str, int]:
    """And where it ends."""
    end = at + 4 + 2 * max(unpack_from("<i", data, at)[0], 0)
    return data[at + 4 : end].decode("utf-16-le", "replace"), end


def _rich_text(data: bytes, at: int, styles: Styles) -> tuple[str, bool]:
    """And whether some part of it is struck through."""
    text, end = _text(data, at + 1)
    runs = data[end + 4 :][: 4 * unpack_from("<I", data, end)[0]] if data[at] & 1 else b""
    return text, any(styles.strikes(font) for _, font in iter_unpack("<HH", runs))


def _styles(package: Package) -> Styles:
    styles, are_of_cells = Styles(), False
    for kind, data in _records(package, package.shared("styles")):
        if kind == _NUMBER_FORMAT:
            styles.codes[unpack_from("<H", data)[0]] = _text(data, 2)[0]
        elif kind == _FONT:
            styles.struck_fonts.append(bool(data[2] & 8))
        elif kind in (_CELL_STYLES, _END_OF_CELL_STYLES):
            are_of_cells = kind == _CELL_STYLES
        elif kind == _STYLE and are_of_cells:
            styles.of_cells.append(unpack_from("<HH", data, 2))
    return styles


def _grid(
    records: Iterator[tuple[int, bytes]],
    rows: Rows,
    is_hidden: bool,
    strings: list[tuple[str, bool]],
    styles: Styles,
    converters: dict[int, Callable[[float], Value]],
) -> Grid:
    merged, struck, struck_styles = [], set(), styles.struck()
    row: list[Value] = []
    index = column = -1
    for kind, data in records:
        if kind in _IN_NEXT_COLUMN:
            kind, data = _IN_NEXT_COLUMN[kind], (column + 1).to_bytes(4, "little") + data
        kind = _RESULTS.get(kind, kind)
        if kind == _ROW:
            rows.put(index, row)
            index, column, row = unpack_from("<I", data)[0], -1, []
        elif kind <= _SHARED_TEXT or kind == _RICH_TEXT:
            column, style = unpack_from("<IH", data)
            if not len(row) <= column < SHEET_COLUMNS:
                raise ValueError("cells out of order or off the sheet")
            value, is_struck = _value(kind, data, strings, styles)
            if type(value) in (int, float) and style in converters:
                value = converters[style](value)  # type: ignore[arg-type]
            if value not in (None, ""):
                row += [*[None] * (column - len(row)), value]
                if is_struck or style in struck_styles:
                    struck.add((index, column))
        elif kind == _MERGE:
            top, bottom, left, right = unpack_from("<4I", data)
            merged.append((top, left, bottom, right))
        elif kind == _END_OF_SHEET:
            rows.put(index, row)
            return Grid(rows.sheet, rows.rows, merged, is_hidden, struck)
    raise ValueError("the sheet is cut short")


def _value(kind: int, data: bytes, strings: list[tuple[str, bool]], styles: Styles) -> tuple[Value, bool]:
    if kind == _SHARED_TEXT:
        return strings[unpack_from("<I", data, 8)[0]]
    if kind == _RICH_TEXT:
        return _rich_text(data, 8, styles)
    if kind == _SHORT_NUMBER:  # a whole number or the top of a double, in 30 bits, and perhaps in hundredths
        (bits,) = unpack_from("<i", data, 8)
        number = bits >> 2 if bits & 2 else unpack("<d", bytes([0, 0, 0, 0, data[8] & 252]) + data[9:12])[0]
        return number / 100 if bits & 1 else number, False
    if kind == _NUMBER:
        return unpack_from("<d", data, 8)[0], False
    if kind == _TEXT:
        return _text(data, 8)[0], False
    if kind == _ERROR:
        return Unreadable(error_text_from_code.get(data[8], "#N/A")), False
    return bool(data[8]) if kind == _TRUTH else None, False
