"""Which sheet and columns of a needs table to use. Where it cannot tell, it lists the candidates."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from statistics import median_low

from hscp_excel.errors import Finding, InputError, refusal
from hscp_excel.features.import_areas.fields import SourceColumn
from hscp_excel.features.import_areas.row_labels import phase_of
from hscp_excel.features.import_areas.table_layout import Layout, find_layout
from hscp_excel.features.import_areas.vocabulary import (
    NAME_WORDS,
    PLACE_WORDS,
    SHARES,
    ColumnRole,
    latin_words,
)
from hscp_excel.problem.cells import Cells
from hscp_excel.problem.schema.sites_and_items import SITES
from hscp_excel.reading.finding.header_words import match_header
from hscp_excel.reading.finding.own_words import OWN_MARK, is_marked_own
from hscp_excel.reading.parsing.text import name_key, word_key

NONE = "none"
NOT_PEOPLE = {
    ColumnRole.HOUSEHOLDS: "counts households, not people",
    ColumnRole.SHARE: "holds percentages, not people",
    ColumnRole.THINGS: "may count something other than people",
}
_PARTNER_TAG = re.compile(r"#org(?!.*(?:type|funder|donor))")
FOR_HOUSEHOLDS = "To count households, give the people in each with --household-size."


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
    household_size: float | None = None
    partner: str | None = None
    priority: str | None = None
    ranked: bool = False  # in that column, 1 is the most urgent
    share: float | None = None  # per cent
    fill: bool = False
    update: bool = False
    bring: Sequence[str] | None = None
    any_status: bool = False

    @property
    def reads_areas(self) -> bool:
        """Each once, with its people. Details alone may come from any number of rows."""
        return self.update or not self.fill


@dataclass(frozen=True)
class Choice:
    layout: Layout
    name: SourceColumn
    parents: list[SourceColumn]  # the wider places that each lies in, the narrowest first
    p_code: SourceColumn | None
    latitude: SourceColumn | None
    longitude: SourceColumn | None
    population: list[SourceColumn]
    phase: SourceColumn | None  # where each place has a row for each phase of food insecurity
    other_sheets: list[Layout]  # that name places too
    priority: SourceColumn | None
    texts: dict[str, SourceColumn]  # by their headers on Sites: Partner, Language and the user's own

    @property
    def columns(self) -> dict[str, list[SourceColumn]]:
        """All that are taken, by what they give."""
        taken = {"Name": self.name, "P-code": self.p_code, "Phase": self.phase, "Priority": self.priority}
        taken |= {"Latitude": self.latitude, "Longitude": self.longitude, **self.texts}
        return {label: [field] for label, field in taken.items() if field} | {"Population": self.population}

    @property
    def of_the_place(self) -> list[SourceColumn | None]:
        return [self.name, *self.parents, self.p_code, self.latitude, self.longitude]


def choose(cells: Cells, request: Request, known: Layout | None = None) -> Choice:
    """`known` is the requested sheet's layout, where that has been found already."""
    whole, *other_sheets = [known] if known else _layouts(cells, request)
    name = find_field(whole, request.name) if request.name else _name(whole, request)
    layout = whole.around(name)
    others = [
        field for field in layout.having(ColumnRole.NAME) if field is not name and not field.holds_numbers
    ]
    parents = sorted((f for f in others if _fineness(f) < _fineness(name)), key=_fineness, reverse=True)
    latitude = _optional(layout, request.latitude, layout.having(ColumnRole.LATITUDE), "latitude")
    longitude = _optional(layout, request.longitude, layout.having(ColumnRole.LONGITUDE), "longitude")
    p_code = _optional(layout, request.p_code, _codes_of(layout, name), "p-code")
    phase = _phase(layout, [name, *parents])
    taken = [name, p_code, latitude, longitude, phase, *layout.having(ColumnRole.CODE)]
    figures = [field for field in layout.fields if field.holds_numbers and field not in taken]
    if request.population:
        wanted = (column for column in request.population if column.lower() != NONE)
        population = list(dict.fromkeys(find_field(whole, column) for column in wanted))
    elif not request.reads_areas:
        population = []
    else:
        population = _in_phase(figures, [name, *parents]) if phase else []
        population = population or _population(layout, figures, request)
    if request.update and not population:
        raise _ask("No column counts the people to update.", "Choose one with --population:", figures)
    # Never guessed: in many tables priority 1 is the highest.
    priority, texts = _optional(layout, request.priority, [], "priority"), _texts(layout, request)
    return Choice(
        layout, name, parents, p_code, latitude, longitude, population, phase, other_sheets, priority, texts
    )


