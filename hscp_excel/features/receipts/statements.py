"""What one returned file says of each waybill and item. It can speak only for those of its own pack."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple, TypeVar

from hscp_excel.errors import refusal
from hscp_excel.features.export.forms.receipts_form import Field
from hscp_excel.features.receipts import typed_figures
from hscp_excel.features.receipts.follow_up import FollowUp, Matter
from hscp_excel.features.receipts.returned_sheets import Line, Returned
from hscp_excel.plan.waybill_register import Register, Waybill, parse_label
from hscp_excel.problem.cells import Value
from hscp_excel.problem.problem import Item, Problem
from hscp_excel.reading.text import CellError, as_text, name_key, quoted

_T = TypeVar("_T")


class Voice(StrEnum):
    SENDER = "sender"
    RECEIVER = "receiver"
    COORDINATOR = "coordinator"  # of an end that a partner runs


class Part(NamedTuple):
    """None is what was not typed."""

    period: int | None
    quantity: float | None


@dataclass(frozen=True)
class Statement:
    """Of one item's leaving, or of its arrival."""

    voice: Voice
    parts: tuple[Part, ...]
    first_period: int = 1  # of the pack: a later pack's sheet is the later word
    where: str = ""  # empty for what Actuals already holds
    planned: float | None = None  # on the sheet, if that was of an earlier revision

    @property
    def quantity(self) -> float | None:
        typed = [part.quantity for part in self.parts if part.quantity is not None]
        return sum(typed) if typed else None

    @property
    def period(self) -> int | None:
        return max((part.period for part in self.parts if part.period), default=None)


class Testimony:
    """All that is said, by waybill number and item, in the order in which it was heard."""

    def __init__(self, register: Register, problem: Problem) -> None:
        self.register, self.problem = register, problem
        self.sent: dict[tuple[str, str], list[Statement]] = defaultdict(list)
        self.received: dict[tuple[str, str], list[Statement]] = defaultdict(list)
        self.follow_ups: list[FollowUp] = []
        self.items = {name_key(item.name): item for item in problem.items}
        partners = {site.partner for site in problem.sites} | {
            p for w in register.waybills for p in w.partners
        }
        self.holders = {register.pack_code(holder): holder for holder in (*partners - {""}, None)}

    def hear(self, returned: Returned) -> str | None:
        """Returns whose the file is. Raises InputError if it is of no pack of this plan."""
        if returned.code not in self.holders:
            raise refusal(
                "It is from no pack of this plan, or of the plans that this one re-plans.",
                "It may be of another operation, or from before Solve was last run. Send a new pack.",
            )
        _Hearing(self, returned).hear()
        return self.holders[returned.code]


