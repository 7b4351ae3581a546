"""Which rows of Actuals to add or bring up to date. One that the user typed or changed is never touched."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from hscp_excel.features.receipts.accounts import Account
from hscp_excel.features.receipts.actual_rows import (
    COLUMNS,
    NOTES,
    Record,
    Shipment,
    our_note,
    record,
    rows_of,
    shipment_of,
    timing,
)
from hscp_excel.features.receipts.follow_up import FollowUp, Matter
from hscp_excel.features.receipts.users_rows import UsersRows, difference
from hscp_excel.plan.waybill_register import Register, Waybill, movement_key
from hscp_excel.problem.problem import Problem
from hscp_excel.questions.history.last_plan import LastPlan
from hscp_excel.reading.own_words import is_remarks
from hscp_excel.reading.table import Row, Table
from hscp_excel.reading.text import name_key
from hscp_excel.sheets.results.identity import axis_names


@dataclass
class Update:
    added: list[Record] = field(default_factory=list)
    changed: list[tuple[Row, Record]] = field(default_factory=list)  # None clears a cell
    follow_ups: list[FollowUp] = field(default_factory=list)

    def applied_to(self, actuals: Table) -> Table:
        header = next(filter(is_remarks, actuals.note_headers), NOTES)

        def with_values(row: Row, values: Record) -> Row:
            figures = {
                column: values[column] for column in COLUMNS if values[column] != row.typed.get(column)
            }
            return replace(row.changed(figures), notes={**row.notes, header: values[NOTES]})

        changed = {row: with_values(row, values) for row, values in self.changed}
        rows = [changed.get(row, row) for row in actuals]
        rows += [with_values(Row(actuals.spec, {}), values) for values in self.added]
        headers = tuple(dict.fromkeys((*actuals.note_headers, header)))
        return replace(actuals, rows=[row for row in rows if row.typed], note_headers=headers)


class Updater:
    def __init__(self, actuals: Table, register: Register, problem: Problem, last: LastPlan) -> None:
        self.actuals, self.register, self.problem, self.last = actuals, register, problem, last
        self.users = UsersRows(actuals, register, problem, last)
        self.ours = self.users.others
        self.with_rows = {shipment_of(row.typed) for row in actuals}
        self.routes = {movement_key(names, 0)[0]: at for at, names in enumerate(axis_names(problem)["route"])}
        self.items = {name_key(item.name): at for at, item in enumerate(problem.items)}
        self.as_planned = {row["Period"] for row in actuals if row.typed.keys() == {"Period"}}
        self.update = Update()

    def follow_up(self, matter: Matter, what: str, values: Record, where: str = "") -> None:
        waybill = self.register.by_number[values["Waybill"]]
        self.update.follow_ups.append(FollowUp(matter, what, waybill, values["Item"], where))

    def work_out(self, accounts: Sequence[Account], now: int) -> Update:
        """`now` is the latest period that has begun."""
        wanted: list[Record] = []
        kept: set[Shipment] = set()  # as they stand
        for shipment, rows in self._shipments(accounts, now).items():
            if self._stands(self.users.about(shipment), rows) or self._is_on_record(shipment, rows):
                kept.add(shipment)
            else:
                wanted += self._unedited(rows)
        periods = {values["Period"] for values in wanted if values["Period"] > self.last.past_periods}
        for period in sorted(periods & self.users.periods_in_full):
            what = (
                f"Your own rows for period {period} say that nothing else moved in it, so a waybill that no "
                "one has reported counts as not sent. If the rest went as planned, add a row with only that "
                "Period."
            )
            self.update.follow_ups.append(FollowUp(Matter.CHECK, what))
        wanted += [
            record("all else went as planned", {"Period": p})
            for p in periods - self.users.periods_in_full - self.as_planned
        ]
        self._match(
            wanted, [row for row in self.ours if row["Waybill"] and shipment_of(row.typed) not in kept]
        )
        self.update.added.sort(
            key=lambda values: (
                values["Period"],
                values["Waybill"] is None,
                *shipment_of(values)[1:4],
                _trip(values),
            )
        )
        self._clear_emptied(wanted, kept)
        return self.update

    def _clear_emptied(self, wanted: list[Record], kept: set[Shipment]) -> None:
        """A period's bare row goes with its last shipment, or Re-plan would take the period as over."""
        in_use = (
            {values["Period"] for values in wanted}
            | {at[0] for at in kept}
            | {r["Period"] for r in self.users.rows}
        )
        for row in self.ours:
            if row.typed.keys() == {"Period"} and row["Period"] not in in_use:
                self.update.changed.append((row, dict.fromkeys((*COLUMNS, NOTES))))

    def _shipments(self, accounts: Sequence[Account], now: int) -> dict[Shipment, list[Record]]:
        """Rows of one shipment stand for all of it, so its other trucks need rows too."""
        by_waybill = defaultdict(list)
        for account in accounts:
            by_waybill[account.waybill.number].append(account)
        shipments = defaultdict(list)
        for number, spoken in by_waybill.items():
            for values in self._rows(self.register.by_number[number], spoken, now):
                shipments[shipment_of(values)].append(values)
        for (period, *route, item), rows in shipments.items():
            has_rows = {values["Waybill"] for values in rows}
            for waybill in (
                () if period in self.users.periods_in_full else self.register.of_movement(route, period)
            ):
                silent = Account(waybill, rows[0]["Item"])
                is_spoken_of = any(name_key(a.item) == item for a in by_waybill.get(waybill.number, ()))
                if (
                    waybill.number not in has_rows
                    and not is_spoken_of
                    and silent.dispatched
                    and waybill.left_in in (0, period)
                ):
                    rows += rows_of(silent, *timing(waybill, []))
        return shipments

    def _rows(self, waybill: Waybill, spoken: list[Account], now: int) -> Iterator[Record]:
        left, due = timing(waybill, spoken)
        if (left, due) != timing(waybill, []):  # its other items were on the same truck
            named = {name_key(account.item) for account in spoken}
            spoken = [
                *spoken,
                *(
                    Account(waybill, i)
                    for i in waybill.load
                    if name_key(i) not in named and name_key(i) in self.items
                ),
            ]
        for account in spoken:
            for values in rows_of(account, left, due):
                if movement_key(waybill.route, 0)[0] not in self.routes:
                    self.follow_up(Matter.NOT_TAKEN, "Its route is no longer in Routes. Put it back.", values)
                elif values["Period"] > now:
                    what = f"Period {values['Period']} has not come yet, so this has no row for it."
                    if left <= now and account.dispatched:
                        what = f"It left early, in period {left}. Re-plan now, or it may count twice."
                    self.follow_up(Matter.CHECK, what, values)
                elif (
                    waybill.is_live
                    or values["Dispatched"]
                    or values["Received"]
                    or any(r["Waybill"] == waybill.number for r in self.ours)
                ):
                    yield values

    def _stands(self, typed: list[Row], rows: list[Record]) -> bool:
        """Whether the user has rows of their own for these. A difference is listed."""
        if typed and (what := difference(typed, rows)):
            self.follow_up(Matter.TYPED, what, rows[0], f"{self.actuals.name}!{typed[0].cell('Period')}")
        return bool(typed)

    def _unedited(self, rows: list[Record]) -> Iterator[Record]:
        for at in dict.fromkeys((values["Waybill"], values["Item"]) for values in rows):
            same = [values for values in rows if (values["Waybill"], values["Item"]) == at]
            if self._stands(self.users.naming(*at), same):  # nor are its other rows touched
                self.ours = [row for row in self.ours if (row["Waybill"], row["Item"]) != at]
            else:
                yield from same

    def _is_on_record(self, shipment: Shipment, rows: list[Record]) -> bool:
        """A re-plan has figures from rows that were since deleted, and a silent truck would undo them."""
        at = self.routes[shipment[1:4]], self.items[shipment[4]], shipment[0] - 1
        if shipment in self.with_rows or at not in self.last.reported.dispatched:
            return False
        came = sum(quantity for _, quantity in self.last.reported.receipts[at])
        is_as_ordered = all(
            math.isclose(n, self.last.ordered.shipments[at])
            for n in (came, self.last.reported.dispatched[at])
        )
        if is_as_ordered or all(
            values["Received"] is not None or not values["Dispatched"] for values in rows
        ):
            return False
        what = (
            "An earlier re-plan has figures for this shipment, whose rows are no longer on Actuals. "
            "Bring in the receipts of all its waybills together."
        )
        self.follow_up(Matter.NOT_TAKEN, what, rows[0])
        return True

    def _match(self, wanted: list[Record], standing: list[Row]) -> None:
        free = defaultdict(list)
        for row in standing:
            free[row["Waybill"], shipment_of(row.typed)].append(row)
        for values in wanted:
            if not (rows := free.get((values["Waybill"], shipment_of(values)))):
                self.update.added.append(values)
            elif our_note(row := rows.pop(0)) != values[NOTES]:
                self.update.changed.append((row, values))
        for row in (row for rows in free.values() for row in rows):
            if (
                row.typed.keys() - set(COLUMNS) or len(list(filter(None, row.notes.values()))) > 1
            ):  # the user has added to it
                emptied = {**row.typed, "Dispatched": 0.0, "Received": None, "Arrival period": None}
                if (values := record("replaced by other rows", emptied))[NOTES] != our_note(row):
                    self.update.changed.append((row, values))
            else:
                self.update.changed.append((row, dict.fromkeys((*COLUMNS, NOTES))))


def _trip(values: Record) -> tuple[int, str]:
    return len(values["Waybill"] or ""), values["Waybill"] or ""
