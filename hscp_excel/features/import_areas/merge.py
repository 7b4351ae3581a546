"""Adds places to the Sites sheet, without changing anything that the user typed there."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from hscp_excel.features.import_areas.found_places import Place
from hscp_excel.problem.schema.choices import SiteType
from hscp_excel.reading.parsing.text import as_text, name_key, quoted
from hscp_excel.reading.records.table import Row, Table

ORIGIN = "Imported from"


@dataclass(frozen=True)
class Merged:
    sites: Table
    added: int
    matched: int
    renamed: list[str]
    differences: list[str]


def merge_places(sites: Table, places: list[Place], source: str) -> Merged:
    rows = list(sites.rows)
    taken = {name_key(row["Site"]) for row in rows}
    areas = {at: row for at, row in enumerate(rows) if row["Type"] is SiteType.AREA}
    by_name = {name_key(row["Site"]): at for at, row in areas.items()}
    by_code = {name_key(row["P-code"]): at for at, row in areas.items() if row["P-code"]}
    codes = Counter(name_key(place.p_code) for place in places)
    namesakes: dict[str, list[Place]] = defaultdict(list)
    for place in places:
        namesakes[name_key(place.name)].append(place)
    matched: set[int] = set()
    renamed, differences = [], []

    def is_same(at: int | None, place: Place) -> bool:
        if at is None or at in matched:
            return False
        return not place.p_code or name_key(rows[at]["P-code"] or place.p_code) == name_key(place.p_code)

    for place in places:
        at = by_code.get(name_key(place.p_code)) if codes[name_key(place.p_code)] == 1 else None
        names = _names_for(place, namesakes[name_key(place.name)])
        name = next(n for n in names if name_key(n) not in taken or is_same(by_name.get(name_key(n)), place))
        if not is_same(at, place):
            at = by_name.get(name_key(name))
        values = {
            "P-code": place.p_code or None,
            "Latitude": place.latitude,
            "Longitude": place.longitude,
            "Population": place.population,
        }
        if at is None:
            row = Row(sites.spec, {"Site": name, "Type": SiteType.AREA}).changed(values)
            rows.append(replace(row, notes={ORIGIN: f"{source}, row {place.row}"}))
            taken.add(name_key(name))
            renamed += [name] * (name != place.name)
            continue
        matched.add(at)
        row = rows[at]
        rows[at] = row.changed({column: value for column, value in values.items() if row[column] is None})
        differences += [
            f"{quoted(row['Site'])} keeps its {column} of {as_text(row[column])}; "
            f"the table has {as_text(value)}."
            for column, value in values.items()
            if None not in (value, row[column]) and name_key(as_text(value)) != name_key(as_text(row[column]))
        ]
    headers = tuple(dict.fromkeys((*sites.note_headers, ORIGIN)))
    merged = replace(sites, rows=rows, note_headers=headers)
    return Merged(merged, len(rows) - len(sites), len(matched), renamed, differences)


def _names_for(place: Place, namesakes: list[Place]) -> Iterator[str]:
    """The plain name if no other place has it, and then ever less readable ways to set it apart."""
    if len(namesakes) == 1:
        yield place.name
    others = [other for other in namesakes if other is not place]
    for level, parent in enumerate(place.parents):
        is_own = all(name_key(other.parents[level]) != name_key(parent) for other in others)
        if parent and is_own and name_key(parent) != name_key(place.name):
            yield f"{place.name} ({parent})"
    if place.p_code and all(other.p_code != place.p_code for other in others):
        yield f"{place.name} ({place.p_code})"
    yield f"{place.name} (row {place.row})"
    yield from (f"{place.name} (row {place.row}, {number})" for number in itertools.count(2))
