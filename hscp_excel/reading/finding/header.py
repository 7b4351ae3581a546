"""A table's header: what each of its columns is taken for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from hscp_excel.problem.cells import Value
from hscp_excel.problem.schema.columns import ColumnSpec, SheetSpec
from hscp_excel.problem.schema.maximums import MAX_PERIODS
from hscp_excel.reading.finding.header_words import EXACT, Match, match_header
from hscp_excel.reading.finding.own_words import is_marked_own
from hscp_excel.reading.parsing.context import Names
from hscp_excel.reading.parsing.dates import is_dated, month_label, period_label
from hscp_excel.reading.parsing.text import as_text, is_blank, split_brackets, words_in

Lists = Mapping[str, Names]  # by sheet


@dataclass
class Spread:
    """The columns of a wide table or a matrix: one figure, under a header for each period, item or site."""

    figure: str
    across: str
    labels: dict[int, Value]  # by place, without any unit
    given: dict[str, Value] = field(default_factory=dict)  # what holds for every record, such as the Vehicle
    is_unsaid: bool = False  # nothing says which figure it is
    km: float = 0  # in one of its figures, if they are distances, which stand for a Cost per trip


@dataclass
class Header:
    row: int  # the last, if it takes two
    cells: Sequence[Value]
    places: dict[str, int] = field(default_factory=dict)
    matches: dict[str, Match] = field(default_factory=dict)
    rivals: list[tuple[int, Match]] = field(default_factory=list)  # more headers for a column already found
    spread: Spread | None = None
    units: dict[int, str] = field(default_factory=dict)  # by place: what the header says of its figures
    headings: dict[int, str] = field(default_factory=dict)  # by place: what stands over the header
    unit_places: dict[str, int] = field(default_factory=dict)  # by figure: the column of its units
    currency_place: int | None = None
    pack_place: int | None = None  # each row's own Pack size, where its Quantity counts packs
    height: int = 1
    unread_rows: list[int] = field(default_factory=list)  # those of its own that are not understood
    titles: list[int] = field(default_factory=list)  # the rows above it that say what its figures are

    @property
    def rows(self) -> range:
        return range(self.row + 1 - self.height, self.row + 1)

    def columns(self, spec: SheetSpec) -> dict[int, ColumnSpec]:
        """By place."""
        wide = dict.fromkeys(self.spread.labels, spec.column(self.spread.figure)) if self.spread else {}
        return {place: spec.column(name) for name, place in self.places.items()} | wide

    @property
    def spread_places(self) -> list[int]:
        return list(self.spread.labels) if self.spread else []

    @property
    def read_places(self) -> set[int]:
        others = {self.currency_place, self.pack_place}
        return {
            *self.places.values(),
            *self.spread_places,
            *self.unit_places.values(),
            *(at for at in others if at is not None),
        }

    def missing(self, spec: SheetSpec) -> list[ColumnSpec]:
        spread = self.spread
        found = {*self.places, *((spread.figure, spread.across, *spread.given) if spread else ())}
        return [column for column in spec.columns if column.required and column.name not in found]


def read_header(index: int, cells: Sequence[Value], spec: SheetSpec, lists: Lists) -> Header:
    """One row, taken for the header."""
    header = Header(index, cells)
    found = {place: match for place, cell in enumerate(cells) if (match := match_header(cell, spec.columns))}
    for place, match in sorted(found.items(), key=lambda pair: -pair[1].strength):
        if match.column.name in header.places:
            header.rivals.append((place, match))
        else:
            header.places[match.column.name], header.matches[match.column.name] = place, match
            header.units |= {place: match.unit} if match.unit else {}
    # A record can look like a header, where a site is called Depot.
    is_record = any(
        (names := lists.get(match.column.refers_to)) and match.strength < EXACT and names.find(cells[place])
        for place, match in found.items()
    ) and any(isinstance(cell, int | float) or str(cell).isdecimal() for cell in cells)
    others = {place: cell for place, cell in enumerate(cells) if place not in found and not is_blank(cell)}
    for name in sorted(
        spec.across if found else (), key=lambda name: name == "Period" or name in header.places
    ):
        column = spec.column(name)
        if not (is_record and column.refers_to) and (labels := labels_among(others, column, lists)):
            header.spread = Spread(spec.wide, name, {place: label for place, (label, _) in labels.items()})
            header.units |= {place: unit for place, (_, unit) in labels.items() if unit}
            break
    return header


def labels_among(
    cells: Mapping[int, Value], column: ColumnSpec, lists: Lists
) -> dict[int, tuple[Value, str]]:
    """The headers that are values of this column, each with what it has in brackets."""
    names = lists.get(column.refers_to)
    labels: dict[int, tuple[Value, str]] = {}
    for place, cell in cells.items():
        bare, unit = split_brackets(as_text(cell)) if isinstance(cell, str) else (cell, "")
        if names and names.find(cell):
            labels[place] = cell, ""
        elif not is_marked_own(cell) and (
            names.find(bare) if names else not column.refers_to and names_a_period(bare)
        ):
            labels[place] = bare, "" if _is_span_of_dates(unit) else unit
    return labels


def names_a_period(cell: Value) -> bool:
    label = period_label(cell)
    return bool(label and label.number <= MAX_PERIODS or is_dated(cell) or month_label(cell))


def _is_span_of_dates(text: str) -> bool:
    """As in `Week 1 (1-7 Mar)` or `Week 1 (01/03)`."""
    words = [
        word for word in words_in(text) if word not in ("to", "from", "au", "al", "st", "nd", "rd", "th")
    ]
    is_date_part = (month_label(word) or word.replace(".", "").isdigit() for word in words)
    return bool(words) and all(is_date_part) and not any("000" in word for word in words)
