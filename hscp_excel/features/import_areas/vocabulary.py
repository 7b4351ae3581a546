"""What a needs table's header or HXL tag says that its column holds."""

import re
from dataclasses import dataclass
from enum import Enum, auto

from hscp_excel.problem.schema.sites_and_items import SITES
from hscp_excel.reading.finding.header_words import match_header
from hscp_excel.reading.parsing.text import keys, word_key


class ColumnRole(Enum):
    NAME = auto()
    CODE = auto()
    LATITUDE = auto()
    LONGITUDE = auto()
    PEOPLE = auto()
    HOUSEHOLDS = auto()
    SHARE = auto()
    THINGS = auto()  # "Affected schools": it may be anything but people


@dataclass(frozen=True)
class Meaning:
    role: ColumnRole
    level: int | None = None  # of a place, or the place whose people are counted: 0 is a country
    kind: int = 0  # of a count: IN_NEED and so on
    preference: tuple[bool, int, bool] = (False, 0, False)  # of a count: the highest is used


IN_NEED, AFFECTED, LIVING_THERE, TARGETED = 4, 3, 2, 1
COUNTS = (ColumnRole.PEOPLE, ColumnRole.HOUSEHOLDS, ColumnRole.SHARE, ColumnRole.THINGS)
NUMBERED = r"(?:Q\d{1,3}|[A-Z]?\d{1,2}(?=[.)]))(?:\.\w{1,2})*[.):]?[ _]+"  # as a survey's questions are
_READERS_OWN = tuple(map(SITES.column, ("Site", "P-code", "Latitude", "Longitude", "Population")))


_PLACES = (
    "country pays pais",
    "region province provincia governorate gov oblast state wilaya",
    "zone district distrito department departement departamento county mantika lga raion territoire cercle",
    "woreda commune subdistrict municipality municipio payam upazila hromada township ward",
    "locality localite localidad village town city ville kebele settlement camp site community fokontany",
)
_LEVELS = {word: level for level, words in enumerate(_PLACES) for word in words.split()}
_WHOSE = _LEVELS | {"national": 0, "nationale": 0, "nacional": 0, "regional": 1, "provincial": 1}
_ANY_PLACE = keys(" ".join(("area adm admin", *SITES.column("Site").other_names))) - {"site"}
NAME_WORDS = keys("name nom nombre")
_BESIDE_A_NAME = keys("the idp refugee displacement health school centre center collective distribution")
PLACE_WORDS = _ANY_PLACE.union(_LEVELS)
_CODES = keys("pcode pcodes code codigo id")
_BESIDE_A_PLACE = keys("p of de du la ref en fr es english french affected level")
AXES = {
    ColumnRole.LATITUDE: keys("latitude latitud lat y"),
    ColumnRole.LONGITUDE: keys("longitude longitud lon long lng x"),
}
_BESIDE_AN_AXIS = keys("coord coords coordinate coordinates point gps centroid n s e w")

