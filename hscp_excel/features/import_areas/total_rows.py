"""Rows that pass for places but are the sum of others, and the table's own totals as a check on ours."""

from collections import defaultdict
from dataclasses import replace
from itertools import accumulate

from hscp_excel.features.import_areas.choice import Choice
from hscp_excel.features.import_areas.found_places import (
    FoundPlace,
    Reading,
    grouped,
    is_round,
    is_sum,
    people_in,
)
from hscp_excel.features.import_areas.row_labels import ALL, says_all
from hscp_excel.features.import_areas.vocabulary import ColumnRole, latin_words
from hscp_excel.reading.parsing.text import name_key, quoted, row_ranges

Sums = list[tuple[FoundPlace, list[FoundPlace]]]  # each row with its parts


def settle_totals(choice: Choice, reading: Reading) -> None:
    """A sum is skipped if its name or code bears that out, and otherwise asked about."""
    _skip_those_called_all(reading)
    _settle_containing(choice, reading)
    _settle_sums(choice, reading, [group for group in _regions(reading.places) if len(group) > 1])
    _settle_sums(choice, reading, [reading.places] if reading.places else [])
    for places in (reading.places, reading.places[::-1]):
        _ask(choice, reading, _headings(places), is_rule=True)
    _check_stated_total(choice, reading)


def _regions(places: list[FoundPlace]) -> list[list[FoundPlace]]:
    groups = grouped(places, lambda place: tuple(map(name_key, place.parents)))
    return groups if len(groups) > 1 else []


def _skip_those_called_all(reading: Reading) -> None:
    """ "All districts" is a total, unless it is all that the table has of its region."""
    totals, renamed = [], {}
    for group in _regions(reading.places) or [reading.places]:
        for place in (place for place in group if says_all(place.name)):
            region = next(filter(None, place.parents), "")
            if len(group) == 1 and region and not says_all(region):
                renamed[place] = replace(place, name=region)
                reading.doubts["stands for a whole region, and takes its name"].append(place.row)
            elif len(reading.places) > 1:
                totals.append(place)
    reading.places = [renamed.get(place, place) for place in reading.places]
    reading.totals += totals
    reading.skip(totals, "a total")


def _settle_containing(choice: Choice, reading: Reading) -> None:
    """A region listed among its own districts, as their codes or their region's name show."""
    wider = [column for column in choice.layout.having(ColumnRole.CODE) if column is not choice.p_code]
    within: dict[str, list[FoundPlace]] = defaultdict(list)
    lengths = {len(place.p_code) for place in reading.places}
    for place in reading.places:
        # Each level adds two digits or more. C1, C10 and C100 are only counting.
        stems = {place.p_code[:end] for end in range(2, len(place.p_code)) if end + 1 not in lengths}
        for code in (stems | {column.texts[place.position] for column in wider}) - {"", place.p_code}:
            within[code].append(place)
        for parent in set(place.parents) - {"", place.name}:
            within[f"called {name_key(parent)}"].append(place)
    totals = []
    for place in reading.places:
        parts = within.get(place.p_code, [])
        if not any(place.parents):
            parts = parts or within.get(f"called {name_key(place.name)}", [])
        inner = [part for part in parts if part.p_code not in within]
        if place.population and abs(people_in(inner) / place.population - 1) < 0.02:
            totals.append(place)
        elif parts:
            what = f"{quoted(place.name)} contains other places, such as {quoted(parts[0].name)}."
            fix = "Their people would count twice. Keep one level with --only, or delete this row."
            reading.warn(choice.name, place.position, what, fix, bool(place.population and people_in(parts)))
    reading.skip(totals, "the total of other places in the table")


def _settle_sums(choice: Choice, reading: Reading, groups: list[list[FoundPlace]]) -> None:
    sums = [found for group in groups if (found := _sum_within(group))]
    is_rule = len(sums) > max(1, len(groups) / 2)
    named = [
        whole
        for whole, _ in sums
        if ALL.intersection(latin_words(whole.name)) or name_key(whole.name) in map(name_key, whole.parents)
    ]
    reading.skip(named, "a total")
    _ask(choice, reading, [found for found in sums if found[0] not in named], is_rule)


def _sum_within(group: list[FoundPlace]) -> tuple[FoundPlace, list[FoundPlace]] | None:
    whole = max(group, key=lambda place: place.population or 0)
    parts = [place for place in group if place is not whole and place.population]
    is_total = len(parts) > 1 and is_sum(whole.population or 0, people_in(parts), len(parts))
    return (whole, parts) if is_total else None


def _headings(places: list[FoundPlace]) -> Sums:
    """Regions in one column with their districts, where nearly every row is a region's sum or part of one."""
    running = [round(total) for total in accumulate(place.population or 0 for place in places)]
    last_at = {total: at for at, total in enumerate(running)}
    sums, at = [], 0
    while at < len(places):
        people = round(places[at].population or 0)
        end = last_at.get(running[at] + people, at) if people else at
        if end > at:
            sums.append((places[at], places[at + 1 : end + 1]))
        at = end + 1
    covered = sum(len(parts) + 1 for _, parts in sums)
    is_rule = covered >= max(0.8 * len(places), len(places) - 9)
    return sums if is_rule and sum(len(parts) > 1 for _, parts in sums) > 1 else []


def _ask(choice: Choice, reading: Reading, sums: Sums, is_rule: bool) -> None:
    for whole, parts in sums:
        rows = row_ranges([part.row for part in parts])
        what = f"{quoted(whole.name)} has as many people as {rows} together, so it may be their total."
        may_be_chance = not is_rule and len(parts) < 4 and is_round(whole.population or 0)
        reading.warn(choice.population[0], whole.position, what, "If so, delete that row.", not may_be_chance)


def _check_stated_total(choice: Choice, reading: Reading) -> None:
    """The last total row should be that of the whole table, or of its own part."""
    if not reading.totals:
        return
    *earlier, last = sorted(reading.totals, key=lambda total: total.row)
    parts = [
        reading.places,
        [place for place in reading.places if any(last.parents) and place.parents == last.parents],
        [place for place in reading.places if earlier and earlier[-1].row < place.row < last.row],
        [place for place in reading.places if earlier and place.row > last.row],
    ]
    if last.population and not any(is_sum(last.population, people_in(part), len(part)) for part in parts):
        taken = f"the rows taken add up to {people_in(reading.places):,.0f}"
        what = f"The table's last total row says {last.population:,.0f}, but {taken}."
        reading.warn(choice.population[0], last.position, what)
