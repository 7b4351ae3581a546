"""What one returned file says, as facts. It can speak only for the waybills and sites of its own pack."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TypeVar

from hscp_excel import words
from hscp_excel.features.export.forms.receipts_form import FormField
from hscp_excel.features.receipts import typed_figures
from hscp_excel.features.receipts.follow_up import FollowUp, Matter
from hscp_excel.features.receipts.lot_rows import LotRow, lot_rows
from hscp_excel.features.receipts.returned_sheets import ANSWERS, Returned, TypedRow
from hscp_excel.features.receipts.roster import Roster
from hscp_excel.operation import facts
from hscp_excel.operation.facts import NO_PLAN, Dispatched, LogFact, Part, Party, Received
from hscp_excel.plan.waybill_register import Waybill
from hscp_excel.problem.cells import Value
from hscp_excel.problem.problem import Item
from hscp_excel.reading.parsing.text import CellError, as_text, keyed, quoted

_T = TypeVar("_T")
_Row = tuple[Item | None, TypedRow]  # with no item, it is about the whole load
_ENDS = {
    Dispatched: (FormField.SENT, FormField.SENT_ON),
    Received: (FormField.RECEIVED, FormField.RECEIVED_ON),
}
_Lots = tuple[tuple[str, float], ...]
_DAYS = FormField.SENT_ON, FormField.RECEIVED_ON


def _has_figure(parts: Sequence[Part] | None) -> bool:
    return any(part.quantity is not None for part in parts or ())


class Hearing:
    def __init__(self, roster: Roster, returned: Returned, holder: str | None) -> None:
        self.roster, self.holder, self.problem = roster, holder, roster.problem
        self.facts: list[LogFact] = []
        self.follow_ups: list[FollowUp] = []
        self.source, self.pack = returned.digest, returned.first_period
        self.order = typed_figures.date_order(line.values.get(d) for line in returned.lines for d in _DAYS)
        trucks: dict[tuple[str, int], tuple[Waybill, list[_Row]]] = {}
        for line in returned.lines:
            try:
                if about := self._about(line):
                    waybill, revision, item = about
                    trucks.setdefault((waybill.number, revision), (waybill, []))[1].append((item, line))
                self._pass_on(line, about and about[0])
            except CellError as error:
                self._note(Matter.NOT_TAKEN, error.what, line.where(FormField.WAYBILL))
        for (_, revision), (waybill, lines) in trucks.items():
            try:
                self.facts += list(self._truck(waybill, revision, lines))
            except CellError as error:
                self._note(Matter.NOT_TAKEN, error.what, lines[0][1].where(FormField.TO), waybill)

    def _note(self, kind: Matter, what: str, where: str, of: Waybill | None = None, item: str = "") -> None:
        self.follow_ups.append(FollowUp(kind, what, of, item, where))

    def _pass_on(self, line: TypedRow, waybill: Waybill | None) -> None:
        if remark := as_text(line.values.get(FormField.REMARKS)):
            self._note(Matter.REMARK, remark, line.where(FormField.REMARKS), waybill)
        for where, header, value in line.unread:
            what = f"{quoted(value)} is under a column of their own, {quoted(header)}, and was not read."
            self._note(Matter.CHECK, f"{what} If it matters, type it on Actuals.", where, waybill)

    def _about(self, line: TypedRow) -> tuple[Waybill, int, Item | None] | None:
        """None for a count, and for a row that says nothing."""
        values, roster = line.values, self.roster
        if line.is_struck:
            raise CellError("The row is struck through.")
        if FormField.SITE in values:
            self._count(line)
            return None
        if FormField.WAYBILL in values:
            waybill, revision = roster.waybill(values[FormField.WAYBILL])
        elif not values.keys() & ANSWERS:
            return None
        elif values.keys() >= {FormField.FROM, FormField.TO, FormField.ITEM}:
            waybill, revision = roster.unplanned(values[FormField.FROM], values[FormField.TO], self.pack), 0
        else:
            raise CellError("This row has figures, but no waybill. Ask which load it is about.")
        if self.holder is not None and not any(roster.ends(waybill, self.holder)):
            raise CellError(f"{waybill.number} is not in the pack of {self.holder}, whose file this is.")
        if FormField.WAYBILL not in values:
            self.facts += [facts.Issued(NO_PLAN, waybill)] * (waybill.number not in roster.register.by_number)
        if FormField.ITEM not in values and values.keys() & {
            FormField.SENT,
            FormField.RECEIVED,
            FormField.DAMAGED,
        }:
            raise CellError(f"This row of {waybill.number} has a quantity, but no item.")
        return waybill, revision, roster.item(values[FormField.ITEM]) if FormField.ITEM in values else None

    def _count(self, line: TypedRow) -> None:
        site, values = self.roster.site(line.values[FormField.SITE]), line.values
        if self.holder not in (None, site.partner):
            raise CellError(f"{site.name} is not in the pack of {self.holder}, whose file this is.")
        period = typed_figures.period_or_date(values.get(FormField.PERIOD, self.pack), self.problem)
        if FormField.SERVED in values:
            people = typed_figures.plain_number(values[FormField.SERVED])
            self.facts.append(facts.Served(period, site.name, value=people, source=self.source))
        if FormField.COUNTED in values:
            item = self.roster.item(values.get(FormField.ITEM))
            expected = self.roster.stock_expected(site, item, period, as_text(values.get(FormField.LOT)))
            found = self._quantity(line, FormField.COUNTED, item, expected, values[FormField.COUNTED])
            self.facts.append(
                facts.Counted(
                    period,
                    site.name,
                    item.name,
                    as_text(values.get(FormField.LOT)),
                    value=found,
                    source=self.source,
                )
            )

    def _truck(self, waybill: Waybill, revision: int, rows: Sequence[_Row]) -> Iterator[LogFact]:
        whole, every = [line for item, line in rows if not item], [line for item, line in rows if item]
        by_item = {item: [line for of, line in rows if of == item] for item, _ in rows if item}
        site, is_outdated = self._diversion(waybill, [*whole, *every]), revision < waybill.revision
        cargo = waybill.earlier[revision] if is_outdated else waybill.load
        load = {self.roster.item(i): n for i, n in cargo.items() if self.roster.position("item", i) >= 0}
        is_answered = any([self._is_answered(line, waybill, bool(every or site)) for line in whole])  # noqa: C419
        aboard, own_ends = dict(load), self.roster.ends(waybill, self.holder)
        for (kind, (amount, day)), is_own in zip(_ENDS.items(), own_ends, strict=True):
            own, other = (Party.SENDER, Party.RECEIVER)[:: 1 if kind is Dispatched else -1]
            party = own if is_own else other if self.holder else Party.COORDINATOR
            said, lots = dict[Item, list[Part] | None](), dict[Item, _Lots]()
            for item, lines in by_item.items():
                issued = [each for each in waybill.lots if each.item == item.name and not is_outdated]
                rows_of_lots = lot_rows(issued, lines, load.get(item, 0.0))
                said[item], lots[item] = self._lots(rows_of_lots, amount, day, waybill, item)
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
                where = line.where_any(amount, FormField.DAMAGED, FormField.AS_PLANNED, day)
                dated = tuple(Part(part.period or usual, part.quantity) for part in parts)
                planned = load.get(item, 0.0) if is_outdated else None
                about = waybill.number, item.name, party, dated
                named = (
                    lots.get(item, ())
                    if any(FormField.LOT in each.values for each in by_item.get(item, ()))
                    else ()
                )
                yield (
                    report := kind(*about, self.source, where, self.pack, planned, site, is_implied, named)
                )
                if report.quantity is not None:
                    aboard[item] = report.quantity

    def _diversion(self, waybill: Waybill, lines: Sequence[TypedRow]) -> str:
        """The site that it went to instead, which may have been typed over To."""
        ends, planned = set(), keyed(waybill.route[:2])
        for values in (line.values for line in lines):
            typed = values.get(FormField.FROM), values.get(FormField.DIVERTED_TO, values.get(FormField.TO))
            ends.add(tuple(self.roster.site(name or waybill.route[n]).name for n, name in enumerate(typed)))
        if not (other := [pair for pair in ends if keyed(pair) != planned]):
            return ""
        is_of_all_rows = len(ends) == 1 or FormField.DIVERTED_TO in lines[0].values
        if len(other) > 1 or keyed(other[0])[0] != planned[0] or not is_of_all_rows:
            what = "Its rows do not agree with the waybill, or with each other, on From and To."
            raise CellError(f"{what} Ask where it went, and type that on Actuals.")
        return self.roster.route(*other[0])[1]

    def _is_answered(self, line: TypedRow, waybill: Waybill, has_differences: bool) -> bool:
        """Whether all went as planned but what is typed. "No" says so too, where a figure shows why."""
        answer = self._read(line, FormField.AS_PLANNED, typed_figures.yes_or_no, waybill)
        if answer is False and not has_differences and not line.values.keys() & _DAYS:
            what = "It did not go as planned, but no figure says how, so it is still assumed to have arrived."
            what += " Ask, and type the answer on Actuals."
            self._note(Matter.NOT_TAKEN, what, line.where(FormField.AS_PLANNED), waybill)
        return bool(answer) or (answer is False and has_differences)

    def _read(
        self,
        line: TypedRow,
        field: FormField,
        reader: Callable[[Value], _T],
        waybill: Waybill,
        item: str = "",
    ) -> _T | None:
        try:
            return reader(line.values[field]) if field in line.values else None
        except CellError as error:
            self._note(Matter.NOT_TAKEN, error.what, line.where(field), waybill, item)
            return None

    def _period(self, line: TypedRow, day: FormField, waybill: Waybill) -> int | None:
        due = waybill.period if day is FormField.SENT_ON else waybill.arrival
        reader = partial(typed_figures.period, problem=self.problem, planned=due, order=self.order)
        return self._read(line, day, reader, waybill)

    def _quantity(self, line: TypedRow, field: FormField, item: Item, planned: float, value: Value) -> float:
        units = as_text(line.values.get(FormField.UNIT)), line.units.get(field, "")
        return typed_figures.quantity(
            value, item, planned, units, is_whole_load=field is not FormField.DAMAGED
        )

    def _lots(
        self, rows: Sequence[LotRow], amount: FormField, day: FormField, waybill: Waybill, item: Item
    ) -> tuple[list[Part] | None, _Lots]:
        """Where one lot has a figure, those with none came as they were sent, or went as planned."""
        said = [self._parts(row.lines, amount, day, waybill, item, row.planned) for row in rows]
        if None in said:
            return None, ()
        parts, lots = list[Part](), list[tuple[str, float]]()
        has_figures = len(rows) > 1 and any(map(_has_figure, said))
        for row, own in zip(rows, said, strict=True):
            if has_figures and not _has_figure(own):
                sent = self._parts(row.lines, FormField.SENT, FormField.SENT_ON, waybill, item, row.planned)
                whole = sum(part.quantity or 0 for part in sent or ()) if _has_figure(sent) else row.planned
                own = [Part(own[0].period if own else None, whole)]
            parts += own or ()
            lots += [(row.lot, part.quantity) for part in own or () if part.quantity is not None]
        return parts, tuple(lots)

    def _parts(
        self,
        lines: Sequence[TypedRow],
        amount: FormField,
        day: FormField,
        waybill: Waybill,
        item: Item,
        planned: float,
    ) -> list[Part] | None:
        """None if a figure is in doubt: the others alone would book a loss, and a tick would hide one."""
        parts = []
        for line in lines:
            read = {
                f: self._read(line, f, partial(self._quantity, line, f, item, planned), waybill, item.name)
                for f in (amount, *[FormField.DAMAGED] * (amount is FormField.RECEIVED))
                if f in line.values
            }
            if None in read.values():
                return None
            quantity, period = read.get(amount), self._period(line, day, waybill)
            if damaged := read.get(FormField.DAMAGED):
                came = planned if quantity is None else quantity
                quantity = came if math.isclose(came + damaged, planned) else max(0.0, came - damaged)
                what = f"{words.amount_of(damaged, item)} came damaged."
                self._note(Matter.REMARK, what, line.where(FormField.DAMAGED), waybill, item.name)
            parts += [Part(period, quantity)] * (quantity is not None or bool(period))
        if not planned or sum(part.quantity or 0 for part in parts) <= planned * (1 + 1e-9):
            return parts
        if len(once := list(dict.fromkeys(parts))) < len(parts) and amount is FormField.RECEIVED:
            what = "The same row is there twice, and counts once."
            self._note(Matter.CHECK, what, lines[-1].where(amount), waybill, item.name)
        if amount is FormField.SENT and len({part.quantity for part in once} - {None}) > 1:
            what = "Its rows give different quantities sent, which add up to more than the waybill."
            self._note(Matter.NOT_TAKEN, what, lines[0].where(amount), waybill, item.name)
            return None
        is_copied_with_row = amount is FormField.SENT and all(part.quantity for part in once)
        return once[:1] if is_copied_with_row else once