PERSONS = keys("people persons individuals personnes individus personas individuos ind")
_KINDS = (
    (IN_NEED, keys("inneed need pin besoin necesidad")),
    (TARGETED, keys("target targeted cible ciblee ciblees cibles beneficiaries caseload")),
    (AFFECTED, keys("affected affectee affectees affectes afectados afectadas sinistres")),
    (AFFECTED, keys("displaced idp idps deplaces deplacees desplazados desplazadas refugees")),
    (LIVING_THERE, PERSONS - {"ind"} | keys("population pop poblacion habitants inhabitants")),
)
_WHOLE = keys("total totale overall all intersectoral")
_BESIDE_A_COUNT = keys(
    "number num no nb nbr nombre numero of in de des en dans le est estimated figures ind "
    "jan feb mar apr may jun jul aug sep sept oct nov dec january february march april june july august "
    "september october november december"
)
_ONLY_OF_PEOPLE = _KINDS[-1][1] | keys(
    "ind pin inneed idps refugees beneficiaries caseload sinistres children women men girls boys adults "
    "male female elderly enfants femmes hommes ninos mujeres hombres"
)
SECTORS = keys(
    "food foodsecurity wash health nutrition shelter nfi education protection cccm gbv livelihoods "
    "agriculture sante abris"
)
# What may stand beside "in need" or "affected", and leave it a count of people.
_BESIDE_PEOPLE = SECTORS | keys(
    "security acute severe severely directly most new newly current currently internally "
    "flood floods drought conflict cyclone earthquake by assistance humanitarian hno hrp revised final"
)
HOUSEHOLDS = keys(
    "household households hh hhs hhd hhds hhold hholds family families fam menage menages famille familles "
    "foyers hogar hogares familia familias"
)
SHARES = keys(
    "percent percentage perc pct pourcentage pourcent porcentaje share proportion fraction ratio rate taux "
    "tasa prevalence"
)
_THINGS = keys(
    "houses homes dwellings buildings shelters tents maisons viviendas casas schools sites camps villages "
    "density densite densidad growth change index score rank per average avg mean usd mt kg ha hectares"
)
_ALREADY_SERVED = keys("reached assisted")
# The HXL standard's own hashtags for what is neither a place nor people to serve.
_OTHER_HASHTAGS = keys(
    "access activity beneficiary capacity cause channel contact crisis currency date delivery description "
    "event frequency group impact item meta modality need operations org output reached respondee sector "
    "service severity status subsector value"
)
_MULTIPLES = {
    "millions": r"\b(?:millions?|millones|mn|mio|mln)\b|\(m\)|[('’]0{3}[, ]?0{3}s?\b|مليون|ملايين",
    "thousands": r"\b(?:thousands?|thous|milliers?|millares|milhares|k)\b|(?:\ben |\()(?:miles|mil)\b"
    r"|\bmiles de\b|(?<![\d,.])(?<![\d>] )(?:1[,. ]?)?000'?s?\b|آلاف|بالألف|тыс|тис",
    "hundreds": r"\b(?:hundreds|centaines)\b",
}
_PHASE = re.compile(
    r"\b(?:ipc|ch|phases?|fase|ph|p) ([345])\b(?: (plus|(?:and|or|et|ou|o|y) \w+|(?:to )?5))?"
)


def meaning_of(own_header: str, whole_header: str, tag: str) -> Meaning | None:
    """`own_header` is the lowest cell of a stacked header, and `whole_header` all of it."""
    hashtag, *attributes = re.findall(r"[a-z0-9]+", tag.lower()) or [""]
    if hashtag in _OTHER_HASHTAGS:
        return None
    if hashtag == "geo":
        return _angle(attributes) or _angle(latin_words(own_header))
    if place := re.fullmatch(r"adm(?:in)?(\d)|country|loc|region", hashtag):
        level = int(place[1]) if place[1] else {"country": 0, "region": 0, "loc": 6}[hashtag]
        role = ColumnRole.CODE if _CODES.intersection(attributes) else ColumnRole.NAME
        return None if "type" in attributes else Meaning(role, level)
    if any(hashtag in words for _, words in _KINDS):
        return _count(own_header, f"{tag} {whole_header}", hashtag)
    # No tag, or one that is not known, leaves it to the header. KoBo puts a question's group before a slash.
    question = re.sub(rf"^\w+(?:/\w+)*/|^{NUMBERED}", "", own_header)
    words, asked = latin_words(own_header), latin_words(question)
    said = _angle(words) or _angle(asked) or _place(words) or _place(asked)
    said = said or _count(own_header, re.sub(rf"(?:^| ){NUMBERED}", " ", whole_header))
    if not said and (match := match_header(question, _READERS_OWN)) and match.column.name not in question:
        return meaning_of(english := f"{match.column.name} {match.unit}", english, "")
    return said or _angle(latin_words(whole_header))  # as over a row of units


def latin_words(header: str) -> list[str]:
    """Latin words and numbers only, so that a translation beside them is passed over."""
    plain = header[:200].replace("IDPs", "idps").replace("PiN", "pin").replace("%", " percent ")
    plain = re.sub(r"(?<=\b[1-5]) ?\+|(?<=[a-zA-Z]3)\+", " plus ", plain)
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain)
    return [key for key in map(word_key, re.findall(r"[^\W\d_]+|\d+", spaced)) if key.isascii() and key]


def multiple_in(text: str) -> str:
    """ "thousands" for "Population ('000)" or "en milliers", and so on. Empty for a plain count."""
    return next((name for name, pattern in _MULTIPLES.items() if re.search(pattern, _spaced(text))), "")


