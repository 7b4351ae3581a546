"""Text as people type it: what counts as the same name or the same word."""

import datetime
import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import groupby

from hscp_excel.problem.cells import Unreadable, Value

# Control characters, soft hyphens, zero-width spaces and direction marks, which arrive with pasted text.
_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1b\x7f\xad\u061c\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\ud800-\udfff\ufeff]"
)
_LOOK_ALIKES = str.maketrans("‘’ʼ“”‐‑‒–—−", "'''\"\"------", "\u200c\u200d")
_ARABIC_FORMS = str.maketrans("ةىیک", "هييك", "ـ")
# Arabic and Persian keyboards, Cyrillic letters among Latin ones, and the two Romanian accents.
_SAME_SHAPES = str.maketrans(
    "یىېکڪةہھەأإآавекмнорстухіјşţ",
    "يييككههههاااabekmhopctyxijșț",
    "\u0640\u064b\u064c\u064d\u064e\u064f\u0650\u0651\u0652",
)
_WORD = re.compile(r"(?:[cd]?m|ft|م)[23](?!\d)|\d+(?:[.,]\d+)*(?:s\b)?|[^\W\d_]+|%")
BRACKETS = re.compile(r"[(\[（]([^()\[\]（）]*)[)\]）]")
_NOT_APPLICABLE = "na notapplicable so sansobjet noaplica لاينطبق"
_NOTHING = frozenset({"-", "--", "_", "–", "—", "−"})


class CellError(Exception):
    """A value cannot be used. With no `what`, the cause is in another cell and is reported there."""

    def __init__(self, what: str = "", fix: str = "") -> None:
        super().__init__(what, fix)
        self.what, self.fix = what, fix


def tidy(text: str) -> str:
    """One Unicode form, single spaces and nothing invisible."""
    if text.isascii() and text.isprintable():
        return " ".join(text.split())
    return unicodedata.normalize("NFC", " ".join(_INVISIBLE.sub("", text).split()))


def as_text(value: Value) -> str:
    """A cell as its user would write it: 101.0 is "101"."""
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e16 else f"{value:.15g}"
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if isinstance(value, Unreadable):
        return value.shown
    return "" if value is None else str(value)


def quoted(value: Value) -> str:
    text = as_text(value)
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'


def is_blank(value: Value) -> bool:
    return value is None or (isinstance(value, str) and not value[:1].isalnum() and not tidy(value))


def is_dash(value: Value) -> bool:
    """The mark that people and accounting formats put for "none"."""
    return isinstance(value, str) and tidy(value) in _NOTHING


def is_not_applicable(value: Value) -> bool:
    return isinstance(value, str) and word_key(value) in _NOT_APPLICABLE.split()


def western_digits(text: str) -> str:
    """Arabic-Indic and all other decimal digits as 0 to 9."""
    if text.isascii():
        return text
    return "".join(str(unicodedata.decimal(char)) if char.isdecimal() else char for char in text)


@lru_cache(maxsize=1 << 14)
def name_key(name: str) -> str:
    """Equal for names that differ only in case, spacing or Unicode form. Accents do count."""
    folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", name).upper().casefold())
    return tidy(folded.replace("i\u0307", "i").translate(_LOOK_ALIKES))


def look_key(name: str) -> str:
    """Equal for names that look the same. Saved workbooks may list both, so only Import goes so far."""
    return western_digits(name_key(name)).translate(_SAME_SHAPES)


def keyed(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(map(name_key, names))


@lru_cache(maxsize=1 << 12)
def word_key(word: str) -> str:
    """Equal for our own words however they are spaced, accented or punctuated."""
    letters = unicodedata.normalize("NFKD", western_digits(word)).casefold().translate(_ARABIC_FORMS)
    return "".join(char for char in letters if char.isalnum())


def keys(words: str) -> frozenset[str]:
    return frozenset(map(word_key, words.split()))


@lru_cache(maxsize=1 << 12)
def words_in(text: str) -> tuple[str, ...]:
    """The key of each word, and each number as it is typed: "M.T. (2.5kg)" gives mt, 2.5 and kg."""
    letters = unicodedata.normalize("NFKD", western_digits(text)).casefold().translate(_ARABIC_FORMS)
    plain = "".join(char for char in letters if not unicodedata.combining(char))
    return tuple(_WORD.findall(re.sub(r"(?<=\b[a-z])\.(?=[a-z]\b)", "", plain)))


def split_brackets(text: str) -> tuple[str, str]:
    """What is outside brackets, and what is inside."""
    return " ".join(BRACKETS.sub(" ", text).split()), " ".join(BRACKETS.findall(text)).strip()


def by_word(words: Iterable[str]) -> dict[str, str]:
    return {word_key(word): word for word in words}


def nearest(typed: str, known: Mapping[str, str], cutoff: float = 0.7) -> str | None:
    """The word that `typed` most looks like a slip for. `known` comes from `by_word`."""
    found = difflib.get_close_matches(word_key(typed[:100]), known, n=1, cutoff=cutoff)
    return known[found[0]] if found else None


def listed(words: Iterable[str], most: int = 5) -> str:
    """As in "a, b and c" or "a, b and 7 more"."""
    shown = list(words)
    if len(shown) > most:
        shown[most:] = [f"{len(shown) - most:,} more"]
    return f"{', '.join(shown[:-1])} and {shown[-1]}" if len(shown) > 1 else "".join(shown)


def row_ranges(rows: list[int]) -> str:
    """[3, 4, 5, 9] is "rows 3-5, 9"."""
    runs = [
        [row for _, row in run] for _, run in groupby(enumerate(sorted(rows)), lambda pair: pair[1] - pair[0])
    ]
    spans = ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    return f"row{'s' * (len(rows) > 1)} {spans}"
