"""The references in a formula's text, as a file stores it: in English, with A1 addresses."""

import re
from collections.abc import Callable, Iterator

from openpyxl.utils import column_index_from_string, get_column_letter

from hscp_excel.sheets.placement.placed import Box

ROWS, COLUMNS = 1 << 20, 1 << 14
WHOLE_SHEET = Box(0, 0, ROWS - 1, COLUMNS - 1)

_LETTER = r"""[^\s!"#$%&'()*+,\-/:;<=>@\[\]^{}]"""
_COLUMN, _ROW = r"\$?[A-Za-z]{1,3}", r"\$?[0-9]+"
_INSIDE = r"(?:'.|[^\[\]'])"
# A match is quoted text, an error, a range, a table's columns, a name or function, or a colon between such.
_TOKEN = re.compile(
    rf"""(?i:INDIRECT)\("(?P<spelt>[^"]*)"\)|"(?:[^"]|"")*"|\#[A-Z/0]+[!?]?
    |(?:(?P<sheet>'(?:[^']|'')+'|\[\d+\]{_LETTER}*|{_LETTER}+(?::{_LETTER}+)?)!)?
     (?:(?P<range>{_COLUMN}{_ROW}(?::{_COLUMN}{_ROW})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})(?!{_LETTER}|[(\[!])
       |(?P<table>{_LETTER}*)(?P<columns>\[(?:{_INSIDE}|\[{_INSIDE}*\])*\])
       |(?P<name>{_LETTER}+))
    |(?P<colon>:)""",
    re.VERBOSE | re.DOTALL,
)
_BRACKETED = re.compile(rf"(?<=[\[@])(?!@)(?:{_INSIDE}+)(?=\])", re.DOTALL)
_EDGE = re.compile(r"(\$?)([A-Za-z]+|[0-9]+)")


def tokens(formula: str) -> Iterator[re.Match[str]]:
    """A reference that INDIRECT spells out in full counts as one."""
    for token in _TOKEN.finditer(formula):
        yield from tokens(token["spelt"]) if token["spelt"] else (token,)


def box_at(reference: str) -> Box:
    """Of B2, B2:C3, B:C or 2:3."""
    edges = [edge for _, edge in _EDGE.findall(reference)]
    rows = [int(edge) - 1 for edge in edges if edge.isdigit()] or [0, ROWS - 1]
    columns = [column_index_from_string(edge) - 1 for edge in edges if edge.isalpha()] or [0, COLUMNS - 1]
    return Box(min(rows), min(columns), max(rows), max(columns))


def overlap(one: Box, other: Box) -> bool:
    rows = one.top <= other.bottom and other.top <= one.bottom
    return rows and one.left <= other.right and other.left <= one.right


def moved(formula: str, down: int, across: int) -> str:
    """As if copied that far. Like Excel's defined names, it wraps round the sheet's edge."""

    def edge(found: re.Match[str]) -> str:
        if found[1]:
            return found[0]
        if found[2].isdigit():
            return str((int(found[2]) - 1 + down) % ROWS + 1)
        return get_column_letter((column_index_from_string(found[2]) - 1 + across) % COLUMNS + 1)

    return _TOKEN.sub(lambda token: _changed(token, "range", lambda text: _EDGE.sub(edge, text)), formula)


def bracketed(columns: str) -> tuple[set[str], list[str]]:
    """Of `[[#This Row],[Size]]`: the parts of the table, and the keys of its columns."""
    items = _BRACKETED.findall(columns)
    parts = {item.casefold() for item in items if item.startswith("#")}
    if columns.startswith("[@"):
        parts.add("#this row")
    return parts, [_key_in_brackets(item) for item in items if not item.startswith("#")]


def column_key(name: str) -> str:
    """A line break may be stored as itself or by its number."""
    return re.sub("_x([0-9A-Fa-f]{4})_", lambda code: chr(int(code[1], 16)), name).strip().casefold()


def renamed(formula: str, tables: set[str], names: dict[str, str]) -> str:
    """`names` are the new names of columns, by their old keys. `tables` is how their table may be called."""

    def column(item: re.Match[str]) -> str:
        name = None if item[0].startswith("#") else names.get(_key_in_brackets(item[0]))
        return re.sub(r"[\[\]#'@]", r"'\g<0>", name) if name else item[0]

    def follow(token: re.Match[str]) -> str:
        if token["columns"] and token["table"].casefold() in tables and is_here(token):
            return _changed(token, "columns", lambda text: _BRACKETED.sub(column, text))
        return _changed(token, "spelt", lambda text: renamed(text, tables, names))

    return _TOKEN.sub(follow, formula)


def is_here(token: re.Match[str]) -> bool:
    """Not in another workbook."""
    return not re.match(r"'?\[[1-9]", token["sheet"] or "")


def _key_in_brackets(item: str) -> str:
    return column_key(re.sub("'(.)", r"\1", item))


def _changed(token: re.Match[str], group: str, change: Callable[[str], str]) -> str:
    if not token[group]:
        return token[0]
    start, end = (at - token.start() for at in token.span(group))
    return token[0][:start] + change(token[group]) + token[0][end:]
