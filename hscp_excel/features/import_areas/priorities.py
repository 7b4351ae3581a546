"""A table's priority as a weight. In many tables 1 is the most urgent, but on Sites it counts least."""

import contextlib
from collections.abc import Iterator, Sequence

from hscp_excel.features.import_areas.choice import Choice
from hscp_excel.features.import_areas.table_places import Figures, figures_of
from hscp_excel.reading.parsing.text import CellError, quoted
from hscp_excel.reading.records.table import Row

_FIRST, _LAST = 2, 1  # whatever the number of ranks: the first of 70 places does not matter 70 times as much


def priorities_of(choice: Choice) -> Figures:
    """Ranks are those of the whole table, so that regions imported one by one agree."""
    typed = figures_of(choice.priority, "Priority")
    if not (choice.priority and choice.is_ranked):
        return typed
    ranks = set()
    for position in range(len(choice.priority.cells)):
        with contextlib.suppress(CellError):
            ranks.add(typed(position))
    last_first = sorted(filter(None, ranks), reverse=True)
    step = (_FIRST - _LAST) / max(1, len(last_first) - 1)
    weights = {rank: round(_LAST + at * step, 2) for at, rank in enumerate(last_first)}
    return lambda position: weights.get(typed(position) or 0)


def which_way_round(choice: Choice, sites: Sequence[Row]) -> Iterator[str]:
    """A warning by name, since the user knows which of two places is the worse off."""
    given = sorted((row for row in sites if not row.is_blank("Priority")), key=lambda row: row["Priority"])
    if choice.priority and given and given[0]["Priority"] < given[-1]["Priority"]:
        most, least = (
            f"{quoted(row['Site'])} (Priority {row['Priority']:g})" for row in (given[-1], given[0])
        )
        fix = "leave --ranked off" if choice.is_ranked else "use --ranked"
        yield f"{most} will be served before {least}. If that is the wrong way round, {fix}."
