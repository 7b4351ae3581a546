"""What the words in a needs table's rows say: all of them, no data, a phase, a range of ages."""

import math
import re

from hscp_excel.features.import_areas.vocabulary import PLACE_WORDS, latin_words
from hscp_excel.reading.finding.body import says_total
from hscp_excel.reading.parsing.text import keys, word_key

ALL = keys(
    "all both whole entire overall combined everyone intersectoral national nationwide countrywide "
    "tous tout toutes toute ensemble todos todas todo ambos nacional"
)
_BESIDE_ALL = keys(
    "of the les le la los las el de du des l age ages sex sexes sexos gender genders group groups sector "
    "cluster phase population people affected counties localities municipalities communities cities"
)
_NO_DATA = keys("na nd nc nil none null nodata unknown inconnu tbd tbc pending notavailable notassessed")
_PHASE_NAMES = {
    word: str(phase)
    for phase, words in enumerate(
        (
            "minimal minimale none",
            "stressed stress",
            "crisis crise",
            "emergency urgence",
            "catastrophe famine",
        ),
        1,
    )
    for word in words.split()
}


def says_all(text: str) -> bool:
    """ "All districts" or "Both sexes", but not "All Saints"."""
    words = set(latin_words(text))
    known = ALL | _BESIDE_ALL | PLACE_WORDS
    return says_total(text) or (
        bool(words & ALL) and all(word in known or word.removesuffix("s") in known for word in words)
    )


def says_no_data(text: str) -> bool:
    return word_key(text) in _NO_DATA or not word_key(text)


def phase_of(text: str) -> str | None:
    """ "1" to "5", "3+" or "all", however a food security analysis writes them."""
    if says_all(text):
        return "all"
    words = latin_words(text)
    digits = [word for word in words if word.isdigit()] or [
        _PHASE_NAMES[w] for w in words if w in _PHASE_NAMES
    ]
    if not digits or digits[0] not in _PHASE_NAMES.values():
        return None
    is_open = bool({"plus", "above", "higher", "worse", "mas"}.intersection(words)) or text.endswith("+")
    return digits[0] + "+" * (is_open or len(set(digits)) > 1)


def range_of(text: str) -> tuple[float, float] | None:
    """The ages, or phases, that "0-4", "under 5", "60+" or "3" stands for."""
    numbers = [float(number) for number in re.findall(r"\d+", text)]
    if not 0 < len(numbers) < 3 or max(numbers) > 120 or numbers != sorted(numbers):
        return None
    if len(numbers) == 1 and re.search(r"<|\b(?:under|u(?=\d)|moins|menores)", text, re.IGNORECASE):
        return 0, numbers[0]
    is_open = len(numbers) == 1 and re.search(r"[+>]|\b(?:over|above|plus)\b", text, re.IGNORECASE)
    return numbers[0], math.inf if is_open else numbers[-1]
