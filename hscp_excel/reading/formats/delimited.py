"""CSV files, in whatever encoding and with whatever separator Excel or another program saved them."""

import codecs
import csv
import io
import locale
import re
import sys
from collections.abc import Iterator, Mapping
from itertools import islice

from hscp_excel.errors import Finding, InputError
from hscp_excel.problem.cells import Cells, Value
from hscp_excel.reading.formats.grids import Allowance, Rows
from hscp_excel.reading.formats.text_grid import TextGrid
from hscp_excel.reading.records.table import address

SUFFIXES = (".csv", ".tsv", ".txt")
_SPOILT = "\ufffd"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The commonest letters of each script, by which its code page is recognised.
_OTHER_SCRIPTS = {"cp1251": "оеаинтсрвлкі", "cp1256": "اليمونرتبةعد", "cp1253": "αοιετσνηρςάί"}
_LATIN = {
    "cp1252": "éèêàâçôîïëùûñáíóúãõäöüßåøæœ",
    "cp1254": "çğıöşüâİ",
    "cp1250": "ąćęłńóśźżčěřšžůőűáéíúýăşţâî",
}


def read_delimited(files: Mapping[str, bytes]) -> Cells:
    """A sheet for each file, given by the sheet's name."""
    texts = {name: _self_evident(data) for name, data in files.items()}
    code_page = _code_page(b"\n".join(files[name][:200_000] for name, text in texts.items() if text is None))
    allowance, grids = Allowance(), []
    for name, text in texts.items():
        guess = "" if text is not None else code_page.replace("cp", "Windows-")
        content = files[name].decode(code_page, errors="replace") if text is None else text
        grids.append(_grid(name, content.lstrip("\ufeff").rstrip("\x1a\0"), guess, allowance))
    return grids


def _self_evident(data: bytes) -> str | None:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:2000].count(0) > len(data[:2000]) // 8:
        encoding = "utf-16-le" if data[1:2000:2].count(0) > data[:2000:2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode(encoding, errors="replace")
    # Text in a code page is next to never good UTF-8 by chance, so these are a few bad bytes among good ones.
    accented = len(text) - len(text.encode("ascii", errors="ignore"))
    is_marked = encoding != "utf-8" or data.startswith(codecs.BOM_UTF8)
    return text if is_marked or accented >= 2 * text.count(_SPOILT) else None


def _code_page(data: bytes) -> str:
    """In Latin scripts accented letters stand among plain ones; in the others they make up whole words."""
    runs = re.findall(rb"[\xc0-\xff]+", data)
    in_words = sum(len(run) for run in runs if len(run) > 2)
    pages = _OTHER_SCRIPTS if in_words > sum(map(len, runs)) / 2 else _LATIN
    own = locale.getencoding() if sys.platform == "win32" else ""
    letters = bytes(byte for byte in data if byte > 127)

    def fit(page: str) -> tuple[int, bool]:
        text = letters.decode(page, errors="replace")
        text = text.lower() if pages is _LATIN else text
        return sum(text.count(letter) for letter in pages[page]), page == own

    return max(pages, key=fit)


def _grid(name: str, text: str, guessed_code_page: str, allowance: Allowance) -> TextGrid:
    if text.count("\0") > 1 + len(text) // 1000:
        raise InputError([Finding(name, "", "This is not a text file.", "Save it again as CSV UTF-8.")])
    text = text.replace("\0", _SPOILT)
    if declared := re.match(r'"?sep=(.)"?[\r\n]+', text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max("\t;,|", key=lambda candidate: _fit(text[:100_000], candidate))
    if line_end := re.compile("[\r\n]").search(text, len(text.rstrip(f"{separator}\r\n"))):
        text = text[: line_end.end()]  # Excel saves a row of separators for each that is only formatted
    rows = Rows(name, allowance)
    index = -1
    try:
        for index, fields in enumerate(_reader(text, separator, strict=True)):
            row: list[Value] = [field or None for field in fields] if any(fields) else []
            rows.put(index, row)
    except (csv.Error, ValueError):
        what = "This row cannot be read: a quotation mark is out of place, or the file is cut short."
        raise InputError(
            [Finding(name, f"A{index + 2}", what, "Save the file again as CSV UTF-8.")]
        ) from None
    spoilt = [
        address(index, place)
        for index, cells in enumerate(rows.rows if _SPOILT in text else ())
        for place, cell in enumerate(cells)
        if _SPOILT in str(cell)
    ]
    return TextGrid(name, rows.rows, separator=separator, guessed_code_page=guessed_code_page, spoilt=spoilt)


def _reader(text: str, separator: str, strict: bool) -> Iterator[list[str]]:
    return csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, strict=strict, skipinitialspace=True
    )


def _fit(sample: str, separator: str) -> tuple[int, int]:
    """The lines that it splits, and how few quotation marks it leaves in cells.

    Rows would mislead: the wrong separator makes several of a cell that has line breaks.
    """
    rows = list(_reader("".join(islice(io.StringIO(sample, newline=""), 500)), separator, strict=False))
    split = ["".join(fields) for fields in rows if len(fields) > 1]
    lines = sum(1 + len(re.findall(r"\r\n?|\n", text)) for text in split)
    return lines, -sum('"' in "".join(fields) for fields in rows)
