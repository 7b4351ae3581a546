"""A table's priority as a weight. In many tables 1 is the most urgent, but on Sites it counts least."""

from collections.abc import Iterator, Sequence

from hscp_excel.features.import_areas.choice import Choice, Request
from hscp_excel.features.import_areas.found_places import Reading
from hscp_excel.features.import_areas.table_places import figures_of
from hscp_excel.reading.parsing.text import CellError, quoted
from hscp_excel.reading.records.table import Row

_FIRST, _LAST = 2, 1  # whatever the number of ranks: the first of 70 places does not matter 70 times as much


def priorities_of(choice: Choice, request: Request, reading: Reading) -> dict[int, float]:
    """By a row's position. Ranks are those of the whole table, so that regions imported one by one agree."""
    figure, typed = figures_of(choice.priority, "Priority"), {}
    taken = {position for place in reading.places for position in (place.position, *place.repeats)}
    for position, index in enumerate(choice.layout.indexes):
        try:
            if (priority := figure(position)) is not None:
                typed[position] = priority
        except CellError as error:
            if position in taken:
                reading.doubts[f"no priority: {error.what.rstrip('.')}"].append(index + 1)
    if not request.ranked:
        return typed
    last_first = sorted(set(filter(None, typed.values())), reverse=True)
    step = (_FIRST - _LAST) / max(1, len(last_first) - 1)
    weights = {rank: round(_LAST + at * step, 2) for at, rank in enumerate(last_first)}
    return {position: weights[rank] for position, rank in typed.items() if rank}


def which_way_round(choice: Choice, request: Request, sites: Sequence[Row]) -> Iterator[str]:
    """A warning by name, since the user knows which of two places is the worse off."""
    given = sorted((row for row in sites if not row.is_blank("Priority")), key=lambda row: row["Priority"])
    if choice.priority and given and given[0]["Priority"] < given[-1]["Priority"]:
        most, least = (
            f"{quoted(row['Site'])} (Priority {row['Priority']:g})" for row in (given[-1], given[0])
        )
        fix = "leave --ranked off" if request.ranked else "use --ranked"
        yield f"{most} will be served before {least}. If that is the wrong way round, {fix}."
