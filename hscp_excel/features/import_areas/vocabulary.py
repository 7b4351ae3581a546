"""What a needs table's header or HXL tag says that its column holds."""

import re
from dataclasses import dataclass
from enum import Enum, auto

from hscp_excel.reading.text import word_key


class Role(Enum):
    NAME = auto()
    CODE = auto()
    LATITUDE = auto()
    LONGITUDE = auto()
    PEOPLE = auto()


@dataclass(frozen=True)
class Meaning:
    role: Role
    level: int | None = None  # of a place: 0 is a country, and finer ones count up
    preference: tuple[bool, int, bool] = (False, 0, False)  # of a count of people: the highest is used


IN_NEED, AFFECTED, LIVING_THERE, TARGETED = 4, 3, 2, 1

_PLACES = (
    "country pays pais",
    "region province provincia governorate gov oblast state wilaya",
    "zone district distrito department departement departamento county mantika lga raion territoire cercle",
    "woreda commune subdistrict municipality municipio payam upazila hromada township ward",
    "locality localite localidad village town city ville kebele settlement camp site community fokontany",
)
_LEVELS = {word: level for level, words in enumerate(_PLACES) for word in words.split()}
_ANY_PLACE = {"name", "nom", "nombre", "area", "location", "place", "lieu", "adm", "admin"}
_CODES = {"pcode", "pcodes", "code", "codigo", "id"}
_BESIDE_A_PLACE = {
    "p",
    "of",
    "de",
    "du",
    "la",
    "ref",
    "en",
    "fr",
    "es",
    "english",
    "french",
    "affected",
    "level",
}
_COUNTS = (
    (IN_NEED, {"inneed", "need", "pin", "besoin", "necesidad"}),
    (TARGETED, {"target", "targeted", "cible", "ciblee", "ciblees", "cibles", "beneficiaries", "caseload"}),
    (AFFECTED, {"affected", "affectee", "affectees", "affectes", "afectados", "afectadas", "sinistres"}),
    (AFFECTED, {"displaced", "idps", "deplaces", "refugees"}),
    (LIVING_THERE, {"population", "pop", "poblacion", "people", "persons", "individuals", "personnes"}),
    (LIVING_THERE, {"habitants", "inhabitants", "personas"}),
)
_WHOLE = {"total", "totale", "overall", "all", "intersectoral"}
_BESIDE_A_COUNT = {
    "number",
    "no",
    "nb",
    "of",
    "in",
    "de",
    "en",
    "dans",
    "le",
    "est",
    "estimated",
    "figures",
    "ind",
}
_NOT_PEOPLE_TO_SERVE = {"reached", "assisted", "percent", "percentage", "pct", "density", "households", "hh"}


def meaning_of(own_header: str, whole_header: str, tag: str) -> Meaning | None:
    """`own_header` is the lowest cell of a stacked header, and `whole_header` all of it."""
    hashtag, *attributes = re.findall(r"[a-z0-9_]+", tag.lower()) or [""]
    if not hashtag:
        return _place(_words(own_header)) or _count(whole_header, _words(whole_header))
    if hashtag == "geo":
        return _place([word for word in attributes if word in ("lat", "lon")])
    if place := re.fullmatch(r"adm(\d)|country|loc|region", hashtag):
        level = int(place[1]) if place[1] else {"country": 0, "region": 0, "loc": 6}[hashtag]
        return (
            None if "type" in attributes else Meaning(Role.CODE if "code" in attributes else Role.NAME, level)
        )
    if not any(hashtag in words for _, words in _COUNTS):
        return None
    return _count(whole_header, [hashtag, *attributes, *_words(whole_header)], hashtag)


def _words(header: str) -> list[str]:
    """Latin words and numbers only, so that a translation beside them is passed over."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200].replace("IDPs", "idps").replace("PiN", "pin"))
    keys = (word_key(word) for word in re.findall(r"[^\W\d_]+|\d+", spaced))
    return [key for key in keys if key.isascii() and key]


def _place(words: list[str]) -> Meaning | None:
    said = {word.removesuffix("s") if word.removesuffix("s") in _LEVELS else word for word in words}
    for role, names in (
        (Role.LATITUDE, {"lat", "latitude", "latitud"}),
        (Role.LONGITUDE, {"lon", "long", "lng", "longitude", "longitud"}),
    ):
        if said & names and len(said) <= 3:
            return Meaning(role)
    digits = {word for word in said if len(word) == 1 and word.isdigit()}
    places = said & (_LEVELS.keys() | _ANY_PLACE)
    if said - places - digits - _CODES - _BESIDE_A_PLACE:
        return None
    levels = [int(digit) for digit in digits if said & {"adm", "admin"}]
    level = max(levels or [_LEVELS[word] for word in places if word in _LEVELS], default=None)
    if said & _CODES:
        return Meaning(Role.CODE, level) if places or "id" not in said else None
    is_level_number = "level" in said and not digits
    return Meaning(Role.NAME, level) if places and not is_level_number else None


def _count(header: str, words: list[str], hashtag: str = "") -> Meaning | None:
    said = {word for word in words if not re.fullmatch(r"(19|20)\d\d", word)}
    kind = next((kind for kind, names in _COUNTS if ({hashtag} if hashtag else said) & names), None)
    if kind is None or "%" in header or said & _NOT_PEOPLE_TO_SERVE:
        return None
    # Any other word, such as a sector or an age group, makes it a count of only some of the people.
    is_everyone = not said.difference(_WHOLE, _BESIDE_A_COUNT, *(names for _, names in _COUNTS))
    return Meaning(Role.PEOPLE, preference=(is_everyone, kind if is_everyone else 0, bool(said & _WHOLE)))
