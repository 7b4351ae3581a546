"""One place on several rows: by phase, sex, age, sector or date, or just twice."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from itertools import permutations

from hscp_excel.errors import InputError
from hscp_excel.features.import_areas.choice import Choice, Request, find_field
from hscp_excel.features.import_areas.fields import SourceColumn
from hscp_excel.features.import_areas.found_places import (
    FoundPlace,
    Reading,
    by_text,
    grouped,
    is_round,
    is_sum,
    people_in,
)
from hscp_excel.features.import_areas.row_labels import phase_of, range_of, says_all
from hscp_excel.features.import_areas.vocabulary import ColumnRole
from hscp_excel.reading.finding.body import says_total
from hscp_excel.reading.parsing.text import keys, listed, look_key, quoted, word_key

Group = list[FoundPlace]  # the rows of one place

_RANKS = keys("age edad phase fase ipc")


def _is_by_phase(choice: Choice, request: Request) -> bool:
    """Not if the user has chosen phases, or asks to add up phases that do not overlap."""
    if not choice.phase or any(
        find_field(choice.layout, column) is choice.phase for column, _ in request.only
    ):
        return False
    return not request.add_up or bool({"all", "3+"}.intersection(map(phase_of, set(choice.phase.texts))))


def keep_phases_in_need(choice: Choice, request: Request, reading: Reading) -> None:
    """Phase 3 and above is what IPC and the Cadre Harmonisé count as in need of urgent help."""
    if not choice.phase or not _is_by_phase(choice, request):
        return
    phases = {text: phase_of(text) for text in set(choice.phase.texts)}
    others = []
    for group in _places(reading.places, request):
        own = {place: phases[choice.phase.texts[place.position]] for place in group}
        is_given = any(phase == "3+" and place.population is not None for place, phase in own.items())
        wanted = ["3+"] if is_given else ["3", "4+"] if "4+" in own.values() else ["3", "4", "5"]
        others += [place for place in group if own[place] not in wanted]
    reading.skip(others, "another phase")
    reading.notes.append(
        f'People in phase 3 and above are counted. For others, use --only "{choice.phase.letter}=PHASE".'
    )


def settle_repeats(choice: Choice, request: Request, reading: Reading) -> None:
    """Leaves one row for each place."""
    groups = _places(reading.places, request)
    if choice.phase and _is_by_phase(choice, request):
        phases = [list(by_text(group, choice.phase).values()) for group in groups]
        _settle(choice, request, reading, [rows for place in phases for rows in place])
        reading.places = [_added(group, reading) for group in _places(reading.places, request)]
    else:
        _settle(choice, request, reading, groups)
    _doubt_look_alikes(choice, reading)


def _places(rows: list[FoundPlace], request: Request) -> list[Group]:
    """A P-code says which place a row is, if its name or its population bears that out."""

    def address(place: FoundPlace) -> Hashable:
        return *map(look_key, (place.name, *place.parents)), place.latitude, place.longitude

    coded = {address(group[0]): group for group in grouped((row for row in rows if row.p_code), address)}
    first: dict[Hashable, str] = {}

    def key(place: FoundPlace) -> Hashable:
        twins = (p.p_code for p in coded.get(address(place), ()) if p.population == place.population)
        code = word_key(place.p_code or next(twins, ""))
        if not code:
            return address(place)
        name = word_key(look_key(place.name))
        if place.population and not request.add_up:
            name = first.setdefault((code, place.population), name)
        return code, name

    return grouped(rows, key)


def _added(group: Group, reading: Reading) -> FoundPlace:
    reading.skipped["added to an earlier row of the same place"] += [place.row for place in group[1:]]
    has_figures = any(place.population is not None for place in group)
    return replace(group[0], population=people_in(group)) if has_figures else group[0]


def _settle(choice: Choice, request: Request, reading: Reading, groups: list[Group]) -> None:
    repeated = [group for group in groups if len(group) > 1 and people_in(group)]
    differing = [group for group in repeated if len({place.population for place in group}) > 1]
    if request.add_up and repeated and not differing:
        column, group = choice.population[0], repeated[0]
        if len(repeated) > 1 or not is_round(group[0].population or 0):
            what = f"Column {column} has the same figure on every row of a place, so it cannot be added up."
            reading.warn(column, group[1].position, what, "Leave out --add-up.", stops=True)
    if request.add_up:
        _skip_overlaps(choice, reading, repeated)
    elif differing:
        _refuse_breakdown(choice, differing, len(groups))
    kept = {place.row for place in reading.places}
    reading.places = []
    for group in groups:
        repeats = tuple(place.position for place in group)
        first, *rest = group = [place for place in group if place.row in kept]
        rows = [place.row for place in rest]
        if rest and request.add_up and people_in(group):
            first = _added(group, reading)
        elif len({place.population for place in group}) > 1:
            reading.doubts["same name as an earlier row but another population, so kept apart"] += rows
            reading.places += rest
            repeats = ()
        elif rest:
            reading.skipped["repeats an earlier place"] += rows
            if other := next((p for p in rest if _is_called_otherwise(p, first)), None):
                what = f"The P-code {first.p_code} is on row {first.row} too, so this row is left out."
                fix = "If they are different places, correct the code."
                reading.warn(choice.p_code or choice.name, other.position, what, fix)
        reading.places.append(replace(first, repeats=repeats))
    reading.places.sort(key=lambda place: place.row)


def _is_called_otherwise(place: FoundPlace, first: FoundPlace) -> bool:
    names = zip((place.name, *place.parents), (first.name, *first.parents), strict=True)
    return bool(first.p_code and first.population) and any(word_key(a) != word_key(b) for a, b in names)


def _breakdowns(choice: Choice, group: Group) -> Iterator[SourceColumn]:
    """The columns that tell one place's rows apart."""
    for column in choice.layout.fields:
        is_label = not column.holds_numbers or column.tells_when or column.words & _RANKS
        is_own = column in (*choice.population, *choice.of_the_place)
        if (
            is_label
            and not is_own
            and column.role is not ColumnRole.PEOPLE
            and len(by_text(group, column)) > 1
        ):
            yield column


