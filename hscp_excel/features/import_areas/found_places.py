"""The places found in a needs table, with an account of every row that gave none and of every doubt."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field

from hscp_excel.errors import Finding
from hscp_excel.features.import_areas.fields import SourceColumn
from hscp_excel.features.import_areas.table_layout import Layout
from hscp_excel.reading.parsing.text import name_key


@dataclass(frozen=True)
class FoundPlace:
    position: int  # among the table's rows
    row: int  # as the spreadsheet numbers it
    name: str
    parents: tuple[str, ...]
    p_code: str
    latitude: float | None
    longitude: float | None
    population: float | None
    repeats: tuple[int, ...] = ()  # the positions of its other rows


@dataclass
class Reading:
    layout: Layout
    places: list[FoundPlace] = field(default_factory=list)
    skipped: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))  # rows, by the reason
    doubts: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))  # rows that were taken
    totals: list[FoundPlace] = field(default_factory=list)  # the table's own
    warnings: list[Finding] = field(default_factory=list)
    questions: list[Finding] = field(default_factory=list)  # these stop it, until --population answers them
    notes: list[str] = field(default_factory=list)  # how the figures were taken
    kept: list[str] = field(default_factory=list)  # cells of Sites that do not take what the table has

    def warn(
        self, column: SourceColumn, position: int | None, what: str, fix: str = "", stops: bool = False
    ) -> None:
        (self.questions if stops else self.warnings).append(self.layout.finding(column, position, what, fix))

    def skip(self, places: Iterable[FoundPlace], reason: str) -> None:
        if rows := {place.row for place in places}:
            self.skipped[reason] += rows
            self.places = [place for place in self.places if place.row not in rows]


def people_in(places: Iterable[FoundPlace]) -> float:
    return sum(place.population or 0 for place in places)


def grouped(places: Iterable[FoundPlace], key: Callable[[FoundPlace], Hashable]) -> list[list[FoundPlace]]:
    groups = defaultdict(list)
    for place in places:
        groups[key(place)].append(place)
    return list(groups.values())


def by_text(places: Iterable[FoundPlace], column: SourceColumn) -> dict[str, list[FoundPlace]]:
    groups = grouped(places, lambda place: name_key(column.texts[place.position]))
    return {column.texts[group[0].position]: group for group in groups}


def is_sum(whole: float, of_parts: float, parts: int) -> bool:
    """Allowing for each part's having been rounded."""
    return whole > 0 and abs(whole - of_parts) <= min(parts, whole / 1000)


def is_round(figure: float) -> bool:
    """Round figures, such as 500 or 1,200, often repeat or add up by chance."""
    return len(f"{figure:.0f}".rstrip("0")) <= 2
