"""What xlrd does not see to in an .xls file: a wrong count of strings, and formulas never calculated."""

import io
from collections import defaultdict
from struct import Struct, pack_into, unpack_from

from xlrd.compdoc import CompDoc

_FORMULA, _PASSWORD, _SHEET, _STRINGS, _STRING_CELL, _BEGIN = 0x06, 0x2F, 0x85, 0xFC, 0xFD, 0x809
_TWO_NUMBERS = Struct("<HH")
_SIGNATURES = (
    0x1C1,
    0xEB,
)  # Excel's calculation engine, and the drawing group that LibreOffice always writes


def mended(data: bytes) -> tuple[bytes, dict[int, dict[int, list[int]]]]:
    """The workbook's records, and by sheet and row the columns of formulas that have no result.

    A program that cannot calculate saves empty text as every result. So does Excel for a formula that gives
    "", so it is believed in a file that Excel or LibreOffice saved, or in which any formula has a result.
    """
    document = CompDoc(data, logfile=io.StringIO(), ignore_workbook_corruption=True)
    stream = bytearray(document.get_named_stream("Workbook") or document.get_named_stream("Book"))
    starts: list[int] = []
    empty: dict[int, dict[int, list[int]]] = defaultdict(dict)
    at = sheet = strings_at = strings_used = 0
    is_calculated = False
    while at + 4 <= len(stream):
        kind, size = _TWO_NUMBERS.unpack_from(stream, at)
        if kind == _STRING_CELL:
            strings_used = max(strings_used, unpack_from("<I", stream, at + 10)[0] + 1)
        elif kind == _FORMULA and not is_calculated:
            is_calculated = stream[at + 10] != 3 or stream[at + 16 : at + 18] != b"\xff\xff"
            row, column = _TWO_NUMBERS.unpack_from(stream, at + 4)
            empty[sheet].setdefault(row, []).append(column)
        elif kind == _SHEET and stream[at + 9] == 0:  # not a chart or a macro
            starts.append(unpack_from("<I", stream, at + 4)[0])
        elif kind == _BEGIN and at in starts:
            sheet = starts.index(at)
        elif kind == _STRINGS:
            strings_at = at
        elif kind in _SIGNATURES:
            is_calculated = True
        elif kind == _PASSWORD:
            raise ValueError("encrypted")
        at += 4 + size
    if strings_at:
        pack_into("<I", stream, strings_at + 8, strings_used)
    return bytes(stream), {} if is_calculated else empty