def _texts(layout: Layout, request: Request) -> dict[str, SourceColumn]:
    offered = layout.fields * request.fill
    partners = [field for field in offered if _is_headed(field, "Partner") or _PARTNER_TAG.match(field.tag)]
    texts = {
        "Partner": _optional(layout, request.partner, partners[:1], "partner"),
        "Language": next((field for field in offered if _is_headed(field, "Language")), None),
    }
    for field in dict.fromkeys(find_field(layout, column) for column in request.bring or ()):
        header = "".join(field.headers[-1:]) or field.tag.lstrip("#") or field.letter
        header = header if is_marked_own(header) else f"{header} {OWN_MARK}"
        texts[f"{field.letter} {header}" if header in texts else header] = field
    return {header: field for header, field in texts.items() if field}


def _is_headed(field: SourceColumn, column: str) -> bool:
    return bool(field.headers and match_header(field.headers[-1], (SITES.column(column),)))


def layouts_of(cells: Cells) -> list[Layout]:
    """Of every sheet that holds a table, the likeliest first."""
    if not (layouts := [layout for grid in cells if (layout := find_layout(grid))]):
        raise refusal("No table was found.", "It needs a header row, with a row for each place under it.")
    return sorted(layouts, key=lambda layout: (not layout.grid.hidden, _promise(layout)), reverse=True)


def find_field(layout: Layout, wanted: str) -> SourceColumn:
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
    raise _ask(f'The table has no column "{wanted}".', "Give one of these letters or headers:", layout.fields)


def _ask(what: str, fix: str, candidates: Sequence[object]) -> InputError:
    return refusal(what, with_candidates(fix, candidates))


def with_candidates(fix: str, candidates: Sequence[object]) -> str:
    said = (
        f"{c}, such as {c.sample[0][:40]}" if isinstance(c, SourceColumn) and c.sample else c
        for c in candidates
    )
    return "\n  ".join([fix, *map(str, islice(said, 60))])


def _layouts(cells: Cells, request: Request) -> list[Layout]:
    """The sheet to read, and then any others that name places."""
    grids = [grid for grid in cells if not grid.hidden]
    if request.sheet:
        grids = [grid for grid in cells if name_key(grid.name) == name_key(request.sheet)]
        if not grids:
            raise _ask(f'There is no sheet "{request.sheet}".', "The sheets are:", [g.name for g in cells])
    layouts = layouts_of(grids)
    likeliest = [layout for layout in layouts if _promise(layout) == _promise(layouts[0])]
    if len(likeliest) > 1:
        names = [f'"{layout.grid.name}", {len(layout.indexes):,} rows' for layout in likeliest]
        raise _ask("Several sheets could hold the places.", "Choose one with --sheet:", names)
    return likeliest + [other for other in layouts[1:] if other.having(ColumnRole.NAME)]


def _promise(layout: Layout) -> tuple[bool, ...]:
    has_tags = any(field.tag for field in layout.fields)
    roles = (ColumnRole.NAME, ColumnRole.PEOPLE, ColumnRole.HOUSEHOLDS, ColumnRole.LATITUDE)
    name, people, households, latitude = (bool(layout.having(role)) for role in roles)
    return name, people, households and not people, latitude, has_tags


def _fineness(field: SourceColumn) -> int:
    """Mostly how many different names it has. In a short table that says little, and its header decides."""
    return field.variety + 3 * (5 if field.level is None else field.level)


def _name(layout: Layout, request: Request) -> SourceColumn:
    """The finest level that most rows have."""
    named = [
        field
        for field in layout.having(ColumnRole.NAME)
        if sum(map(bool, field.texts)) > len(field.texts) / 2
    ]
    named = named or layout.having(ColumnRole.CODE) * request.fill
    texts = [field for field in layout.fields if field.variety and not field.holds_numbers]
    best = max(named, key=lambda field: (_fineness(field), bool(field.words & NAME_WORDS)), default=None)
    # A column that is not understood may name each row, where this names only the place around it.
    known = (field.texts for field in layout.having(ColumnRole.NAME))
    repeats = not request.add_up and len(set(zip(*known, strict=True))) < len(layout.indexes)
    finer = [f for f in texts if not f.role and f.variety == sum(map(bool, f.texts)) > len(f.texts) / 2]
    finer = [f for f in finer if repeats or (best and best.variety < f.variety and f.words & PLACE_WORDS)]
    if best and (request.fill or not finer):
        return best
    candidates = [*finer, best] if best else texts or layout.fields
    raise _ask("It is not clear which column names the places.", "Choose one with --name:", candidates)


