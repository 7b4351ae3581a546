"""Splits a plan into packs. This is the one place that decides who may see what."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from hscp_excel.features.export.contents.distributions import distributions_of
from hscp_excel.features.export.contents.pack_changes import changed_hand_outs, changed_waybills
from hscp_excel.features.export.contents.pack_trips import PackTrips, period_of
from hscp_excel.features.export.contents.partner_costs import costs_at
from hscp_excel.features.export.language import Language, marked
from hscp_excel.features.export.language.partner_languages import Languages
from hscp_excel.features.export.pack import (
    CoverageLine,
    Edition,
    HandOutLine,
    Outlook,
    Pack,
    PackItem,
    Period,
    StockLine,
)
from hscp_excel.operation.operation_log import Log
from hscp_excel.plan.identity import plan_id
from hscp_excel.plan.ledger import LOGISTICS, Cost
from hscp_excel.plan.plan import Plan, Shortfall
from hscp_excel.plan.waybill_numbers import register_of
from hscp_excel.plan.waybill_register import LotLoad
from hscp_excel.problem.lots import Lot
from hscp_excel.problem.problem import Flags, Floats, Problem
from hscp_excel.sheets.map.points import Place, places_of

# The plan's own sentences name other partners' stores and roads, and the operation's budget.
_FOR_PARTNERS = {
    "no route": marked("No open route brings it in time."),
    "supply": marked("There is not enough of it."),
    "capacity": marked("A store or a road is at its limit."),
    "fleet": marked("There are too few vehicles."),
    "budget": marked("Funds are limited."),
    "equity": marked("What there is has to be shared fairly."),
    "minimum service": marked("A delivery would be below the smallest allowed."),
}
_CRUMB = 0.0005  # of what is delivered: a smaller shortfall would show as 100.0% met
_ASK = marked("Ask the coordinator.")
_DRAFT = marked("This plan is a DRAFT: it keeps every rule, but a much better one may exist.")
_COSTS = {
    Cost.TRANSPORT: marked("Transport"),
    Cost.SUPPLY: marked("Supply"),
    Cost.HOLDING: marked("Holding"),
    Cost.DELIVERY: marked("Delivery"),
    Cost.FLEET: marked("Fleet"),
}


def partners_of(problem: Problem) -> list[str]:
    return sorted({site.partner for site in problem.sites} - {""})


class Splitter:
    def __init__(self, plan: Plan, languages: Languages | None = None, log: Log | None = None) -> None:
        self.languages, self.register = languages or Languages(), register_of(plan)
        self.plan, self.problem = plan, plan.problem
        self.places = places_of(self.problem)
        self.items = [PackItem(item.name, item.unit) for item in self.problem.items]
        self.periods = [period_of(self.problem, n + 1) for n in range(self.problem.periods)]
        self.edition = Edition(
            self.problem.settings.operation,
            plan_id(plan),
            plan.made_at,
            self.problem.fingerprint,
            plan.is_draft,
            "".join(self.register.plans[-2:-1]),
        )
        trips = PackTrips(plan, self.places, self.languages)
        self.trips, self.uncounted = trips.to_come(), trips.uncounted(log or Log())
        self.distributions = distributions_of(plan, self.places)
        self.changed_waybills = changed_waybills(plan)
        self.changed_hand_outs = changed_hand_outs(plan, self.places)

    def pack_for(self, partner: str | None, with_costs: bool = False) -> Pack:
        """None is the coordinator."""
        own = np.array([partner in (None, place.partner) for place in self.places])
        areas = own & self.problem.is_area
        language = self.languages.of_partners.get(partner or "", self.languages.default)
        trips, uncounted = (
            [trip for trip in every if partner in (None, trip.origin.partner, trip.destination.partner)]
            for every in (self.trips, self.uncounted)
        )
        aboard = {load.item for trip in trips for load in trip.loads}
        return Pack(
            partner,
            self.register.pack_code(partner),
            language,
            self.edition,
            self.periods[self.problem.first_period :],
            [place for place, is_own in zip(self.places, own, strict=True) if is_own],
            [item for item in self.items if item in aboard],
            trips,
            uncounted,
            self._stock(own & ~areas),
            self._hand_outs(areas),
            [each for each in self.distributions if partner in (None, each.area.partner)],
            self._coverage(areas),
            self._outlooks(areas, language, in_full=partner is None),
            self._costs(partner, own) if with_costs or partner is None else None,
            self.problem.settings.currency,
            self._warnings(language, in_full=partner is None),
            [changed for ends, changed in self.changed_waybills if partner in (None, *ends)],
            [changed for changed in self.changed_hand_outs if partner in (None, changed.area.partner)],
            self._lots_held(own),
        )

    def _lots_held(self, own: Flags) -> dict[tuple[str, PackItem], list[LotLoad]]:
        """All that are there at some time in the period, by name. Empty for an item with no named lot."""
        held: dict[tuple[str, PackItem], dict[str, LotLoad]] = defaultdict(dict)
        if not (named := {lot.item for lot in self.problem.lots if lot.name}):
            return {}
        ledger, period = self.plan.by_lot.ledger, self.problem.first_period
        there = (ledger.closing + ledger.dispatches + ledger.issued)[:, :, period] * own[:, None]
        for site, at in np.argwhere(there * ~ledger.problem.uses.is_written_off[:, period]).tolist():
            if (lot := self.problem.all_lots[at]).item in named:
                item = self.items[ledger.problem.uses.item[at]]
                texts = lot.names if lot.name else Lot(lot.item).names
                held[self.places[site].name, item].setdefault(lot.name, LotLoad._make((*texts, 0.0)))
        return {place: list(lots.values()) for place, lots in held.items()}

    def _warnings(self, language: Language, in_full: bool) -> list[str]:
        plan, draft = self.plan, language.say(_DRAFT)
        if in_full:
            return [
                *[language.joined([draft, plan.possible_gain.sentence()], " ")] * plan.is_draft,
                *plan.warnings,
            ]
        old = language.say(
            "This plan was made by an earlier HSCP, and part of it cannot be carried out as it stands."
        )
        doubts = [old] * plan.cannot_be_followed
        doubts += [draft] * plan.is_draft
        return [f"{doubt} {language.say('Ask the coordinator before you act on it.')}" for doubt in doubts]

    def _lines(self, shown: Flags, figures: Floats) -> Iterator[tuple[Place, PackItem, Period, list[float]]]:
        shown = shown & (np.arange(self.problem.periods) >= self.problem.first_period)
        for (site, item, period), row in zip(
            np.argwhere(shown).tolist(), figures[shown].tolist(), strict=True
        ):
            yield self.places[site], self.items[item], self.periods[period], row

    @cached_property
    def _stock_figures(self) -> Floats:
        ledger, drawn = self.plan.ledger, self.plan.decisions.supply
        coming = drawn, self.problem.incoming, ledger.arrivals
        return np.stack([ledger.opening, *coming, ledger.dispatches, ledger.expired, ledger.closing], axis=-1)

    @cached_property
    def _hand_out_figures(self) -> Floats:
        ledger, due = self.plan.ledger, self.problem.incoming
        return np.stack([ledger.opening, due, ledger.arrivals, ledger.issued, ledger.closing], axis=-1)

    @cached_property
    def _coverage_figures(self) -> Floats:
        ledger = self.plan.ledger
        return np.stack([self.problem.need, ledger.delivered, ledger.unmet, ledger.coverage], axis=-1)

    def _stock(self, stores: Flags) -> list[StockLine]:
        shown = self._stock_figures.any(axis=-1) & stores[:, None, None]
        lines = [StockLine(i, site, p, *row) for site, i, p, row in self._lines(shown, self._stock_figures)]
        order = {item: index for index, item in enumerate(self.items)}
        return sorted(lines, key=lambda line: order[line.item])

    def _hand_outs(self, areas: Flags) -> list[HandOutLine]:
        if self.problem.settings.format == 1 and not self.plan.ledger.closing[areas].any():
            return []
        shown = self._hand_out_figures.any(axis=-1) & areas[:, None, None]
        lines = [HandOutLine(a, i, p, *row) for a, i, p, row in self._lines(shown, self._hand_out_figures)]
        order = {place: index for index, place in enumerate(self.places)}
        return sorted(lines, key=lambda line: (order[line.area], line.period.number))

    def _coverage(self, areas: Flags) -> list[CoverageLine]:
        shown = (self.plan.ledger.owed > 0) & areas[:, None, None]
        return [CoverageLine(a, i, p, *row) for a, i, p, row in self._lines(shown, self._coverage_figures)]

    def _outlooks(self, areas: Flags, language: Language, in_full: bool) -> list[Outlook]:
        ledger, first = self.plan.ledger, self.problem.first_period
        # What is still owed, by itself, would show an area that has had its share as getting nothing.
        earlier = ledger.delivered[:, :, :first].sum(axis=2) * self.problem.carries_over
        delivered = earlier + ledger.delivered[:, :, first:].sum(axis=2)
        unmet = ledger.unmet[:, :, first:]
        short = np.where(self.problem.carries_over, unmet[:, :, -1], unmet.sum(axis=2))
        short *= in_full | (short > _CRUMB * delivered)
        why = {
            (cause.area, cause.item): cause.reason if in_full else _why_for_partners(cause, language)
            for cause in self.plan.causes
        }
        outlooks = []
        for site, item in np.argwhere((delivered + short > 0) & areas[:, None]).tolist():
            area, goods = self.places[site], self.items[item]
            got, lacks = float(delivered[site, item]), float(short[site, item])
            reason = why.get((area.name, goods.name), "")
            outlooks.append(Outlook(area, goods, got + lacks, got, lacks, reason, bool(earlier[site, item])))
        return outlooks

    def _costs(self, partner: str | None, own: Flags) -> dict[str, list[float]]:
        everyones = {part: self.plan.ledger.costs[part] for part in (*LOGISTICS, Cost.FLEET)}
        costs = everyones if partner is None else costs_at(self.plan, own)
        return {_COSTS[part]: money[self.problem.first_period :].tolist() for part, money in costs.items()}


def _why_for_partners(shortfall: Shortfall, language: Language) -> str:
    told = [_FOR_PARTNERS[label] for label in shortfall.labels if label in _FOR_PARTNERS]
    return " ".join(map(language.say, told or [_ASK]))
