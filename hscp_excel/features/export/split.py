"""Splits a plan into packs. This is the one place that decides who may see what."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from hscp_excel.features.export.pack import (
    CoverageLine,
    Edition,
    Goods,
    HandOutLine,
    Outlook,
    Pack,
    Period,
    StockLine,
)
from hscp_excel.features.export.pack_movements import movements_of, periods_of
from hscp_excel.features.export.partner_costs import costs_at
from hscp_excel.plan.ledger import LOGISTICS, Cost
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Flags, Floats, Problem
from hscp_excel.sheets.map.points import Place, places_of
from hscp_excel.sheets.results.identity import plan_id, stamp
from hscp_excel.sheets.saved_plan import CANNOT_BE_FOLLOWED

# The plan's own sentences name other partners' stores and roads, and the operation's budget.
_FOR_PARTNERS = {
    "no route": "No open route brings it in time.",
    "supply": "There is not enough of it.",
    "capacity": "A store or a road is at its limit.",
    "fleet": "There are too few vehicles.",
    "budget": "Funds are limited.",
    "equity": "What there is has to be shared fairly.",
    "minimum service": "A delivery would be below the smallest allowed.",
}
_ASK = "Ask the coordinator."
_DRAFT = "This plan is a DRAFT: it keeps every rule, but a much better one may exist."


def partners_of(problem: Problem) -> list[str]:
    return sorted({site.partner for site in problem.sites} - {""})


class Splitter:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.problem = plan, plan.problem
        self.places = places_of(self.problem)
        self.items = [Goods(item.name, item.unit) for item in self.problem.items]
        self.periods = periods_of(self.problem)
        self.edition = Edition(
            self.problem.settings.operation,
            plan_id(plan),
            plan.made_at,
            self.problem.fingerprint,
            plan.is_draft,
            stamp(plan),
        )
        self.movements = movements_of(plan, self.edition.plan_id, self.places)

    def pack_for(self, partner: str | None, with_costs: bool = False) -> Pack:
        """None is the coordinator."""
        own = np.array([partner in (None, place.partner) for place in self.places])
        areas = own & self.problem.is_area
        return Pack(
            partner,
            self.edition,
            self.periods[self.problem.first_period :],
            [place for place, is_own in zip(self.places, own, strict=True) if is_own],
            [m for m in self.movements if partner in (None, m.origin.partner, m.destination.partner)],
            self._stock(own & ~areas),
            self._hand_outs(areas),
            self._coverage(areas),
            self._outlooks(areas, in_full=partner is None),
            self._costs(partner, own) if with_costs or partner is None else None,
            self.problem.settings.currency,
            self._warnings(in_full=partner is None),
        )

    def _warnings(self, in_full: bool) -> list[str]:
        plan = self.plan
        if in_full:
            return [*[f"{_DRAFT} {plan.possible_gain.sentence()}"] * plan.is_draft, *plan.warnings]
        doubts = [CANNOT_BE_FOLLOWED for warning in plan.warnings if warning.startswith(CANNOT_BE_FOLLOWED)]
        doubts += [_DRAFT] * plan.is_draft
        return [f"{doubt} Ask the coordinator before you act on it." for doubt in doubts]

    def _lines(self, shown: Flags, figures: Floats) -> Iterator[tuple[Place, Goods, Period, list[float]]]:
        shown = shown & (np.arange(self.problem.periods) >= self.problem.first_period)
        for (site, item, period), row in zip(
            np.argwhere(shown).tolist(), figures[shown].tolist(), strict=True
        ):
            yield self.places[site], self.items[item], self.periods[period], row

    @cached_property
    def _stock_figures(self) -> Floats:
        ledger, drawn = self.plan.ledger, self.plan.decisions.supply
        coming = drawn, self.problem.incoming, ledger.arrivals
        return np.stack([ledger.opening, *coming, ledger.dispatches, ledger.closing], axis=-1)

    @cached_property
    def _hand_out_figures(self) -> Floats:
        ledger, due = self.plan.ledger, self.problem.incoming
        return np.stack([ledger.opening, due, ledger.arrivals, ledger.delivered, ledger.closing], axis=-1)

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

    def _outlooks(self, areas: Flags, in_full: bool) -> list[Outlook]:
        ledger, first = self.plan.ledger, self.problem.first_period
        delivered = ledger.delivered[:, :, first:].sum(axis=2)
        unmet = ledger.unmet[:, :, first:]
        short = np.where(self.problem.carries_over, unmet[:, :, -1], unmet.sum(axis=2))
        why = {
            (cause.area, cause.item): cause.reason if in_full else _FOR_PARTNERS.get(cause.cause, _ASK)
            for cause in self.plan.causes
        }
        outlooks = []
        for site, item in np.argwhere((delivered + short > 0) & areas[:, None]).tolist():
            area, goods = self.places[site], self.items[item]
            got, lacks = float(delivered[site, item]), float(short[site, item])
            outlooks.append(
                Outlook(area, goods, got + lacks, got, lacks, why.get((area.name, goods.name), ""))
            )
        return outlooks

    def _costs(self, partner: str | None, own: Flags) -> dict[str, list[float]]:
        everyones = {part: self.plan.ledger.costs[part] for part in (*LOGISTICS, Cost.FLEET)}
        costs = everyones if partner is None else costs_at(self.plan, own)
        return {str(part): money[self.problem.first_period :].tolist() for part, money in costs.items()}