def _codes_of(layout: Layout, name: SourceColumn) -> list[SourceColumn]:
    """The codes of the places themselves, not of the regions that they lie in."""
    counting = list(map(str, range(1, len(layout.indexes) + 1)))  # the next table would number them anew
    codes = [field for field in layout.having(ColumnRole.CODE) if field.texts != counting]
    if same_level := [field for field in codes if name.level is not None and field.level == name.level]:
        return same_level
    fitting = []
    for field in (field for field in codes if None in (field.level, name.level)):
        pairs = {(code, place) for code, place in zip(field.texts, name.texts, strict=True) if code and place}
        places = Counter(code for code, _ in pairs)
        if pairs and median_low(places.values()) == 1:  # a code that two places share is asked about
            fitting.append(field)
    most = max((field.variety for field in fitting), default=0)
    return [field for field in fitting if field.variety == most]


def _optional(
    layout: Layout, wanted: str | None, candidates: list[SourceColumn], option: str
) -> SourceColumn | None:
    if wanted:
        named = (field for field in candidates if field.known and wanted in (field.letter, *field.headers))
        return None if wanted.lower() == NONE else next(named, None) or find_field(layout, wanted)
    if any(field.texts != candidates[0].texts for field in candidates):
        raise _ask(f"Several columns could be the {option}.", f"Choose one with --{option}:", candidates)
    return next(iter(candidates), None)


def _varies_within_places(field: SourceColumn, names: list[SourceColumn]) -> bool:
    texts: dict[tuple[str, ...], set[str]] = defaultdict(set)
    for text, *place in zip(field.texts, *(name.texts for name in names), strict=True):
        texts[*place].add(text)
    return sum(len(own) > 1 for own in texts.values()) >= len(texts) / 2


def _phase(layout: Layout, names: list[SourceColumn]) -> SourceColumn | None:
    """A project has phases too, so it takes IPC's name, its words or its higher phases."""
    for field in (field for field in layout.fields if 1 < field.variety < 12):
        labels = {text for text in field.texts if text}
        words, phases = field.words.union(*map(latin_words, labels)), list(map(phase_of, labels))
        is_of_food = words & {"ipc", "ch", "crisis", "crise"} or (
            words & {"phase", "fase"} and {"3+", "4", "5"}.intersection(phases)
        )
        if is_of_food and phases.count(None) < len(phases) / 4 and _varies_within_places(field, names):
            return field
    return None


def _in_phase(figures: list[SourceColumn], names: list[SourceColumn]) -> list[SourceColumn]:
    """In a table by phase the count is the figure that differs by phase, whatever it is called."""
    counts = [
        field
        for field in figures
        if field.role not in NOT_PEOPLE and not field.words & SHARES and not field.tells_when
        if _varies_within_places(field, names)
    ]
    return counts if len(counts) == 1 else []


def _population(layout: Layout, figures: list[SourceColumn], request: Request) -> list[SourceColumn]:
    role = ColumnRole.HOUSEHOLDS if request.household_size else ColumnRole.PEOPLE
    counts = {field: field.meaning.preference for field in layout.having(role) if field.meaning}
    best = [field for field, preference in counts.items() if preference == max(counts.values())]
    if len(best) == 1 and (counts[best[0]][0] or len(counts) == 1):
        return best
    if not counts and not figures:
        return []
    what = f"It is not clear which column counts the {role.name.lower()} to be served."
    fix = f"Choose with --population (repeat it to add columns together, or give {NONE}):"
    causes: list[Finding] = [
        layout.finding(
            field,
            None,
            f"Column {field} {NOT_PEOPLE[other]}.",
            FOR_HOUSEHOLDS * (other is ColumnRole.HOUSEHOLDS),
        )
        for other in NOT_PEOPLE
        for field in layout.having(other)[:3]
        if not counts
    ]
    raise InputError([*causes, *_ask(what, fix, list(counts) or figures).findings])
