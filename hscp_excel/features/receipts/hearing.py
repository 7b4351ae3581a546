"""What one returned file says, as facts. It can speak only for the waybills and sites of its own pack."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TypeVar

from hscp_excel import words
from hscp_excel.features.export.forms.receipts_form import Field
from hscp_excel.features.receipts import typed_figures
from hscp_excel.features.receipts.follow_up import FollowUp, Matter
from hscp_excel.features.receipts.returned_sheets import ANSWERS, Line, Returned
from hscp_excel.features.receipts.roster import Roster
from hscp_excel.operation.facts import (
    NO_PLAN,
    Counted,
    Dispatched,
    Fact,
    Issued,
    Part,
    Party,
    Received,
    Served,
)
from hscp_excel.plan.waybill_register import Waybill
from hscp_excel.problem.cells import Value
from hscp_excel.problem.problem import Item
from hscp_excel.reading.text import CellError, as_text, name_key, quoted

_T = TypeVar("_T")
_ENDS = {Dispatched: (Field.SENT, Field.SENT_ON), Received: (Field.RECEIVED, Field.RECEIVED_ON)}

_DAYS = {day for _, day in _ENDS.values()}


class Hearing:
    def __init__(self, roster: Roster, returned: Returned, holder: str | None) -> None:
        self.roster, self.returned, self.holder, self.problem = roster, returned, holder, roster.problem
        self.facts: list[Fact] = []
        self.follow_ups: list[FollowUp] = []
        self.source = returned.digest
        self.order = typed_figures.date_order(
            line.values.get(day) for line in returned.lines for _, day in _ENDS.values()
        )
        lines: dict[tuple[str, int], dict[Item | None, list[Line]]] = defaultdict(lambda: defaultdict(list))
        waybills = {}
        for line in returned.lines:
            try:
                if about := self._about(line):
                    waybill, revision, item = about
                    waybills[waybill.number] = waybill
                    lines[waybill.number, revision][item].append(line)
                self._pass_on(line, about and about[0])
            except CellError as error:
                self._note(Matter.NOT_TAKEN, error.what, line.where(Field.WAYBILL))
        for (number, revision), by_item in lines.items():
            try:
                self.facts += list(self._truck(waybills[number], revision, by_item))
            except CellError as error:
                self._note(
                    Matter.NOT_TAKEN,
                    error.what,
                    next(iter(by_item.values()))[0].where(Field.TO),
                    waybills[number],
                )

    def _note(
        self, matter: Matter, what: str, where: str, waybill: Waybill | None = None, item: str = ""
    ) -> None:
        self.follow_ups.append(FollowUp(matter, what, waybill, item, where))

    def _pass_on(self, line: Line, waybill: Waybill | None) -> None:
        if remark := as_text(line.values.get(Field.REMARKS)):
            self._note(Matter.REMARK, remark, line.where(Field.REMARKS), waybill)
        for where, header, value in line.unread:
            what = (
                f"{quoted(value)} is under a column of their own, {quoted(header)}, and was not read. "
                "If it matters, type it on Actuals."
            )
            self._note(Matter.CHECK, what, where, waybill)

    def _about(self, line: Line) -> tuple[Waybill, int, Item | None] | None:
        """None for a count, and for a row that says nothing."""
        values, roster = line.values, self.roster
        if line.is_struck:
            raise CellError("The row is struck through.")
        if Field.SITE in values:
            self._count(line)
            return None
        if Field.WAYBILL in values:
            waybill, revision = roster.waybill(values[Field.WAYBILL])
        elif not values.keys() & ANSWERS:
            return None
        elif values.keys() >= {Field.FROM, Field.TO, Field.ITEM}:
            waybill, revision = (
                roster.unplanned(values[Field.FROM], values[Field.TO], self.returned.first_period),
                0,
            )
        else:
            raise CellError("This row has figures, but no waybill. Ask which load it is about.")
        if self.holder is not None and not any(roster.ends(waybill, self.holder)):
            raise CellError(f"{waybill.number} is not in the pack of {self.holder}, whose file this is.")
        if Field.WAYBILL not in values:
            self.facts += [Issued(NO_PLAN, waybill)] * (waybill.number not in roster.register.by_number)
        if Field.ITEM not in values and values.keys() & {Field.SENT, Field.RECEIVED, Field.DAMAGED}:
            raise CellError(f"This row of {waybill.number} has a quantity, but no item.")
        return waybill, revision, roster.item(values[Field.ITEM]) if Field.ITEM in values else None

    def _count(self, line: Line) -> None:
        site, values = self.roster.site(line.values[Field.SITE]), line.values
        if self.holder not in (None, site.partner):
            raise CellError(f"{site.name} is not in the pack of {self.holder}, whose file this is.")
        typed = values.get(Field.PERIOD, self.returned.first_period)
        period = typed_figures.period(
            f"P{as_text(typed)}" if as_text(typed).isdigit() else typed, self.problem, 1
        )
        if Field.SERVED in values:
            people = typed_figures.plain_number(values[Field.SERVED])
            self.facts.append(Served(period, site.name, value=people, source=self.source))
        if Field.COUNTED in values:
            item = self.roster.item(values.get(Field.ITEM))
            found = self._quantity(
                line,
                Field.COUNTED,
                item,
                self.roster.stock_expected(site, item, period),
                values[Field.COUNTED],
            )
            self.facts.append(Counted(period, site.name, item.name, value=found, source=self.source))

    def _truck(
        self, waybill: Waybill, revision: int, by_item: dict[Item | None, list[Line]]
    ) -> Iterator[Fact]:
        whole, every = by_item.pop(None, []), [line for lines in by_item.values() for line in lines]
        by_item[None] = whole  # for the caller's message
        site, is_outdated = self._diversion(waybill, [*whole, *every]), revision < waybill.revision
        cargo = waybill.earlier[revision] if is_outdated else waybill.load
        load = {item: n for name, n in cargo.items() if (item := self.roster.items.get(name_key(name)))}
        has_differences, aboard, pack = bool(every or site), dict(load), self.returned.first_period
        is_answered = any([self._is_answered(line, waybill, has_differences) for line in whole])  # noqa: C419
        for (kind, (amount, day)), is_own in zip(
            _ENDS.items(), self.roster.ends(waybill, self.holder), strict=True
        ):
            own, other = (Party.SENDER, Party.RECEIVER)[:: 1 if kind is Dispatched else -1]
            party = own if is_own else other if self.holder else Party.COORDINATOR
            said = {
                item: self._parts(lines, amount, day, waybill, item, load.get(item, 0.0))
                for item, lines in by_item.items()
                if item
            }
            dates = {self._period(line, day, waybill) for line in whole} - {None}
            # A truck has one date, which may be typed on just one of its rows.
            dates = dates or {part.period for parts in said.values() for part in parts or ()} - {None}
            usual = dates.pop() if len(dates) == 1 else None
            confirms = (is_answered or (site and whole)) and (is_own or self.holder is None)
            for item in dict.fromkeys([*load, *said]):
                parts = said.get(item, [])
                if is_implied := parts == [] and bool(confirms or (whole and usual) or (site and is_own)):
                    parts = [Part(None, aboard.get(item) if confirms else None)]
                if not parts or (is_implied and aboard.get(item) == 0):
                    continue
                line = (by_item[item] if said.get(item) else whole or every)[0]
                where = line.where_any(amount, Field.DAMAGED, Field.AS_PLANNED, day)
                dated = tuple(Part(part.period or usual, part.quantity) for part in parts)
                planned = load.get(item, 0.0) if is_outdated else None
                about = waybill.number, item.name, party, dated
                yield (report := kind(*about, self.source, where, pack, planned, site, is_implied))
                if report.quantity is not None:
                    aboard[item] = report.quantity

    def _diversion(self, waybill: Waybill, lines: Sequence[Line]) -> str:
        """The site that it went to instead, which may have been typed over To."""
        ends = {
            tuple(
                self.roster.site(name).name if name else end
                for name, end in zip(names, waybill.route, strict=False)
            )
            for line in lines
            for names in [
                (line.values.get(Field.FROM), line.values.get(Field.DIVERTED_TO, line.values.get(Field.TO)))
            ]
        }
        other = [pair for pair in ends if list(map(name_key, pair)) != list(map(name_key, waybill.route[:2]))]
        if not other:
            return ""
        if (
            len(other) > 1
            or name_key(other[0][0]) != name_key(waybill.route[0])
            or (len(ends) > 1 and Field.DIVERTED_TO not in lines[0].values)
        ):
            raise CellError(
                "Its rows do not agree with the waybill, or with each other, on From and To. "
                "Ask where it went, and type that on Actuals."
            )
        return self.roster.route(*other[0])[1]

    def _is_answered(self, line: Line, waybill: Waybill, has_differences: bool) -> bool:
        """Whether all went as planned but what is typed. "No" says so too, where a figure shows why."""
        answer = self._read(line, Field.AS_PLANNED, typed_figures.yes_or_no, waybill)
        if answer is False and not has_differences and not line.values.keys() & _DAYS:
            what = (
                "It did not go as planned, but no figure says how, so it is still assumed to have arrived. "
                "Ask, and type the answer on Actuals."
            )
            self._note(Matter.NOT_TAKEN, what, line.where(Field.AS_PLANNED), waybill)
        return bool(answer) or (answer is False and has_differences)

    def _read(
        self, line: Line, field: Field, reader: Callable[[Value], _T], waybill: Waybill, item: str = ""
    ) -> _T | None:
        try:
            return reader(line.values[field]) if field in line.values else None
        except CellError as error:
            self._note(Matter.NOT_TAKEN, error.what, line.where(field), waybill, item)
            return None

    def _period(self, line: Line, day: Field, waybill: Waybill) -> int | None:
        due = waybill.period if day is Field.SENT_ON else waybill.arrival
        return self._read(
            line, day, lambda value: typed_figures.period(value, self.problem, due, self.order), waybill
        )

    def _quantity(self, line: Line, field: Field, item: Item, planned: float, value: Value) -> float:
        units = as_text(line.values.get(Field.UNIT)), line.units.get(field, "")
        return typed_figures.quantity(value, item, planned, units, is_whole_load=field is not Field.DAMAGED)

    def _parts(
        self, lines: Sequence[Line], amount: Field, day: Field, waybill: Waybill, item: Item, planned: float
    ) -> list[Part] | None:
        """None if a figure is in doubt: the others alone would book a loss, and a tick would hide one."""
        parts = []
        for line in lines:
            fields = [
                field
                for field in (amount, *[Field.DAMAGED] * (amount is Field.RECEIVED))
                if field in line.values
            ]
            read = {
                f: self._read(line, f, partial(self._quantity, line, f, item, planned), waybill, item.name)
                for f in fields
            }
            if None in read.values():
                return None
            quantity, period = read.get(amount), self._period(line, day, waybill)
            if damaged := read.get(Field.DAMAGED):
                came = planned if quantity is None else quantity
                quantity = came if math.isclose(came + damaged, planned) else max(0.0, came - damaged)
                what = f"{words.amount_of(damaged, item)} came damaged."
                self._note(Matter.REMARK, what, line.where(Field.DAMAGED), waybill, item.name)
            parts += [Part(period, quantity)] * (quantity is not None or bool(period))
        if not planned or sum(part.quantity or 0 for part in parts) <= planned * (1 + 1e-9):
            return parts
        if len(once := list(dict.fromkeys(parts))) < len(parts) and amount is Field.RECEIVED:
            self._note(
                Matter.CHECK,
                "The same row is there twice, and counts once.",
                lines[-1].where(amount),
                waybill,
                item.name,
            )
        if amount is Field.SENT and len({part.quantity for part in once} - {None}) > 1:
            what = "Its rows give different quantities sent, which add up to more than the waybill."
            self._note(Matter.NOT_TAKEN, what, lines[0].where(amount), waybill, item.name)
            return None
        return (
            once[:1] if amount is Field.SENT and all(part.quantity for part in once) else once
        )  # copied with the row
