"""Fills in the cells of each site from its rows of the table. Only --update changes what is typed."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from hscp_excel.features.import_areas.choice import Choice, Request
from hscp_excel.features.import_areas.found_places import FoundPlace, Reading
from hscp_excel.features.import_areas.merge import Matches
from hscp_excel.features.import_areas.priorities import priorities_of
from hscp_excel.problem.schema.choices import SiteType
from hscp_excel.reading.parsing.text import as_text, listed, name_key, quoted
from hscp_excel.reading.records.table import InputTable, Row

_POPULATION = ("Population",)


def fill_details(
    sites: InputTable, matches: Matches, choice: Choice, request: Request, reading: Reading
) -> InputTable:
    priorities, rows = priorities_of(choice, request, reading), []
    formulas = sites.grid.formulas if sites.grid else ()
    for row, places in matches.items():
        offers: dict[tuple[str, ...], dict[str, tuple[Any, ...]]] = defaultdict(dict)
        for columns, given in _offers(row, places, choice, priorities):
            if None not in given:
                offers[columns].setdefault(name_key(_said(given)), given)
        for columns, choices in offers.items():
            typed = _said(tuple(row.typed.get(name, row.notes.get(name)) for name in columns))
            site, what, said = quoted(row["Site"]), " and ".join(columns), list(map(_said, choices.values()))
            if name_key(typed) in choices:
                continue
            if any((row.index, row.places.get(name)) in formulas for name in columns):
                reading.kept.append(f"{site} keeps the formula for its {what}; the table has {said[0]}.")
            elif typed and not (request.update and columns == _POPULATION):
                reading.kept.append(f"{site} keeps its {what} of {typed}; the table has {said[0]}.")
            elif len(choices) > 1:
                reading.kept.append(f"{site} has more than one {what}, so type it: {listed(said)}.")
            else:
                values = dict(zip(columns, *choices.values(), strict=True))
                is_ours = columns[0] in row.spec.headers
                row = row.changed(values) if is_ours else replace(row, notes={**row.notes, **values})
        rows.append(row)
    headers = dict.fromkeys((*sites.note_headers, *(header for row in rows for header in row.notes)))
    return replace(sites, rows=rows, note_headers=tuple(headers))


def _said(values: tuple[Any, ...]) -> str:
    return ", ".join(filter(None, map(as_text, values)))


def _offers(
    row: Row, places: list[FoundPlace], choice: Choice, priorities: dict[int, float]
) -> Iterator[tuple[tuple[str, ...], tuple[Any, ...]]]:
    for place in places:
        yield ("P-code",), (place.p_code or None,)
        yield ("Latitude", "Longitude"), (place.latitude, place.longitude)
        yield _POPULATION, (place.population if row["Type"] is SiteType.AREA else None,)
        for position in (place.position, *place.repeats):
            yield ("Priority",), (priorities.get(position),)
            yield from (((name,), (field.texts[position] or None,)) for name, field in choice.texts.items())