class _Hearing:
    def __init__(self, testimony: Testimony, returned: Returned) -> None:
        self.testimony, self.returned, self.problem = testimony, returned, testimony.problem
        self.holder = testimony.holders[returned.code]
        typed = (
            line.values.get(field) for line in returned.lines for field in (Field.SENT_ON, Field.RECEIVED_ON)
        )
        self.order = typed_figures.date_order(typed)

    def where(self, line: Line, field: Field) -> str:
        return f"{self.returned.path.name}, {line.cells.get(field, '')}".removesuffix(", ")

    def note(
        self, matter: Matter, what: str, where: str, waybill: Waybill | None = None, item: str = ""
    ) -> None:
        self.testimony.follow_ups.append(FollowUp(matter, what, waybill, item, where))

    def hear(self) -> None:
        lines: dict[tuple[str, int], dict[Item, list[Line]]] = defaultdict(lambda: defaultdict(list))
        for line in self.returned.lines:
            try:
                number, revision, item = self._about(line)
                lines[number, revision][item].append(line)
            except CellError as error:
                self.note(Matter.NOT_TAKEN, error.what, self.where(line, Field.WAYBILL))
        for (number, revision), by_item in lines.items():
            self._waybill(self.testimony.register.by_number[number], revision, by_item)

    def _ends(self, waybill: Waybill) -> list[bool]:
        """Whether it is the sender's pack, and the receiver's. The coordinator runs unpartnered sites."""
        now = self.testimony.register.partners_of(waybill, self.problem)
        return [
            self.holder in (is_now or None, was or is_now or None)
            for is_now, was in zip(now, waybill.partners, strict=True)
        ]

    def _about(self, line: Line) -> tuple[str, int, Item]:
        label, name = line.values.get(Field.WAYBILL), line.values.get(Field.ITEM)
        number, revision = parse_label(as_text(label))
        waybill = self.testimony.register.by_number.get(number)
        if line.is_struck:
            raise CellError(f"The row for {quoted(label)} is struck through.")
        if not waybill:
            raise CellError(
                f"{quoted(label)} is no waybill of this plan." if label else "The row has no waybill."
            )
        if self.holder is not None and not any(self._ends(waybill)):
            raise CellError(f"{waybill.number} is not in the pack of {self.holder}, whose file this is.")
        if not (item := self.testimony.items.get(name_key(as_text(name)))):
            raise CellError(f"{quoted(name)}, on {waybill.number}, is not in Items.")
        return number, revision, item

    def _waybill(self, waybill: Waybill, revision: int, by_item: dict[Item, list[Line]]) -> None:
        is_sender, is_receiver = self._ends(waybill)
        other = Voice.COORDINATOR if self.holder is None else None
        sides = (
            (
                Field.SENT,
                Field.SENT_ON,
                self.testimony.sent,
                Voice.SENDER if is_sender else other or Voice.RECEIVER,
            ),
            (
                Field.RECEIVED,
                Field.RECEIVED_ON,
                self.testimony.received,
                Voice.RECEIVER if is_receiver else other or Voice.SENDER,
            ),
        )
        is_outdated = revision < waybill.revision
        load = {
            name_key(name): n
            for name, n in (waybill.earlier[revision] if is_outdated else waybill.load).items()
        }
        for amount, day, heard, voice in sides:
            parts = {
                item: list(self._parts(lines, amount, day, waybill, item, load.get(name_key(item.name), 0.0)))
                for item, lines in by_item.items()
            }
            # A truck has one date, which may be typed on just one of its rows.
            periods = {part.period for each in parts.values() for part in each} - {None}
            usual = periods.pop() if len(periods) == 1 else None
            for item, lines in by_item.items():
                if said := tuple(Part(part.period or usual, part.quantity) for part in parts[item]):
                    statement = Statement(
                        voice, said, self.returned.first_period, self.where(lines[0], amount)
                    )
                    if is_outdated:
                        statement = replace(statement, planned=load.get(name_key(item.name), 0.0))
                    heard[waybill.number, item.name].append(statement)
        for item, lines in by_item.items():
            for line in lines:
                if remark := as_text(line.values.get(Field.REMARKS)):
                    self.note(Matter.REMARK, remark, self.where(line, Field.REMARKS), waybill, item.name)

    def _parts(
        self, lines: Sequence[Line], amount: Field, day: Field, waybill: Waybill, item: Item, planned: float
    ) -> Iterator[Part]:
        def read(line: Line, field: Field, reader: Callable[[Value], _T], then: str) -> _T | None:
            try:
                return reader(line.values[field]) if field in line.values else None
            except CellError as error:
                self.note(
                    Matter.NOT_TAKEN, f"{error.what}{then}", self.where(line, field), waybill, item.name
                )
                return None

        due = waybill.period if amount is Field.SENT else waybill.arrival
        seen: dict[tuple[Value, ...], Part] = {}
        for line in lines:
            quantity = read(line, amount, lambda v: typed_figures.quantity(v, item, planned), "")
            if quantity is None and amount in line.values:
                continue  # its date alone would say that all of it came
            then = " The planned period stands in for it."
            period = read(line, day, lambda v: typed_figures.period(v, self.problem, due, self.order), then)
            if quantity is not None or period:
                seen[quantity, line.values.get(day)] = Part(
                    period, quantity
                )  # a row that is there twice is one
        parts = list(seen.values())
        if (
            amount is Field.SENT
            and len({part.quantity for part in parts} - {None}) > 1
            and (Statement(Voice.SENDER, tuple(parts)).quantity or 0) > planned
        ):
            what = "Its rows give different quantities sent, which add up to more than the waybill."
            self.note(Matter.NOT_TAKEN, what, self.where(lines[0], amount), waybill, item.name)
        elif amount is Field.SENT and any(part.quantity == planned for part in parts):
            yield next(part for part in parts if part.quantity == planned)  # copied with the row
        else:
            yield from parts
