"""Coordinates as tables give them: both in one cell, or with the hemisphere told apart from the figure."""

import re
from dataclasses import replace
from itertools import repeat, takewhile

from hscp_excel.features.import_areas.fields import SourceColumn
from hscp_excel.features.import_areas.vocabulary import AXES, ColumnRole, Meaning, latin_words
from hscp_excel.reading.parsing.text import keys

_DEGREES = r"((?:[NSEW] ?)?-?\d{1,3}\.\d+(?: ?°)?(?: ?[NSEW])?)"
# KoBo and ODK add a height and an accuracy.
_PAIR = re.compile(
    rf"(?:POINT ?Z? ?)?[(\[]? ?{_DEGREES}[,;/ ]+{_DEGREES}(?:,? ?-?[\d.]+){{0,2}} ?[)\]]?", re.I
)
_BELOW_ZERO = {
    ColumnRole.LATITUDE: keys("s south sud sur"),
    ColumnRole.LONGITUDE: keys("w o west ouest oeste"),
}
_NO_ONE_SIDE = keys("n north nord norte e east est este m negative minus")  # "N/S", "D M S"
_HEMISPHERE = keys("hemisphere hemisferio hem ns ew n e dir ref")


def with_coordinates(fields: list[SourceColumn]) -> list[SourceColumn]:
    """The same columns, but that each latitude and longitude is a column that can be read alone."""
    if not any(
        field.role is ColumnRole.LATITUDE and field.holds_numbers and not _split(field) for field in fields
    ):
        fields = [part for field in fields for part in _split(field) or [field]]
    for role, letters in zip(AXES, (keys("n s north south"), keys("e w o east west")), strict=True):
        named = (field for field in fields if field.words & _HEMISPHERE and field.variety)
        sides = next((f for f in named if set(map(str.lower, f.sample)) <= letters), None)
        angles = {f: _signed(f, role, sides) for f in fields if f.role is role and f is not sides}
        fields = [angles.get(field, field) for field in fields if not (angles and field is sides)]
    return fields


def _split(field: SourceColumn) -> list[SourceColumn]:
    if sum(bool(_PAIR.fullmatch(text)) for text in field.sample) <= len(field.sample) / 2:
        return []
    pairs = [_PAIR.fullmatch(text) for text in field.texts]
    first, doubt = _first_axis(field, list(filter(None, pairs)))
    parts = []
    for role in AXES:
        cells = [p[1 if role is first else 2] if p else t for p, t in zip(pairs, field.texts, strict=True)]
        parts.append(replace(field, cells=list(cells), known=Meaning(role), doubt=doubt))
    return parts


def _first_axis(field: SourceColumn, pairs: list[re.Match[str]]) -> tuple[ColumnRole, str]:
    """As the cells or the header show. Failing that it is as is usual, and there may be a doubt."""
    for other, group in ((ColumnRole.LATITUDE, 2), (ColumnRole.LONGITUDE, 1)):
        if all(re.search(r"[EW]|(?<![\d.])(?:9|1\d)\d\.", pair[group]) for pair in pairs):
            return other, ""
    said = [role for word in latin_words(" ".join(field.headers)) for role in AXES if word in AXES[role]]
    if said or pairs[0][0].upper().startswith("POINT"):
        return (*said, ColumnRole.LONGITUDE)[0], ""
    if pairs[0][0].startswith("[") and "geolocation" not in field.words:  # as GeoJSON has it, but not KoBo
        return ColumnRole.LONGITUDE, 'is read with the longitude first. If that is wrong, head it "Lat, Lon"'
    return ColumnRole.LATITUDE, ""


def _signed(field: SourceColumn, role: ColumnRole, sides: SourceColumn | None) -> SourceColumn:
    """A figure with a sign or a letter of its own keeps it."""
    words = latin_words(" ".join(field.headers))
    at = next((at for at, word in enumerate(words) if word in AXES[role]), 0)
    (other,) = (names for axis, names in AXES.items() if axis is not role)
    said = set(takewhile(lambda word: word not in other, words[at * (at > 1) :]))
    is_below = said & _BELOW_ZERO[role] and not said & _NO_ONE_SIDE
    if not sides and (not is_below or any(text.startswith("-") for text in field.texts)):
        return field
    below = [side.lower() in _BELOW_ZERO[role] for side in sides.texts] if sides else repeat(True)
    pairs = zip(field.texts, below, strict=False)
    return replace(
        field, cells=[f"-{t}" if minus and re.fullmatch(r"\d[^NSEW]*", t) else t for t, minus in pairs]
    )
