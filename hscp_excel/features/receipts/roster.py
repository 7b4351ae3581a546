"""The waybills, sites and items that a returned sheet may name, also by the names that they once had."""

from functools import cached_property

from hscp_excel.errors import refusal
from hscp_excel.operation.facts import NO_PLAN, Renamed
from hscp_excel.operation.operation_log import Log
from hscp_excel.operation.snapshots import figures_of
from hscp_excel.plan.identity import axis_names
from hscp_excel.plan.waybill_register import Change, RouteName, Waybill, parse_label
from hscp_excel.problem.cells import Value
from hscp_excel.problem.problem import Floats, Item, Problem, Site
from hscp_excel.reading.text import CellError, as_text, name_key, quoted


class Roster:
    def __init__(self, log: Log, problem: Problem) -> None:
        self.log, self.problem, self.register = log, problem, log.register(log.held)
        self.sites = {name_key(site.name): site for site in problem.sites}
        self.items = {name_key(item.name): item for item in problem.items}
        for renamed in log.standing(Renamed):
            named: dict = {"site": self.sites, "item": self.items}.get(renamed.axis, {})  # type: ignore[type-arg, assignment]
            if name_key(renamed.new) in named:
                named.setdefault(name_key(renamed.old), named[name_key(renamed.new)])
        self._unplanned = [waybill for waybill in self.register.waybills if waybill.changed_in == NO_PLAN]

    def holder(self, code: str) -> str | None:
        """None is the coordinator. Raises InputError if it is of no pack of this operation."""
        partners = {site.partner for site in self.problem.sites} | {
            p for w in self.register.waybills for p in w.partners
        }
        for holder in (*partners - {""}, None):
            if self.register.pack_code(holder) == code:
                return holder
        raise refusal(
            "It is from no pack of this plan, or of the plans that this one re-plans.",
            "It may be of another operation, or from before Solve was last run. Send a new pack.",
        )

    def ends(self, waybill: Waybill, holder: str | None) -> list[bool]:
        """Whether it is the sender's pack, and the receiver's. The coordinator runs unpartnered sites."""
        now = self.register.partners_of(waybill, self.problem)
        return [
            holder in (is_now or None, was or is_now or None)
            for is_now, was in zip(now, waybill.partners, strict=True)
        ]

    def waybill(self, label: Value) -> tuple[Waybill, int]:
        number, revision = parse_label(as_text(label))
        if not (waybill := self.register.by_number.get(number)):
            raise CellError(
                f"{quoted(label)} is no waybill of this plan. "
                "For a load that was not on the plan, leave Waybill empty."
            )
        self.route(*waybill.route[:2])
        return waybill, revision

    def unplanned(self, origin: Value, destination: Value, pack: int) -> Waybill:
        """One for each road and pack, so that both ends speak of the same load and can correct its date."""
        ends = self.site(origin), self.site(destination)
        route = self.route(ends[0].name, ends[1].name)
        if not (known := [w for w in self._unplanned if (w.route[:2], w.period) == (route[:2], pack)]):
            number, partners = f"EXTRA-{len(self._unplanned) + 1}", tuple(end.partner for end in ends)
            arrival = pack + int(self.problem.transit[self._routes.index(route)])
            known = [
                Waybill(
                    number, route, partners, pack, arrival, {}, change=Change.CANCELLED, changed_in=NO_PLAN
                )
            ]
            self._unplanned += known
        return known[0]

    def site(self, name: Value) -> Site:
        if not (site := self.sites.get(name_key(as_text(name)))):
            raise CellError(
                f"{quoted(name)} is not in Sites. Add it there with its route, and bring this file in again."
            )
        return site

    def item(self, name: Value) -> Item:
        if not (item := self.items.get(name_key(as_text(name)))):
            raise CellError(f"{quoted(name)} is not in Items.")
        return item

    def route(self, origin: str, destination: str) -> RouteName:
        for route in self._routes:
            if list(map(name_key, route[:2])) == [name_key(origin), name_key(destination)]:
                return route
        raise CellError(
            f"Routes has no row from {origin} to {destination}. Add it there, and bring this file in again."
        )

    def stock_expected(self, site: Site, item: Item, period: int) -> float:
        """By the plan. It only shows up a count in the wrong unit."""
        at = self.problem.sites.index(site), self.problem.items.index(item)
        return (
            float(self._closing[at][min(period, self.problem.periods) - 1])
            if self._closing is not None
            else 0.0
        )

    @cached_property
    def _closing(self) -> Floats | None:
        return figures_of(self.log.held.snapshot, self.problem).get("closing")

    @cached_property
    def _routes(self) -> list[RouteName]:
        return axis_names(self.problem)["route"]
