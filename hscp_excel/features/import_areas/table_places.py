"""The places in a needs table, with an account of every row that gave none."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from hscp_excel.errors import refusal
from hscp_excel.features.import_areas.choice import Choice, Request, find_field
from hscp_excel.features.import_areas.table_layout import Field
from hscp_excel.features.import_areas.vocabulary import Role
from hscp_excel.problem.cells import Unreadable
from hscp_excel.problem.schema.sites_and_items import SITES
from hscp_excel.reading.body import says_total
from hscp_excel.reading.context import Context
from hscp_excel.reading.table_checks import check_value
from hscp_excel.reading.text import CellError, is_dash, listed, name_key, quoted
from hscp_excel.reading.values import ColumnReader


@dataclass(frozen=True)
class Place:
    position: int  # among the table's rows
    row: int  # as the spreadsheet numbers it
    name: str
    parents: tuple[str, ...]
    p_code: str
    latitude: float | None
    longitude: float | None
    population: float | None


@dataclass
class Reading:
    places: list[Place] = field(default_factory=list)
    skipped: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))  # rows, by the reason
    doubts: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))  # rows that were taken
    stated_total: float | None = None  # from the table's own last total row


def read_places(choice: Choice, request: Request) -> Reading:
    reading = Reading()
    wanted: dict[Field, set[str]] = defaultdict(set)
    for column, value in request.only:
        wanted[find_field(choice.layout, column)].add(name_key(value))
    counts = [_figures(column, "Population") for column in choice.population]
    angles = _figures(choice.latitude, "Latitude"), _figures(choice.longitude, "Longitude")
    for position, index in enumerate(choice.layout.indexes):
        row = index + 1
        if any(name_key(column.texts[position]) not in values for column, values in wanted.items()):
            reading.skipped["left out by --only"].append(row)
            continue
        reason = _not_a_place(choice, position)
        try:
            figures = [figure for count in counts if (figure := count(position)) is not None]
        except CellError as error:
            reason, figures = reason or f"population: {error.what.rstrip('.')}", []
        population = sum(figures) if figures else None
        if reason:
            reading.skipped[reason].append(row)
            if reason == "a total" and not wanted:
                reading.stated_total = population
            continue
        try:
            latitude, longitude = (angle(position) for angle in angles)
        except CellError as error:
            reading.doubts[f"no coordinates: {error.what.rstrip('.')}"].append(row)
            latitude = longitude = None
        if latitude == longitude == 0:
            reading.doubts["no coordinates: 0, 0 is in the ocean"].append(row)
            latitude = longitude = None
        parents = tuple(parent.texts[position] for parent in choice.parents)
        code = choice.p_code.texts[position] if choice.p_code else ""
        name = choice.name.texts[position]
        reading.places.append(Place(position, row, name, parents, code, latitude, longitude, population))
    _settle_repeats(choice, request, reading)
    _note_doubts(choice, reading)
    return reading


def _figures(column: Field | None, meaning: str) -> Callable[[int], float | None]:
    if column is None:
        return lambda _: None
    declared, context = SITES.column(meaning), Context(period_days=None)
    unit = " ".join(header.partition("(")[2].rpartition(")")[0] for header in column.headers).strip()
    try:
        reader = ColumnReader(declared, column.cells, context, unit)  # so that "(thousands)" counts
    except CellError:
        raise refusal(
            f"Column {column} is not a plain {meaning.lower()}.", "Choose another column."
        ) from None

    def figure(position: int) -> float | None:
        value = reader.read(column.cells[position])
        check_value(declared, value, context)
        return value

    return figure


def _not_a_place(choice: Choice, position: int) -> str:
    name = choice.name.texts[position]
    has_code = bool(choice.p_code and choice.p_code.texts[position])
    labels = [column.cells[position] for column in (choice.name, *choice.parents, choice.layout.fields[0])]
    if any(says_total(label, loosely=not has_code) for label in labels):
        return "a total"
    if not name or is_dash(name):
        return "no name"
    if isinstance(choice.name.cells[position], Unreadable):
        return "the name is an error"
    if name in choice.name.headers:
        return "the header again"
    others = (column.texts[position] for column in choice.layout.fields if column is not choice.name)
    is_alone = bool(choice.population) and not any(others)
    return "only text, so a heading or a remark" if is_alone and (":" in name or len(name) > 40) else ""


def _settle_repeats(choice: Choice, request: Request, reading: Reading) -> None:
    groups: dict[object, list[Place]] = defaultdict(list)
    for place in reading.places:
        names = map(name_key, (place.name, place.p_code, *place.parents))
        groups[*names, place.latitude, place.longitude].append(place)
    differing = [group for group in groups.values() if len({place.population for place in group}) > 1]
    if differing and not request.add_up:
        _refuse_breakdown(choice, differing, len(groups))
    reading.places = []
    for first, *rest in groups.values():
        rows = [place.row for place in rest]
        figures = [place.population for place in (first, *rest)]
        if rest and request.add_up and any(figures):
            first = replace(first, population=sum(figure or 0 for figure in figures))
            reading.doubts["added to an earlier row for the same place"] += rows
        elif len(set(figures)) > 1:
            reading.doubts["same name as an earlier row but another population, so kept apart"] += rows
            reading.places += rest
        elif rest:
            reading.skipped["repeats an earlier place"] += rows
        reading.places.append(first)
    reading.places.sort(key=lambda place: place.row)


def _refuse_breakdown(choice: Choice, differing: list[list[Place]], places: int) -> None:
    """One row for each place and sector, say. The same people may be in several, so adding could be wrong."""
    group = differing[0]
    texts = (
        column
        for column in choice.layout.fields
        if column not in choice.population and not column.holds_numbers
    )
    by = next((column for column in texts if len({column.texts[p.position] for p in group}) > 1), None)
    if not group[0].p_code and (by is None or len(differing) < max(2, places / 2)):
        return
    rows = listed(str(place.row) for place in group)
    fix = "Use --add-up if the rows count different people, or correct the table."
    if by:
        values = sorted({text for text in by.texts if text})
        fix = (
            f"Column {by} tells them apart ({listed(values, 8)}). "
            f'Keep one kind with --only "{by.letter}={values[0]}", '
            "or use --add-up if the rows count different people."
        )
    raise refusal(f"{quoted(group[0].name)} is on rows {rows}, with different populations.", fix)


def _note_doubts(choice: Choice, reading: Reading) -> None:
    wider = [column for column in choice.layout.having(Role.CODE) if column is not choice.p_code]
    containing = {
        code
        for place in reading.places
        for column in wider
        if (code := column.texts[place.position]) and code != place.p_code
    }
    for place in reading.places:
        if choice.population and place.population is None:
            reading.doubts["no population, so no need will be planned"].append(place.row)
        if place.p_code in containing:
            reading.doubts["contains other places in the table, so its people count twice"].append(place.row)
