"""Tests whether a column really counts each place's people: by its figures, and by what stands around it."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate

from hscp_excel.errors import Finding, InputError
from hscp_excel.features.import_areas.choice import FOR_HOUSEHOLDS, NOT_PEOPLE, Choice, Request
from hscp_excel.features.import_areas.fields import SourceColumn
from hscp_excel.features.import_areas.found_places import FoundPlace, Reading, by_text, is_round
from hscp_excel.features.import_areas.vocabulary import (
    AFFECTED,
    HOUSEHOLDS,
    LIVING_THERE,
    PERSONS,
    SHARES,
    ColumnRole,
    latin_words,
    meaning_of,
    multiple_in,
)
from hscp_excel.problem.cells import Formatted, Value
from hscp_excel.reading.formats.shown_numbers import shown_beside
from hscp_excel.reading.parsing.numbers import read_numeral
from hscp_excel.reading.parsing.text import BRACKETS, as_text, keys, listed, name_key, quoted
from hscp_excel.reading.records.table import address

_UNIT_HEADERS = keys("unit units unite unidad uom measure metric indicator indicateur indicador")
# "Figures in thousands" and "(households)", but not "Floods leave thousands homeless".
_SAYS_UNIT = re.compile(r"(?:\b(?:in|en|number of|nombre de|units? ?:) |[(\[]|(?=['’]000))([^\s)\]]+)", re.I)
_MONEY = re.compile(r"[$€£]|\b(?:usd|eur|dollars)\b", re.IGNORECASE)
_OWN_FIGURE = "Each place needs a figure of its own."
_MOST_IN_ONE_PLACE = 100e6


def doubt_population(choice: Choice, request: Request, reading: Reading) -> None:
    """A finding that is no warning stops the import, unless the user named the column."""
    for column in choice.population:
        shares = [position for position, cell in enumerate(column.cells) if _shown(cell).endswith("%")]
        if len(shares) > sum(map(bool, column.texts)) / 2:
            raise _percentages(choice, column, shares[0])
    if places := [place for place in reading.places if place.population]:
        for finding in (
            *_header(choice, request),
            *_units(choice, request, places),
            *_size(choice, request, places),
            *_merged(choice, places),
            *_shared_figures(choice, places),
        ):
            (reading.warnings if finding.is_warning else reading.questions).append(finding)


def _mild(finding: Finding) -> Finding:
    return replace(finding, is_warning=True)


def _shown(cell: Value) -> str:
    """With any words that its number format adds. A format that shows 5,000 as 5 k changes nothing."""
    label, scale = shown_beside(cell.code) if isinstance(cell, Formatted) else ("", 1)
    return f"{as_text(cell)} {label}" if label and scale >= 1 else as_text(cell)


def _percentages(choice: Choice, column: SourceColumn, position: int) -> InputError:
    what = f"Column {column} {NOT_PEOPLE[ColumnRole.SHARE]}."
    fix = "Add a column of each percentage times its population, or choose another with --population."
    return InputError([choice.layout.finding(column, position, what, fix)])


def _header(choice: Choice, request: Request) -> Iterator[Finding]:
    layout, own_level = choice.layout, choice.name.level
    for column in choice.population:
        if not (said := column.meaning):
            continue
        if said.role is ColumnRole.HOUSEHOLDS and not request.household_size:
            yield layout.finding(column, None, f"Column {column} {NOT_PEOPLE[said.role]}.", FOR_HOUSEHOLDS)
        elif said.role is ColumnRole.SHARE:
            yield layout.finding(column, None, f"Column {column} {NOT_PEOPLE[said.role]}.")
        elif (
            said.role is ColumnRole.PEOPLE
            and request.household_size
            and column.words & {*PERSONS, "population"}
        ):
            yield layout.finding(column, None, f"Column {column} counts people, but is taken for households.")
        if said.level is not None and said.level < (1 if own_level is None else own_level):
            what = f"Column {column} counts the people of a wider place."
            yield layout.finding(column, None, what, _OWN_FIGURE)
        narrower = [str(f) for f in layout.fields if f.meaning and f.meaning.kind >= AFFECTED]
        if said.kind == LIVING_THERE and narrower and not request.population and not choice.phase:
            what = f"Column {column} counts everyone. Those in need may be in {listed(narrower)}."
            yield _mild(layout.finding(column, None, what, "If so, choose with --population."))


def _units(choice: Choice, request: Request, places: list[FoundPlace]) -> Iterator[Finding]:
    """Such words may speak of another column, so they are asked about and not obeyed."""
    column = choice.population[0]
    for cell, text, part, is_title in _words_around(choice, places):
        words, unit = set(latin_words(part)), multiple_in(part)
        fix = f'If so, add "({unit})" to its header.'
        if not unit or unit == column.multiple or _MONEY.search(text):
            if is_title and column.words & {*PERSONS, "population"}:
                continue
            is_households = words & HOUSEHOLDS and not words & PERSONS and not request.household_size
            unit = "households" if is_households else "percentages" * bool(words & SHARES)
            fix = FOR_HOUSEHOLDS * bool(is_households)
        if unit:
            what = f"{quoted(text)} suggests that column {column} is in {unit}."
            yield Finding(choice.layout.grid.name, cell, what, fix)


def _words_around(choice: Choice, places: list[FoundPlace]) -> Iterator[tuple[str, str, str, bool]]:
    """Each cell that may give a unit, its text, that part of it, and whether it is a title or a footnote."""
    layout, column = choice.layout, choice.population[0]
    shown = (_shown(cell) if isinstance(cell, Formatted) else "" for cell in column.cells)
    formats = replace(column, cells=[text.partition(" ")[2] for text in shown])
    for label, (first, *_) in by_text(places, formats).items():
        yield address(first.row - 1, column.place), _shown(column.cells[first.position]), label, False
    for field in (f for f in layout.fields if not f.holds_numbers and f not in choice.of_the_place):
        for text, (first, *_) in by_text(places, field).items():
            if field.words & _UNIT_HEADERS or (abs(field.place - column.place) == 1 and " " not in text):
                yield address(first.row - 1, field.place), text, text, False
    for index in (*range(layout.header_rows[0]), *range(places[-1].row, layout.indexes[-1] + 1)):
        cells = {place: as_text(cell) for place, cell in enumerate(layout.grid.rows[index]) if as_text(cell)}
        if len(cells) <= 2 and not _MONEY.search(text := " ".join(cells.values())):
            yield from (
                (address(index, min(cells)), text, f"({part})", True) for part in _SAYS_UNIT.findall(text)
            )


def _size(choice: Choice, request: Request, places: list[FoundPlace]) -> Iterator[Finding]:
    layout, column = choice.layout, choice.population[0]
    figures = [(place.population or 0) / (request.household_size or 1) for place in places]
    largest = max(figures)
    position = places[figures.index(largest)].position
    fractions = [p.position for p, figure in zip(places, figures, strict=True) if round(figure, 6) % 1]
    if column.multiple:
        if largest > _MOST_IN_ONE_PLACE:
            what = f"Read in {column.multiple}, as its header says, this is {largest:,.0f} people."
            yield layout.finding(column, position, what, "If the figures are in full, correct the header.")
    elif fractions and largest <= 1:
        raise _percentages(choice, column, fractions[0])
    elif len(fractions) >= len(figures) / 3 and largest < 1000:
        what = f"This is not whole people, so column {column} may hold percentages or thousands."
        yield layout.finding(column, fractions[0], what, 'For thousands, add "(thousands)" to its header.')
    elif len(figures) > 2 and sum(figures) == 100:
        yield _mild(layout.finding(column, None, f"Column {column} adds up to 100. It may be percentages."))
    elif largest < 10_000 and (remark := _unknown_remark(column)) and not request.household_size:
        what = f'"({remark})" in this header is not understood. The figures are taken as single people.'
        yield _mild(layout.finding(column, None, what))
    elif not request.population and not request.household_size:
        yield from _against_other_counts(choice, places, largest)


def _unknown_remark(column: SourceColumn) -> str:
    """It may be a unit, in any language."""
    for remark in BRACKETS.findall(" ".join(column.headers)) if column.role is ColumnRole.PEOPLE else ():
        said = meaning_of("", f"people {remark}", "")
        if not latin_words(remark) or not (said and said.preference[0]):
            return remark
    return ""


def _against_other_counts(choice: Choice, places: list[FoundPlace], largest: float) -> Iterator[Finding]:
    layout, column = choice.layout, choice.population[0]
    for other in layout.having(ColumnRole.PEOPLE):
        numerals = ((place, read_numeral(other.texts[place.position])) for place in places[:200])
        times = [max(n.readings.values()) / (place.population or 1) for place, n in numerals if n]
        if not times or other is column:
            continue
        if largest <= 100 and min(times) >= 50:
            what = f"Column {column} never passes 100, and is tiny beside {other}. It may be percentages."
            yield _mild(layout.finding(column, None, what))
        is_household_size = len(times) > 1 and 3 <= min(times) <= max(times) < min(10, 1.02 * min(times))
        if is_household_size and other.words & PERSONS and not column.words & {*PERSONS, "population"}:
            what = f"Column {column} may count households: {other} is always {times[0]:.2g} times it."
            yield layout.finding(column, None, what)


def _merged(choice: Choice, places: list[FoundPlace]) -> Iterator[Finding]:
    layout = choice.layout
    positions = {place.row - 1: place.position for place in places}
    names = dict(zip(layout.indexes, choice.name.texts, strict=True))
    for column in choice.population:
        for top, left, bottom, _ in layout.grid.merged:
            if left == column.place and top in positions and names.get(bottom, names[top]) != names[top]:
                what = "This figure is merged over several places."
                yield layout.finding(column, positions[top], what, _OWN_FIGURE)


def _shared_figures(choice: Choice, places: list[FoundPlace]) -> Iterator[Finding]:
    """One figure down a whole table, or down each region, is the table's or the region's."""
    labels = (f for f in choice.layout.fields if f.tells_when or not f.holds_numbers)
    for wider in (None, *choice.parents, *(f for f in labels if f not in choice.of_the_place)):
        is_region = wider in choice.parents
        if wider and is_region:  # a region is often typed only on its first row
            regions: Iterator[str] = accumulate(wider.texts, lambda above, text: text or above)
            wider = replace(wider, cells=list(regions))
        within = by_text(places, wider) if wider else {"all": places}
        groups = [g for text, g in within.items() if text and len({name_key(p.name) for p in g}) > 1]
        flat = [group for group in groups if len({place.population for place in group}) == 1]
        is_rule = len(flat) >= 0.8 * len(groups) and (is_region or sum(map(len, flat)) >= len(places) / 2)
        # One region among many is worth a word only if chance is unlikely.
        doubted = flat if is_rule else [group for group in flat if is_region and len(group) > 2]
        if doubted:
            first = max((group[0] for group in doubted), key=lambda place: place.population or 0)
            figure, column = first.population or 0, choice.population[0]
            where = quoted(wider.texts[first.position]) if wider else "the table"
            what = (
                f"Every place in {where} has the same {figure:,.0f} in column {column}, so it may be a total."
            )
            finding = choice.layout.finding(choice.population[0], first.position, what, _OWN_FIGURE)
            is_planning_figure = figure <= 5000 and is_round(figure) and len(flat) == 1
            yield finding if is_rule and not is_planning_figure else _mild(finding)
            return
