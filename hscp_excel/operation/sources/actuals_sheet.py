"""The Actuals sheet, as facts. It is the user's alone: nothing writes to it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from hscp_excel import words
from hscp_excel.errors import Finding, InputError
from hscp_excel.operation import facts
from hscp_excel.operation.earlier_releases import receipts_on
from hscp_excel.operation.facts import ACTUALS, LogFact, Part, Party
from hscp_excel.operation.last_plan import LastPlan
from hscp_excel.operation.operation_log import Log
from hscp_excel.operation.replay import RouteItemPeriod, actuals_of
from hscp_excel.operation.sources.order_rows import order_facts
from hscp_excel.plan.name_lookup import Positions
from hscp_excel.problem.problem import Problem
from hscp_excel.reading.parsing.text import listed, name_key, quoted
from hscp_excel.reading.records.table import InputTable, Row

PAID = "Transport cost"
_A_FEW = 0.25  # of a period's shipments: rows for fewer, with a mishap among them, are no full list
_NAMING = {"Period", "From", "To", "Vehicle", "Waybill"}


class ActualsSheet:
    """After `first` periods. `log` gains what the sheet says. Raises InputError with every mistake."""

    def __init__(self, table: InputTable, problem: Problem, last: LastPlan, log: Log, first: int) -> None:
        self.table, self.problem, self.last, self.first = table, problem, last, first
        self.places = Positions(problem)
        self.routes = self.places.names["route"]
        self.errors, self.warnings = list(table.errors), list[Finding]()
        self.paid: dict[tuple[int, int], Row] = {}  # by route and period: the rows with a Transport cost
        self._facts, rows = receipts_on([r for r in table if not (r.wrong or r["Order"])], last.register)
        supplied, findings = order_facts(table, problem, last)
        self._facts += supplied
        for finding in findings:
            (self.warnings if finding.is_warning else self.errors).append(finding)
        self._before = actuals_of(log, problem, last, first)
        self._rows: dict[RouteItemPeriod, list[Row]] = defaultdict(list)
        self._whole_loads: dict[RouteItemPeriod, list[Row]] = {}
        self._of_waybills: dict[tuple[str, str], list[Row]] = defaultdict(list)
        self._trips: dict[tuple[int, int], int] = {}
        for row in rows:
            self._place(row)
        shipped = {at: self._shipped(at, said) for at, said in (self._whole_loads | self._rows).items()}
        if self.errors:
            raise InputError(dict.fromkeys(self.errors))  # a whole load has the same mistake for each item
        reports = [fact for line, said in self._of_waybills.items() for fact in self._reports(*line, said)]
        typed = [*self._full_lists(shipped), *self._facts, *shipped.values(), *reports]
        self.log = log.adding([*typed, *self._trips_made(log, shipped)])
        self.warnings += self._left_behind(log, shipped)

    def _refuse(self, row: Row, column: str, what: str, fix: str) -> None:
        self.errors.append(self.table.error(row, column, what, fix))

    def _place(self, row: Row) -> None:
        period, waybill = row["Period"] - 1, self.last.register.labelled(row["Waybill"])
        if row["Lot"] and row["Counted"] is None:
            what = "Lot is read only for a count. These goods are taken to be of the lots that were planned."
            self.warnings.append(self.table.warning(row, "Lot", what, "If they were not, count the lots."))
            row = row.changed({"Lot": None})
        if waybill and row["Counted"] is None:
            ends = dict(zip(("From", "To", "Vehicle"), waybill.route, strict=True))
            row = row.changed({name: value for name, value in ends.items() if row[name] is None})
        if period >= self.first and not waybill:
            what = f"These goods left in period {period + 1}, but the re-plan starts in {self.first + 1}."
            fix = f"Re-plan from period {period + 2} or later, or remove the row."
            if row["Counted"] is not None:
                what = f"This count is for the end of period {period + 1}, which has not come yet."
                fix = f"A count at the start of a period belongs to the one before. {fix}"
            self._refuse(row, "Period", what, fix)
        elif row.typed.keys() == {"Period"}:
            self._facts.append(facts.Listed(period + 1, value=False))
        elif row["Counted"] is not None:
            self._count(row)
        elif (route := self._route(row, period)) is not None:
            self._of_movement(route, period, row)
            if PAID in row.typed and row.typed.keys() <= {*_NAMING, PAID}:
                return
            says_nothing = row.typed.keys() <= _NAMING and not waybill
            if row["Item"] is None and (row["Dispatched"] or row["Received"] or says_nothing):
                fix = "For a whole load, type 0 under Dispatched or Received, or an Arrival period."
                self._refuse(row, "Item", "Item is blank.", f"Name the item. {fix}")
            elif waybill and name_key(row["From"]) == name_key(waybill.route[0]):
                for item in [row["Item"]] if row["Item"] else waybill.load:
                    self._of_waybills[waybill.number, item].append(row)
            elif row["Item"] is None:
                self._whole_load(row, route, period)
            else:
                self._rows[route, self.places.of("item", row["Item"]), period].append(row)
            if (row["Arrival period"] or np.inf) < row["Period"]:
                what = f"The goods arrive in period {row['Arrival period']}, before they leave."
                self._refuse(row, "Arrival period", what, "Correct one of the two periods.")

    def _count(self, row: Row) -> None:
        fix = "A count has a row of its own, with only Period, From, Item, Counted and perhaps Lot."
        if blank := [name for name in ("From", "Item") if row[name] is None]:
            self._refuse(row, blank[0], f"{blank[0]} is blank.", fix)
        elif more := [name for name in row.typed if name not in ("Period", "From", "Item", "Lot", "Counted")]:
            self._refuse(row, more[0], f"This row has both Counted and {more[0]}.", fix)
        else:
            self._facts.append(
                facts.Counted(row["Period"], row["From"], row["Item"], row["Lot"] or "", value=row["Counted"])
            )

    def _route(self, row: Row, period: int) -> int | None:
        ends = row["From"], row["To"]
        vehicles = {names[2]: at for at, names in enumerate(self.routes) if names[:2] == ends}
        every = range(len(self.problem.items))
        for items in ([self.places.of("item", row["Item"])] if row["Item"] else every, every):
            used = {v: r for v, r in vehicles.items() if any(self._sent((r, item, period)) for item in items)}
            if used and row["Vehicle"] is None:
                vehicles = used
                break
        if (blank := [name for name in ("From", "To") if row[name] is None]) and row["Waybill"]:
            what = f"No waybill has the number {quoted(row['Waybill'])}."
            self._refuse(
                row, "Waybill", what, "Correct it, or fill in From and To. Each stop of a round has its own."
            )
        elif blank:
            self._refuse(row, blank[0], f"{blank[0]} is blank.", "Fill in From and To, or the Waybill.")
        elif row["Vehicle"] is None and len(vehicles) > 1:
            what = f"{row['From']} to {row['To']} is served by {listed(vehicles)}."
            self._refuse(row, "Vehicle", what, "Say which was used.")
        elif (route := vehicles.get(row["Vehicle"] or next(iter(vehicles), ""))) is None:
            by = f" by {row['Vehicle']}" if row["Vehicle"] else ""
            fix = f"Add it there. To keep it out of the new plan, set its Closed from to {self.first + 1}."
            self._refuse(row, "To", f"Routes has no row from {row['From']} to {row['To']}{by}.", fix)
        else:
            return route
        return None

    def _sent(self, at: RouteItemPeriod) -> float:
        """What a blank Dispatched means."""
        is_planned = at[2] < self.problem.periods
        return self._before.dispatched.get(at) or float(self.last.ordered.shipments[at] if is_planned else 0)

    def _of_movement(self, route: int, period: int, row: Row) -> None:
        made = row["Trips made"]
        if made is not None and (other := self._trips.setdefault((route, period), made)) != made:
            what = f"Another row gives {other} trips for this route and period."
            self._refuse(row, "Trips made", what, "Type the trips for all items together, on one row.")
        if PAID in row.typed and (other := self.paid.setdefault((route, period), row)[PAID]) != row[PAID]:
            what = f"Another row gives {words.number(other)} for this route and period."
            self._refuse(row, PAID, what, "Type the cost of all its trips together, on one row.")

    def _whole_load(self, row: Row, route: int, period: int) -> None:
        load = [at for item in range(len(self.problem.items)) if self._sent(at := (route, item, period))]
        if not load:
            what = f"The last plan sends nothing from {row['From']} to {row['To']} in period {period + 1}."
            self._refuse(row, "Period", what, "Check the Period, or name the Item and fill in Dispatched.")
        elif any(at in self._whole_loads for at in load):
            self._refuse(row, "Item", "Another row is about this whole load.", "Give each item its own rows.")
        made, planned = row["Trips made"], max(1, self.last.ordered.trips[route, period])  # or a stop
        for at in load:
            self._whole_loads[at] = [row]
            if row["Dispatched"] is None and made is not None and made < planned:
                share = float(self.last.ordered.shipments[at] * made / planned)
                pack = self.problem.pack[at[1]]
                sent = float(np.floor(share / pack + 1e-9) * pack) if pack else share
                self._whole_loads[at] = [row.changed({"Dispatched": sent})]

    def _shipped(self, at: RouteItemPeriod, rows: list[Row]) -> facts.Shipped:
        typed = [row["Dispatched"] for row in rows if row["Dispatched"] is not None]
        sent, counted = sum(typed) if typed else self._sent(at), sum(row["Received"] or 0 for row in rows)
        if not typed and not sent:
            what = "The last plan has no such shipment, so what left is not known."
            self._refuse(rows[0], "Dispatched", what, "Fill in Dispatched, or check the Period.")
        left, arrivals, due = sent - counted, [], int(self.last.due[at]) + 1
        if left < -1e-9 * sent and at[2] >= self.last.past_periods:
            came, went = words.number(counted), words.number(sent)
            what = f"{came} were received, but only {went} left. Both are taken as typed."
            self.warnings.append(self.table.warning(rows[-1], "Received", what))
        for row in sorted(rows, key=lambda row: row["Dispatched"] is None):
            received = row["Received"]
            if len(typed) == len(rows):  # each row stands alone
                received = row["Dispatched"] if received is None else received
                left = row["Dispatched"] - received
            elif received is None:
                received = max(0.0, left if row["Dispatched"] is None else min(left, row["Dispatched"]))
                left -= received
            is_short = left > 1e-9 * sent and row["Received"] is not None
            if is_short and due > self.first and not row["Arrival period"]:
                fix = "If they are on the road, leave Received blank. If lost, fill in Arrival period."
                self._refuse(row, "Received", f"These goods are not due until period {due}.", fix)
            arrivals.append((row["Arrival period"] or due, received))
        item = self.problem.items[at[1]].name
        return facts.Shipped(at[2] + 1, self.routes[at[0]], item, value=(sent, tuple(arrivals), counted))

    def _reports(self, number: str, item: str, rows: Sequence[Row]) -> Iterator[LogFact]:
        """The waybill's rows replace all that was typed of it before, under whatever period."""
        waybill = self.last.register.by_number[number]
        rows = [row for row in rows if row["Item"]] or rows
        rows = [row for row in rows if row["Dispatched"] != 0] or rows[:1]
        site = rows[0]["To"] * (name_key(rows[0]["To"]) != name_key(waybill.route[1]))
        if len(rows) > 1 and all(row["Dispatched"] for row in rows):  # each row stands alone
            rows = [row.changed({"Received": row.typed.get("Received", row["Dispatched"])}) for row in rows]
        sent = tuple(Part(row["Period"], row["Dispatched"]) for row in rows)
        came = tuple(Part(row["Arrival period"], row["Received"]) for row in rows)
        came = () if set(came) == {(None, None)} else came
        source = ACTUALS, f"{self.table.name}!{rows[0].cell('Period')}"
        yield facts.Dispatched(number, item, Party.USER, sent, *source, site=site)
        yield facts.Received(number, item, Party.USER, came, *source, site=site)

    def _full_lists(self, shipped: dict[RouteItemPeriod, facts.Shipped]) -> Iterator[LogFact]:
        """The periods whose rows are a list of all that left, and not just news of mishaps."""

        def is_as_planned(at: RouteItemPeriod) -> bool:
            return shipped[at].value[1] == ((int(self.last.due[at]) + 1, self._sent(at)),)

        # A row about a period that is on record, or that partners report on, is of its own shipment alone.
        reported = {at[2] for at in self._before.dispatched.keys() - self._before.typed}
        said = [at for at in self._rows if is_as_planned(at) or any(r["Dispatched"] for r in self._rows[at])]
        for period in sorted({at[2] for at in said if at[2] >= self.last.past_periods} - reported):
            named = [at for at in said if at[2] == period]
            planned = np.count_nonzero(self.last.ordered.shipments[:, :, period])
            if len(named) >= _A_FEW * planned or all(map(is_as_planned, named)):
                yield facts.Listed(period + 1, value=True)
            elif facts.Listed(period + 1, value=False) not in self._facts:
                what = (
                    f"Period {period + 1} has rows for only {len(named):,} of its {planned:,} planned "
                    "shipments, so the rest are taken as sent. For a load that did not leave, type 0 under "
                    "Dispatched."
                )
                self.warnings.append(self.table.warning(self._rows[named[0]][0], "Dispatched", what))

    def _trips_made(self, log: Log, shipped: dict[RouteItemPeriod, facts.Shipped]) -> Iterator[LogFact]:
        """Trips that are on record no longer hold once their load has been corrected."""
        changed = {at[::2] for at, fact in shipped.items() if fact.value[0] != self._sent(at)}
        on_record = {(self.places.route(*f.route), f.period - 1) for f in log.standing(facts.TripsMade)}
        for (route, period), made in (dict.fromkeys(changed & on_record) | self._trips).items():
            yield facts.TripsMade(period + 1, self.routes[route], value=made)

    def _left_behind(self, log: Log, shipped: dict[RouteItemPeriod, facts.Shipped]) -> Iterator[Finding]:
        """A row that is cleared stays on record. That is a trap where its Period was only corrected."""
        known, typed = log.standing(facts.Shipped), {fact.key for fact in shipped.values()}
        cleared = {(f.route, f.item, f.value[::2]): f.period for f in known if f.key not in typed}
        for at, fact in shipped.items():
            if fact not in known and (was := cleared.get((fact.route, fact.item, fact.value[::2]))):
                what = f"The same figures for this shipment are on record for period {was}, and both count."
                fix = f"If only the Period was wrong, add a row that says what happened in period {was}."
                yield self.table.warning((self._whole_loads | self._rows)[at][0], "Period", what, fix)
