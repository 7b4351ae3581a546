"""The waybills, sites and items that a returned sheet may name, also by the names that they once had."""

from functools import cached_property

from hscp_excel.errors import refusal
from hscp_excel.operation.facts import NO_PLAN, Renamed
from hscp_excel.operation.operation_log import Log
from hscp_excel.operation.snapshots import figures_of
from hscp_excel.plan.name_lookup import Positions
from hscp_excel.plan.waybill_register import Change, RouteName, Waybill, parse_label
from hscp_excel.problem.cells import Value
from hscp_excel.problem.problem import Floats, Item, Problem, Site
from hscp_excel.reading.parsing.text import CellError, as_text, name_key, quoted


class Roster:
    def __init__(self, log: Log, problem: Problem) -> None:
        self.log, self.problem, self.register = log, problem, log.register(log.held)
        self._positions = Positions(problem)
        self._new_names = {(each.axis, name_key(each.old)): each.new for each in log.standing(Renamed)}
        self._unplanned = [waybill for waybill in self.register.waybills if waybill.changed_in == NO_PLAN]

    def holder(self, code: str) -> str | None:
        """None is the coordinator. Raises InputError if it is of no pack of this operation."""
        partners = {site.partner for site in self.problem.sites}
        partners |= {partner for waybill in self.register.waybills for partner in waybill.partners}
        for holder in (*partners - {""}, None):
            if self.register.pack_code(holder) == code:
                return holder
        raise refusal(
            "It is from no pack of this plan, or of the plans that this one re-plans.",
            "It may be of another operation, or from before Solve was last run. Send a new pack.",
        )

    def ends(self, waybill: Waybill, holder: str | None) -> list[bool]:
        """Whether it is the sender's pack, and the receiver's. The coordinator runs unpartnered sites."""
        ends = zip(self.register.partners_of(waybill, self.problem), waybill.partners, strict=True)
        return [holder in (now or None, was or now or None) for now, was in ends]

    def waybill(self, label: Value) -> tuple[Waybill, int]:
        number, revision = parse_label(as_text(label))
        if not (waybill := self.register.by_number.get(number)):
            fix = "For a load that was not on the plan, leave Waybill empty."
            raise CellError(f"{quoted(label)} is no waybill of this plan. {fix}")
        self.route(*waybill.route[:2])
        return waybill, revision

    def unplanned(self, origin: Value, destination: Value, pack: int) -> Waybill:
        """One for each road and pack, so that both ends speak of the same load and can correct its date."""
        ends = self.site(origin), self.site(destination)
        route = self.route(ends[0].name, ends[1].name)
        for known in self._unplanned:
            if (known.route[:2], known.period) == (route[:2], pack):
                return known
        number, partners = f"EXTRA-{len(self._unplanned) + 1}", tuple(end.partner for end in ends)
        arrival = pack + int(self.problem.transit[self._positions.route(*route)])
        new = Waybill(number, route, partners, pack, arrival, {})
        self._unplanned.append(new.ended(Change.CANCELLED, NO_PLAN))
        return self._unplanned[-1]

    def position(self, axis: str, name: Value) -> int:
        text = as_text(name)
        at, new = self._positions.of(axis, text), self._new_names.get((axis, name_key(text)))
        return self._positions.of(axis, new) if new and at < 0 else at

    def site(self, name: Value) -> Site:
        if (at := self.position("site", name)) < 0:
            fix = "Add it there with its route, and bring this file in again."
            raise CellError(f"{quoted(name)} is not in Sites. {fix}")
        return self.problem.sites[at]

    def item(self, name: Value) -> Item:
        if (at := self.position("item", name)) < 0:
            raise CellError(f"{quoted(name)} is not in Items.")
        return self.problem.items[at]

    def route(self, origin: str, destination: str) -> RouteName:
        if (at := self._positions.route(origin, destination)) < 0:
            fix = "Add it there, and bring this file in again."
            raise CellError(f"Routes has no row from {origin} to {destination}. {fix}")
        return self._positions.names["route"][at]

    def stock_expected(self, site: Site, item: Item, period: int, lot: str) -> float:
        """By the plan, or 0 for one of several lots. It only shows up a count in the wrong unit."""
        closing = self._closing[self.problem.sites.index(site), self.problem.items.index(item)]
        is_one_of_several = lot and sum(each.item == item.name for each in self.problem.lots) > 1
        return 0.0 if is_one_of_several else float(closing[:period][-1])

    @cached_property
    def _closing(self) -> Floats:
        return figures_of(self.log.held.snapshot, self.problem).get("closing", 0 * self.problem.supply)
