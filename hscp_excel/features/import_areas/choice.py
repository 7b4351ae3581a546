"""Which sheet and columns of a needs table to use. Where it cannot tell, it lists the candidates."""

from collections.abc import Sequence
from dataclasses import dataclass

from hscp_excel.errors import InputError, refusal
from hscp_excel.features.import_areas.table_layout import Field, Layout, find_layout
from hscp_excel.features.import_areas.vocabulary import Role
from hscp_excel.problem.cells import Cells
from hscp_excel.reading.text import name_key, word_key

NONE = "none"


@dataclass(frozen=True)
class Request:
    """What the user has said. A column is given by its letter, header or HXL tag."""

    sheet: str | None = None
    name: str | None = None
    p_code: str | None = None
    latitude: str | None = None
    longitude: str | None = None
    population: Sequence[str] = ()  # added together
    only: Sequence[tuple[str, str]] = ()  # (column, value)
    add_up: bool = False


@dataclass(frozen=True)
class Choice:
    layout: Layout
    name: Field
    parents: list[Field]  # the wider places that each lies in, the narrowest first
    p_code: Field | None
    latitude: Field | None
    longitude: Field | None
    population: list[Field]


def choose(cells: Cells, request: Request) -> Choice:
    layout = _layout(cells, request)
    name = find_field(layout, request.name) if request.name else _name(layout)
    others = [field for field in layout.having(Role.NAME) if field is not name and not field.holds_numbers]
    parents = sorted((f for f in others if _fineness(f) < _fineness(name)), key=_fineness, reverse=True)
    latitude = _optional(layout, request.latitude, layout.having(Role.LATITUDE), "latitude")
    longitude = _optional(layout, request.longitude, layout.having(Role.LONGITUDE), "longitude")
    p_code = _optional(layout, request.p_code, _codes_of(layout, name), "p-code")
    taken = [name, p_code, latitude, longitude, *layout.having(Role.CODE)]
    return Choice(layout, name, parents, p_code, latitude, longitude, _population(layout, request, taken))


def find_field(layout: Layout, wanted: str) -> Field:
    key = word_key(wanted)
    tests = (
        lambda field: wanted.startswith("#") and word_key(field.tag) == key,
        lambda field: field.letter == wanted.strip(),
        lambda field: word_key(" ".join(field.headers)) == key,
        lambda field: key in map(word_key, field.headers),
        lambda field: field.letter == wanted.strip().upper(),
    )
    for test in tests:
        found = list(filter(test, layout.fields))
        if len(found) > 1:
            raise _ask(f'Several columns are called "{wanted}".', "Give the letter of one:", found)
        if found:
            return found[0]
    raise _ask(
        f'The table has no column "{wanted}".', "Give the letter or header of one of these:", layout.fields
    )


def _ask(what: str, fix: str, candidates: Sequence[object]) -> InputError:
    return refusal(what, "\n  ".join([fix, *map(_with_sample, candidates[:60])]))


def _with_sample(candidate: object) -> str:
    sample = next((text for text in candidate.texts if text), "") if isinstance(candidate, Field) else ""
    return f"{candidate}, such as {sample[:40]}" if sample else str(candidate)


def _layout(cells: Cells, request: Request) -> Layout:
    grids = [grid for grid in cells if not grid.hidden]
    if request.sheet:
        grids = [grid for grid in cells if name_key(grid.name) == name_key(request.sheet)]
        if not grids:
            raise _ask(f'There is no sheet "{request.sheet}".', "The sheets are:", [g.name for g in cells])
    layouts = [layout for grid in grids if (layout := find_layout(grid))]
    if not layouts:
        raise refusal("No table was found.", "It needs a header row, with a row for each place under it.")
    best = max(map(_promise, layouts))
    layouts = [layout for layout in layouts if _promise(layout) == best]
    if len(layouts) > 1:
        names = [f'"{layout.grid.name}", {len(layout.indexes):,} rows' for layout in layouts]
        raise _ask("Several sheets could hold the places.", "Choose one with --sheet:", names)
    return layouts[0]


def _promise(layout: Layout) -> tuple[bool, ...]:
    has_tags = any(field.tag for field in layout.fields)
    return *(bool(layout.having(role)) for role in (Role.NAME, Role.PEOPLE, Role.LATITUDE)), has_tags


def _fineness(field: Field) -> int:
    """Mostly how many different names it has. In a short table that says little, and its header decides."""
    level = field.meaning.level if field.meaning else None
    return field.variety + 3 * (5 if level is None else level)


def _name(layout: Layout) -> Field:
    """The finest level that most rows have."""
    named = [
        field for field in layout.having(Role.NAME) if sum(map(bool, field.texts)) > len(field.texts) / 2
    ]
    if not named:
        texts = [field for field in layout.fields if field.variety and not field.holds_numbers]
        raise _ask(
            "It is not clear which column names the places.",
            "Choose one with --name:",
            texts or layout.fields,
        )
    return max(named, key=_fineness)


def _codes_of(layout: Layout, name: Field) -> list[Field]:
    """The codes of the places themselves, not of the regions that they lie in."""
    codes = layout.having(Role.CODE)
    level = name.meaning.level if name.meaning else None
    same_level = [field for field in codes if field.meaning and field.meaning.level == level]
    if level is not None and same_level:
        return same_level
    unranked = [f for f in codes if f.meaning and (f.meaning.level is None or level is None)]
    fitting = []
    for field in unranked:
        pairs = {(code, place) for code, place in zip(field.texts, name.texts, strict=True) if code and place}
        if pairs and field.variety >= 0.9 * len(pairs):
            fitting.append(field)
    most = max((field.variety for field in fitting), default=0)
    return [field for field in fitting if field.variety == most]


def _optional(layout: Layout, wanted: str | None, candidates: list[Field], option: str) -> Field | None:
    if wanted:
        return None if wanted.lower() == NONE else find_field(layout, wanted)
    if any(field.texts != candidates[0].texts for field in candidates):
        raise _ask(f"Several columns could be the {option}.", f"Choose one with --{option}:", candidates)
    return next(iter(candidates), None)


def _population(layout: Layout, request: Request, taken: list[Field | None]) -> list[Field]:
    if request.population:
        wanted = (column for column in request.population if column.lower() != NONE)
        return list(dict.fromkeys(find_field(layout, column) for column in wanted))
    counts = {field: field.meaning.preference for field in layout.having(Role.PEOPLE) if field.meaning}
    best = [field for field, preference in counts.items() if preference == max(counts.values())]
    if len(best) == 1 and (counts[best[0]][0] or len(counts) == 1):
        return best
    candidates = list(counts) or [
        field for field in layout.fields if field.holds_numbers and field not in taken
    ]
    if not candidates:
        return []
    fix = f"Choose with --population (repeat it to add columns together, or give {NONE}):"
    raise _ask("It is not clear which column counts the people to be served.", fix, candidates)