def _spaced(text: str) -> str:
    return re.sub(r"_|(?<=[a-z])(?=1[,. ]?000|[A-Z][a-z])", " ", text[:300]).lower()


def _angle(words: list[str]) -> Meaning | None:
    said = set(words)
    for role, names in AXES.items():
        longest = max(map(len, said & names), default=0)  # a short word may mean something else
        if longest > 4 or (longest > 1 and len(said) <= 3) or (longest and len(said - _BESIDE_AN_AXIS) == 1):
            return Meaning(role)
    return None


def _place(words: list[str]) -> Meaning | None:
    said = {word.removesuffix("s") if word.removesuffix("s") in _LEVELS else word for word in words}
    digits = {word for word in said if len(word) == 1 and word.isdigit()}
    places = said & PLACE_WORDS
    said -= _BESIDE_A_NAME if said & NAME_WORDS - {"nombre"} else set()
    if said - places - digits - _CODES - _BESIDE_A_PLACE:
        return None
    if "level" in said and digits and said - digits <= {"level", "name"}:  # as IPC calls its regions
        return Meaning(ColumnRole.NAME, int(min(digits)))
    levels = [int(digit) for digit in digits if said & {"adm", "admin"}]
    level = max(levels or [_LEVELS[word] for word in places if word in _LEVELS], default=None)
    if said & _CODES:
        return Meaning(ColumnRole.CODE, level) if places or "id" not in said else None
    is_level_number = "level" in said and not digits
    return Meaning(ColumnRole.NAME, level) if places and not is_level_number else None


def _count(own_header: str, header: str, hashtag: str = "") -> Meaning | None:
    words = latin_words(re.sub("|".join(_MULTIPLES.values()), " ", header.replace("_", " "), flags=re.I))
    said = {word for word in words if not re.fullmatch(r"(19|20)\d\d", word)}
    kind = next((kind for kind, names in _KINDS if ({hashtag} if hashtag else said) & names), 0)
    if phase := _PHASE.search(" ".join(words)):
        kind = IN_NEED
    if said & _ALREADY_SERVED or not (kind or said & HOUSEHOLDS):
        return None
    # Any other word, such as a sector or an age group, makes it a count of only some of the people.
    others = said.difference(_WHOLE, _BESIDE_A_COUNT, *(names for _, names in _KINDS))
    is_size = said & HOUSEHOLDS and said & {"size", "taille"}
    if said & SHARES:
        role = ColumnRole.SHARE
    elif is_size or (said & _THINGS and not _only_says_where(words)):
        role = ColumnRole.THINGS
    elif said & HOUSEHOLDS and not _are_members(latin_words(own_header)):
        role, others = ColumnRole.HOUSEHOLDS, others - HOUSEHOLDS
    else:
        unknown = {word for word in others - _BESIDE_PEOPLE if not word.isdigit()}
        role = (
            ColumnRole.PEOPLE
            if hashtag or phase or said & _ONLY_OF_PEOPLE or not unknown
            else ColumnRole.THINGS
        )
    is_everyone = not others or bool(phase and phase[1] == "3" and phase[2])
    level = min((_WHOSE[word] for word in said if word in _WHOSE), default=None)
    return Meaning(role, level, kind, (is_everyone, kind if is_everyone else 0, bool(said & _WHOLE)))


def _only_says_where(words: list[str]) -> bool:
    """As in "IDPs in camps" or "Population per district", but not "IDP camps" or "People per km2"."""
    at = next(at for at, word in enumerate(words) if word in _THINGS)
    before = words[:at]
    if words[at] == "per":
        return bool(PLACE_WORDS.intersection(words[at + 1 : at + 2]))
    is_within = {"in", "outside", "from", "dans", "en"} & set(before[-2:]) and before[-1] != "need"
    return bool(is_within and _ONLY_OF_PEOPLE.intersection(before))


def _are_members(words: list[str]) -> bool:
    """As in "People in affected households", or "Individuals" under a heading that speaks of households."""
    if not HOUSEHOLDS.intersection(words):
        return bool(PERSONS.intersection(words))
    before = words[: next(at for at, word in enumerate(words) if word in HOUSEHOLDS)]
    return "members" in words or bool(
        PERSONS.intersection(before) and {"in", "dans", "en"} & set(before[-2:])
    )
