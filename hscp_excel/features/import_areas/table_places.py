"""Reads a needs table's rows into places."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from hscp_excel.errors import Finding, InputError, refusal
from hscp_excel.features.import_areas.choice import Choice, Request, find_field, with_candidates
from hscp_excel.features.import_areas.fields import SourceColumn
from hscp_excel.features.import_areas.found_places import FoundPlace, Reading
from hscp_excel.features.import_areas.population_doubts import doubt_population
from hscp_excel.features.import_areas.repeated_places import keep_phases_in_need, settle_repeats
from hscp_excel.features.import_areas.row_labels import says_no_data
from hscp_excel.features.import_areas.total_rows import settle_totals
from hscp_excel.problem.cells import Unreadable, Value
from hscp_excel.problem.schema.sites_and_items import SITES
from hscp_excel.reading.finding.body import says_total
from hscp_excel.reading.finding.header_checks import spilt_rows
from hscp_excel.reading.finding.statuses import ruled_out
from hscp_excel.reading.parsing.context import Context
from hscp_excel.reading.parsing.numbers import decimal_mark
from hscp_excel.reading.parsing.text import CellError, as_text, listed, look_key, quoted, row_ranges
from hscp_excel.reading.parsing.values import ColumnReader
from hscp_excel.reading.records.table_checks import check_value

FigureReader = Callable[[int], float | None]  # by a row's position. Raises CellError


def read_places(choice: Choice, request: Request) -> Reading:
    """Raises InputError where a wrong guess would multiply the need."""
    layout = choice.layout
    known = {field.place for field in layout.fields if field.role or field in choice.population}
    if spilt := list(spilt_rows(layout.grid, layout.header_rows, layout.indexes, known)):
        raise InputError(spilt[:10])
    reading = _read_rows(choice, request)
    _ask_about_statuses(choice, request, reading)
    if choice.latitude and choice.latitude.doubt:
        reading.warn(choice.latitude, None, f"Column {choice.latitude} {choice.latitude.doubt}.")
    if not request.reads_areas:
        return reading
    keep_phases_in_need(choice, request, reading)
    doubt_population(choice, request, reading)
    _stop_at_questions(choice, request, reading)
    settle_repeats(choice, request, reading)
    settle_totals(choice, reading)
    _stop_at_questions(choice, request, reading)
    for place in reading.places:
        if any((place.row - 1, f.place) in layout.grid.struck for f in (choice.name, *choice.population)):
            reading.doubts["struck through, but imported. Delete it if it does not apply"].append(place.row)
        if choice.population and place.population is None:
            reading.doubts["no population, so the table gives it no need"].append(place.row)
    return reading


def _stop_at_questions(choice: Choice, request: Request, reading: Reading) -> None:
    if reading.questions and not request.population:
        figures = [f for f in choice.layout.fields if f.holds_numbers and f not in choice.of_the_place]
        fix = "To take a column as it stands, this or another, name it with --population:"
        advice = Finding("", "", "Nothing was imported.", with_candidates(fix, figures))
        raise InputError([*reading.questions[:10], advice])


def _ask_about_statuses(choice: Choice, request: Request, reading: Reading) -> None:
    """Never obeyed unasked: a closed camp needs nothing, but people behind a closed road do."""
    others = (field for field in choice.layout.fields if field not in choice.of_the_place)
    labels = (field for field in others if not field.holds_numbers or field.variety < 3)
    ruled = {field: set(ruled_out("".join(field.headers[-1:]), field.texts)) for field in labels}
    answered = [column for column, _ in request.only if ruled.pop(find_field(choice.layout, column), None)]
    said = []
    for field, out in ruled.items():
        if places := [place for place in reading.places if place.position in out]:
            rows, text = row_ranges([place.row for place in places]), field.texts[places[0].position]
            values = listed(map(quoted, dict.fromkeys(filter(None, field.texts))), 12)
            said.append(f"column {field} says {quoted(text)} or the like on {rows} (it has {values})")
    what = f"Some rows may not apply: {listed(said)}."
    if said and not (answered or request.any_status):
        raise refusal(what, "Choose the values to keep with --only, or take every row with --any-status.")
    reading.warnings += [Finding("", "", what, "They are imported.")] * bool(said)


def _read_rows(choice: Choice, request: Request) -> Reading:
    reading = Reading(choice.layout)
    wanted: dict[SourceColumn, set[str]] = defaultdict(set)
    for column, value in request.only:
        wanted[find_field(choice.layout, column)].add(look_key(value))
    counts = {column: _people(column, reading) for column in choice.population}
    angles = figures_of(choice.latitude, "Latitude"), figures_of(choice.longitude, "Longitude")
    size = request.household_size or 1
    if request.household_size and counts:
        reading.notes.append(f"Each household is counted as {size:g} people.")
    for position, index in enumerate(choice.layout.indexes):
        row = index + 1
        if any(look_key(column.texts[position]) not in values for column, values in wanted.items()):
            reading.skipped["left out by --only"].append(row)
            continue
        reason, figures = _not_a_place(choice, position), []
        for field, count in counts.items():
            try:
                figures.append(count(position))
            except CellError as error:
                if not reason:
                    what = f"{error.what} {quoted(choice.name.texts[position])} is left out."
                    reading.warn(field, position, what, error.fix)
                reason = reason or f"population: {error.what.rstrip('.')}"
        given = [figure for figure in figures if figure is not None]
        parents = tuple(parent.texts[position] for parent in choice.parents)
        code = choice.p_code.texts[position] if choice.p_code else ""
        code = "" if code == "0" or (code != "NA" and says_no_data(code)) else code  # NA is Namibia
        where = (None, None) if reason else _coordinates(angles, position, row, reading)
        population = sum(given) * size if given else None
        place = FoundPlace(position, row, choice.name.texts[position], parents, code, *where, population)
        if not reason:
            reading.places.append(place)
            continue
        reading.skipped[reason].append(row)
        if reason == "a total" and not wanted and not choice.phase:
            reading.totals.append(place)
    return reading


def _coordinates(
    angles: tuple[FigureReader, FigureReader], position: int, row: int, reading: Reading
) -> tuple[float | None, float | None]:
    try:
        latitude, longitude = (angle(position) for angle in angles)
    except CellError as error:
        reading.doubts[f"no coordinates: {error.what.rstrip('.')}"].append(row)
        return None, None
    if latitude == longitude == 0 or (latitude is None) != (longitude is None):
        why = "0, 0 is in the ocean" if latitude == longitude else "one of the two is missing"
        reading.doubts[f"no coordinates: {why}"].append(row)
        return None, None
    return latitude, longitude


def _people(column: SourceColumn, reading: Reading) -> FigureReader:
    if column.multiple:
        reading.notes.append(f"Column {column} is read in {column.multiple}.")
    elif not decimal_mark(column.cells):
        column = replace(column, cells=list(map(_in_whole_people, column.cells)))
    return figures_of(column, "Population", column.multiple)


def _in_whole_people(cell: Value) -> Value:
    """Nobody counts people to three decimal places, so 12,000 and 12.000 are both twelve thousand."""
    grouped = isinstance(cell, str) and re.fullmatch(r"(?!0)(\d{1,3})[.,](\d{3})", as_text(cell))
    return int(grouped[1] + grouped[2]) if grouped else cell


def figures_of(column: SourceColumn | None, meaning: str, unit: str = "") -> FigureReader:
    if column is None:
        return lambda _: None
    declared, context = SITES.column(meaning), Context(period_days=None)
    reader = ColumnReader(declared, column.cells, context, unit)

    def figure(position: int) -> float | None:
        cell = column.cells[position]
        value = reader.read(float(cell) if isinstance(cell, float) else cell)  # a format is weighed later
        check_value(declared, value, context)
        return value

    return figure


def _not_a_place(choice: Choice, position: int) -> str:
    name = choice.name.texts[position]
    has_code = bool(choice.p_code and choice.p_code.texts[position])
    labels = [column.cells[position] for column in (choice.name, *choice.parents, choice.layout.fields[0])]
    if any(says_total(label, loosely=not has_code) for label in labels):
        return "a total"
    if not name:
        return "no name"
    if isinstance(choice.name.cells[position], Unreadable):
        return "the name is an error"
    others = (column.texts[position] for column in choice.layout.fields if column is not choice.name)
    is_alone = bool(choice.population) and not any(others)
    return "only text, so a heading or a remark" if is_alone and (":" in name or len(name) > 40) else ""
