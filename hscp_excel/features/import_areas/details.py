"""Fills blank cells of the sites that are there, from a table that gives their positions or partners."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from hscp_excel.features.import_areas.choice import Choice
from hscp_excel.features.import_areas.found_places import Place
from hscp_excel.features.import_areas.priorities import priorities_of, which_way_round
from hscp_excel.problem.schema.choices import SiteType
from hscp_excel.reading.parsing.text import CellError, as_text, listed, name_key, quoted, word_key
from hscp_excel.reading.records.table import Row, Table

_Values = dict[tuple[str, ...], tuple[Any, ...]]
_POSITION = ("Latitude", "Longitude")


@dataclass(frozen=True)
class Filled:
    sites: Table
    changed: int
    unused: list[str]  # the table's places that are not in Sites
    warnings: list[str]


def fill_details(sites: Table, choice: Choice, places: list[Place], every_column: bool) -> Filled:
    """Partner, Language and Priority; and with `every_column`, P-code, position and population too."""
    found, unused = _matched(sites, places)
    priority, rows, warnings = priorities_of(choice), [], []
    for row in sites:
        offers: dict[tuple[str, ...], _Values] = defaultdict(dict)
        for place in found.get(row, ()):
            texts = {"Partner": choice.partner, "Language": choice.language}
            values: _Values = {(name,): (f.texts[place.position] or None,) for name, f in texts.items() if f}
            try:
                values["Priority",] = (priority(place.position),)
            except CellError as error:
                assert choice.priority
                warnings.append(str(choice.layout.finding(choice.priority, place.position, error.what)))
            for columns, given in (values | (_own(place, row) if every_column else {})).items():
                if None not in given:
                    offers[columns].setdefault(tuple(name_key(as_text(value)) for value in given), given)
        for columns, choices in offers.items():
            typed = tuple(name_key(as_text(row.typed.get(name))) for name in columns)
            said, what = [", ".join(map(as_text, given)) for given in choices.values()], " and ".join(columns)
            if not all(map(row.is_blank, columns)):
                warnings += [f"{quoted(row['Site'])} keeps its {what}; the table has {said[0]}."] * (
                    typed not in choices
                )
            elif len(choices) > 1:
                warnings.append(
                    f"{quoted(row['Site'])} has more than one {what}, so type it: {listed(said, 5)}."
                )
            else:
                row = row.changed(dict(zip(columns, *choices.values(), strict=True)))
        rows.append(row)
    if every_column and (left := [r["Site"] for r in sites if r["Type"] is SiteType.AREA and r not in found]):
        warnings.insert(0, f"Not in the table, by P-code or by name: {listed(left, 20)}.")
    changed = [new for new, old in zip(rows, sites, strict=True) if new is not old]
    warnings[:0] = which_way_round(choice, changed)
    return Filled(replace(sites, rows=rows), len(changed), unused, warnings)


def _own(place: Place, row: Row) -> _Values:
    people = place.population if row["Type"] is SiteType.AREA else None
    return {
        _POSITION: (place.latitude, place.longitude),
        ("P-code",): (place.p_code or None,),
        ("Population",): (people,),
    }


def _matched(sites: Table, places: list[Place]) -> tuple[dict[Row, list[Place]], list[str]]:
    """By P-code. A name counts only where one of the two has no code to say otherwise."""
    by_code: dict[str, list[Row]] = defaultdict(list)
    for row in (row for row in sites if row["P-code"]):
        by_code[word_key(row["P-code"])].append(row)
    by_name = {name_key(row["Site"]): row for row in sites if row["Site"]}
    found, unused = defaultdict(list), []
    for place in places:
        named = [by_name[name] for name in _spellings(place) if name in by_name]
        coded = by_code.get(word_key(place.p_code), [])
        rows = [row for row in named if row in coded] or coded
        rows = rows or [row for row in named if not (row["P-code"] and place.p_code)][:1]
        for row in rows:
            found[row].append(place)
        unused += [place.name] * (not rows)
    return found, list(dict.fromkeys(unused))


def _spellings(place: Place) -> Iterator[str]:
    """As Import names a place that shares its name, and then plainly."""
    yield from (name_key(f"{place.name} ({parent})") for parent in place.parents)
    yield name_key(place.name)
