"""Which row of Sites each of a table's places is, with new rows for those that are not there."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator

from hscp_excel.features.import_areas.choice import Request
from hscp_excel.features.import_areas.found_places import FoundPlace, grouped
from hscp_excel.problem.schema.choices import SiteType
from hscp_excel.reading.finding.own_words import OWN_MARK
from hscp_excel.reading.parsing.text import look_key, name_key, word_key
from hscp_excel.reading.records.table import InputTable, Row

ORIGIN = "Imported from"
Matches = dict[Row, list[FoundPlace]]  # every site, old and new, in order


def match_places(sites: InputTable, places: list[FoundPlace], request: Request, source: str) -> Matches:
    """By P-code. A name counts only where one of the two has no code to say otherwise."""
    matches: Matches = {row: [] for row in sites}
    is_one_each = request.reads_areas
    known = [row for row in sites if row["Site"] and (row["Type"] is SiteType.AREA or not is_one_each)]
    by_name = {key(row["Site"]): row for key in (look_key, name_key) for row in known}
    by_code: dict[str, list[Row]] = defaultdict(list)
    for row in (row for row in known if row["P-code"]):
        by_code[word_key(row["P-code"])].append(row)
    codes = Counter(word_key(place.p_code) for place in places if is_one_each)
    namesakes = {p: group for group in grouped(places, lambda p: look_key(p.name)) for p in group}
    taken = {look_key(row["Site"]) for row in sites}
    origin = ORIGIN if ORIGIN in sites.note_headers else f"{ORIGIN} {OWN_MARK}"
    for place in places:
        names = list(_names_for(place, namesakes[place] if is_one_each else [place]))
        # In another table, the same row may be another place.
        sought = names[:-1] if request.fill or request.update else names
        named = [r for n in reversed(sought) if (r := by_name.get(name_key(n)) or by_name.get(look_key(n)))]
        coded = by_code.get(word_key(place.p_code), [])
        rows = [row for row in named if row in coded] or coded * (codes[word_key(place.p_code)] < 2)
        rows = rows or [row for row in named if not (row["P-code"] and place.p_code)][:1]
        if is_one_each:
            rows = [row for row in rows if not matches[row]][:1]
        if not rows and not request.fill:
            numbered = (f"{place.name} (row {place.row}, {number})" for number in itertools.count(2))
            name = next(name for name in itertools.chain(names, numbered) if look_key(name) not in taken)
            taken.add(look_key(name))
            notes = {origin: f"{source}, row {place.row}"}
            rows = [Row(sites.spec, {"Site": name, "Type": SiteType.AREA}, notes=notes)]
        for row in rows:
            matches.setdefault(row, []).append(place)
    return matches


def _names_for(place: FoundPlace, namesakes: list[FoundPlace]) -> Iterator[str]:
    """The plain name if no other place has it, and then ever less readable ways to set it apart."""
    if len(namesakes) == 1:
        yield place.name
    others = [other for other in namesakes if other is not place]
    for level, parent in enumerate(place.parents):
        is_own = all(look_key(other.parents[level]) != look_key(parent) for other in others)
        if parent and is_own and look_key(parent) != look_key(place.name):
            yield f"{place.name} ({parent})"
    if place.p_code and all(other.p_code != place.p_code for other in others):
        yield f"{place.name} ({place.p_code})"
    yield f"{place.name} (row {place.row})"