def _refuse_breakdown(choice: Choice, differing: list[Group], places: int) -> None:
    """One row for each place and sector, say. The same people may be in several, so adding could be wrong."""
    group = differing[0]
    by = next(_breakdowns(choice, group), None)
    is_sure = (
        group[0].p_code or choice.phase or (by and (by.tells_when or any(map(says_all, by_text(group, by)))))
    )
    if is_sure or len(differing) >= max(2, places / 2):
        raise _several_rows(choice, group, by, may_add=True)


def _several_rows(choice: Choice, group: Group, by: SourceColumn | None, may_add: bool) -> InputError:
    fix = "Use --add-up if the rows count different people, or correct the table."
    if by:
        values = sorted({text for text in by.texts if text}, key=lambda text: (not says_all(text), text))
        fix = f"Column {by} tells them apart ({listed(values, 8)}). "
        fix += f'Keep one kind with --only "{by.letter}={values[0]}"'
        if may_add and not by.tells_when:
            fix += ", or use --add-up if the rows count different people."
        else:
            fix += ": added up, they would count the same people twice."
    what = (
        f"{quoted(group[0].name)} is on rows {listed(str(p.row) for p in group)}, with different populations."
    )
    return InputError([choice.layout.finding(choice.population[0], group[1].position, what, fix)])


def _skip_overlaps(choice: Choice, reading: Reading, groups: list[Group]) -> None:
    """Before adding up. Where a place has a row for everyone, the rows for each kind add nothing."""
    parts = []
    for column in dict.fromkeys(column for group in groups for column in _breakdowns(choice, group)):
        splits = [by_text(group, column) for group in groups]
        totals = _labels_of_totals(reading, column, splits)
        for at, split in enumerate(splits):
            whole = next((rows for label, rows in split.items() if label in totals and people_in(rows)), None)
            if whole:
                parts += [place for rows in split.values() if rows is not whole for place in rows]
                groups[at] = whole
            elif len(split) > 1 and _overlap(choice, column, list(split)):
                raise _several_rows(choice, groups[at], column, may_add=False)
        if column.tells_when and (twice := next((g for g in groups if len(by_text(g, column)) > 1), None)):
            what = f"Rows for different times in column {column} are added up, and may count the same people."
            fix = f'To take one time, use --only "{column.letter}={column.texts[twice[-1].position]}".'
            reading.warn(column, twice[-1].position, what, fix)
    reading.skip(parts, "part of another row, which counts everyone in that place")


def _labels_of_totals(reading: Reading, column: SourceColumn, splits: list[dict[str, Group]]) -> set[str]:
    """Those that say so, and in any language those whose rows are always the sum of the rest."""
    is_total: dict[str, list[bool]] = {}
    for split in (split for split in splits if len(split) > 2):
        everyone = sum(map(people_in, split.values()))
        for label, rows in split.items():
            is_total.setdefault(label, []).append(
                is_sum(people_in(rows), everyone - people_in(rows), len(split))
            )
    labels = {"T", "t", *(t for t in set(column.texts) if says_all(t) or says_total(t, loosely=True))}
    for label, outcomes in is_total.items():
        if label not in labels and sum(outcomes) >= 0.8 * len(outcomes):
            if len(outcomes) > 1 or not label:
                labels.add(label)
            else:  # once may be chance
                what = f"{quoted(label)} is the sum of that place's other rows, and is added to them."
                fix = f'If it is their total, use --only "{column.letter}={label}".'
                reading.warn(column, column.texts.index(label), what, fix)
    return labels


def _overlap(choice: Choice, column: SourceColumn, labels: list[str]) -> bool:
    """Two analyses of the same people, or ages such as 0-4 and 0-17."""
    if column.tells_when:
        return bool(choice.phase)
    ranges = {span for label in labels if column.words & _RANKS and (span := range_of(label))}
    return any(low <= start and end <= high for (low, high), (start, end) in permutations(ranges, 2))


def _doubt_look_alikes(choice: Choice, reading: Reading) -> None:
    for first, *rest in grouped(reading.places, lambda place: word_key(place.p_code)):
        if choice.p_code and first.p_code and rest:
            what = f"This P-code is also that of {quoted(first.name)}, on row {first.row}. Both are kept."
            fix = "If they are one place, delete one from Sites. If not, correct the code."
            reading.warn(choice.p_code, rest[0].position, what, fix)
    for first, *rest in grouped(reading.places, lambda place: (word_key(place.name), place.p_code)):
        for place in (place for place in rest if look_key(place.name) != look_key(first.name)):
            reading.doubts["nearly the same name as an earlier row, but kept apart"].append(place.row)
