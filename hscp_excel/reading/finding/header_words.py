"""Which column, or which setting, one header stands for."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from hscp_excel.problem.cells import Value
from hscp_excel.problem.schema.columns import NUMERIC, ColumnSpec
from hscp_excel.reading.finding.own_words import is_marked_own
from hscp_excel.reading.parsing.qualifiers import names_a_unit
from hscp_excel.reading.parsing.text import as_text, by_word, nearest, split_brackets, word_key, words_in
from hscp_excel.reading.parsing.units import is_counted, physical_unit, thing

EXACT, WITH_UNIT, SYNONYM, LOOSE = 4, 3, 2, 1

_ABBREVIATIONS = {"min": "minimum", "max": "maximum", "qty": "quantity", "vol": "volume", "wt": "weight"}


@dataclass(frozen=True)
class Match:
    column: ColumnSpec
    strength: int
    unit: str = ""


def match_header(value: Value, columns: tuple[ColumnSpec, ...]) -> Match | None:
    """The column that a header, or the name of a setting, stands for."""
    return _match(value, columns) if isinstance(value, str) and len(value) <= 120 else None


def misspelt(value: Value, columns: Sequence[ColumnSpec]) -> str | None:
    """The column that an unknown header looks like a slip for."""
    return nearest(split_brackets(as_text(value)[:120])[0], by_word(column.name for column in columns), 0.8)


@lru_cache(maxsize=1 << 14)
def _match(header: str, columns: tuple[ColumnSpec, ...]) -> Match | None:
    known, (whole, bare, unit, endings) = _known_headers(columns), _parts(header)
    if found := known.get(whole):
        return Match(*found, unit)
    if unit and (found := known.get(bare)):
        return Match(found[0], min(found[1], WITH_UNIT), unit)
    for name, ending, strength in endings:
        if (found := known.get(name)) and found[0].kind in NUMERIC:
            return Match(found[0], strength, f"{ending} {unit}".strip())
    return None


@lru_cache(maxsize=1 << 12)
def _parts(header: str) -> tuple[str, str, str, list[tuple[str, str, int]]]:
    """The key of it all, the key without brackets, what they hold, and each way to end it in a unit."""
    if is_marked_own(header):
        return "", "", "", []
    text = as_text(header)
    bare, unit = split_brackets(text)
    # A key has only letters and digits, so the sign in `Cost €` would be lost.
    unit = " ".join(
        [*(sign for sign in bare if sign == "%" or unicodedata.category(sign) == "Sc"), unit]
    ).strip()
    words = bare.replace("_", " ").replace("/", " / ").split()
    cuts = [(" ".join(words[:at]), " ".join(words[at:])) for at in range(len(words) - 1, 0, -1)[:5]]
    # `Payload unit` is a column of units. A measure is surer than other endings, which may be part of a name.
    endings = [
        (name, ending, SYNONYM if " " not in ending and not is_counted(ending) else LOOSE)
        for name, ending in cuts
        if names_a_unit(ending) and thing(words_in(ending)) != "unit"
    ]
    # `Capacity (MT)` is `Capacity kg`, given in tonnes.
    for name, ending, _ in [(bare, "", LOOSE), *endings]:
        if measure := physical_unit(ending or unit):
            endings.append((f"{name} {measure[0]}", ending, LOOSE))
    return _key(text), _key(bare), unit, [(_key(name), end, strength) for name, end, strength in endings]


def _key(text: str) -> str:
    words = re.split(r"[\s_.]+", text.casefold().replace("/", " per "))
    return word_key("".join(_ABBREVIATIONS.get(word, word) for word in words))


@cache
def _known_headers(columns: tuple[ColumnSpec, ...]) -> dict[str, tuple[ColumnSpec, int]]:
    plurals = {_key(f"{column.name}s"): (column, SYNONYM) for column in columns}
    synonyms = {_key(word): (column, SYNONYM) for column in columns for word in column.other_names}
    return plurals | synonyms | {_key(column.name): (column, EXACT) for column in columns}
