"""Eq. 8 and 14: a store sends on only what it holds, draws from Supply or is sent."""

import math
from collections.abc import Iterator

import numpy as np

from hscp_excel.model.formulation import CostPart, Formulation, LinearTerms, times
from hscp_excel.model.network import Network, units
from hscp_excel.model.program import Role
from hscp_excel.plan.asks import Ask
from hscp_excel.plan.causes import Cause
from hscp_excel.plan.pipeline import pipelines
from hscp_excel.problem.grants import OTHER
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.problem.schema.choices import Rules, SiteType
from hscp_excel.problem.schema.quantities import LOT_COLUMNS, STOCK, SUPPLY
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables
from hscp_excel.rules.extra_delivery import ExtraDelivery
from hscp_excel.rules.ideas import NEARLY_FULL, STEP, Edit, Idea, periods_of, round_up
from hscp_excel.rules.order_terms import drawn, out_of_reach
from hscp_excel.rules.rule import Rule
from hscp_excel.rules.usage import Usage, once_for_each_plan
from hscp_excel.words import listed, number

_SOURCES_TRIED = 2


class Supply(Rule):
    cause = Cause.SUPPLY

    def constrain(self, f: Formulation, network: Network) -> None:
        problem, lying, first = f.problem, f.baseline.idle.lying, f.problem.first_period
        is_centre = problem.is_type(SiteType.CENTRE)
        for site, item in np.argwhere(f.baseline.reach.any(axis=2) & ~problem.is_area[:, None]).tolist():
            stores = is_centre[site] or problem.settings.rules is Rules.FIELD
            holding_cost = problem.holding_cost[site, item]
            opening: LinearTerms = []
            for period in range(first, problem.periods):
                place, about = (site, item, period), {"site": site, "item": item, "period": period}
                terms = units(network.leaving.get(place, [])) + units(network.arriving.get(place, []), -1)
                terms += opening + times(-1, drawn(f, network, place))
                if stores:
                    if period < problem.uses.last[item]:
                        closing = network.closing[place] = f.variable(Role.STOCK, **about)
                    else:
                        closing = f.variable(Role.BALANCE, np.inf, "written_off", **about)
                    f.charge(CostPart.LOGISTICS, times(holding_cost, [(closing, 1)]), period, OTHER)
                    terms.append((closing, 1))
                    opening = [(closing, -1)]
                before = lying[site, item, period - 1] if period > first else 0
                f.equal("stock", terms, lying[place] - before, **about)

    def blame(self, extra: ExtraDelivery, spot: int) -> str:
        area = extra.where(spot)[0]
        usage, item = extra.usage, extra.item
        return " ".join(
            [self._too_little(extra, spot), *_out_of_use(usage, area, item), *out_of_reach(usage, item)]
        )

    def _too_little(self, extra: ExtraDelivery, spot: int) -> str:
        problem, (area, period) = extra.usage.problem, extra.where(spot)
        item, last = problem.items[extra.item], problem.periods - 1
        sources, there, needed = _totals(extra.usage, extra.item)
        if not there[last]:
            is_offered = problem.supply[:, extra.item].any()
            return (
                f"No {item.name} can be ordered."
                if is_offered
                else f"No site has any {item.name} in Supply or Stock."
            )
        found = problem.recounted[:, extra.item].sum(axis=0).cumsum()
        is_short_overall = there[last] + found[last] - _lost_by(problem, extra.item, last) < needed[last]
        by = last if item.carry_over or is_short_overall else period
        lost = _lost_by(problem, extra.item, by)
        loss = f" Of what was sent, {number(lost)} went missing or will not arrive in time." * (lost > 0)
        if found[by]:
            loss += f" Stock counts found {number(abs(found[by]))} {'more' if found[by] > 0 else 'less'}."
        if there[by] + found[by] - lost < needed[by]:
            return (
                f"Supply and Stock of {item.name} at {sources} come to {number(there[by])}"
                f"{f' by period {by + 1}' * (by < last)}, and all areas together need "
                f"{number(needed[by])}.{loss}"
            )
        return (
            f"The amount of {item.name} left{' in whole packs' * bool(item.pack_size)} that could reach "
            f"{problem.sites[area].name} by period {by + 1} is too small. The rest, from "
            f"{sources}, is used, comes too late or is out of reach.{loss}"
        )

    def loosen(self, usage: Usage, tables: Tables) -> Iterator[Idea]:
        problem, ledger = usage.problem, usage.ledger
        asks = (
            {each.item: each.ask for each in pipelines(ledger, usage.plan.causes)}
            if problem.follows_format_3
            else {}
        )
        for index, item in enumerate(problem.items):
            suffering = float(ledger.deprivation_at[:, index, problem.first_period :].sum())
            if not suffering:
                continue
            if ask := asks.get(index):
                yield _as_pipeline_asks(problem, tables, index, ask, suffering)
                continue
            unmet = ledger.unmet[:, index, problem.first_period :].sum(axis=0)
            _, there, needed = _totals(usage, index)
            more = min(STEP * (there[-1] or needed[-1]), unmet.max() if item.carry_over else unmet.sum())
            for rank, (row, periods) in enumerate(_used_up_rows(usage, tables, index)[:_SOURCES_TRIED]):
                extra, pack = round_up(more / periods), item.pack_size
                extra = math.ceil(extra / pack - 1e-9) * pack if pack else extra
                when = row.typed.get("Period") or row.typed.get("Arrives")
                named = f" in period {when}" if when else ""
                title = f"More {item.name} at {row['Site']}, +{number(extra)}"
                title += " a period" if periods > 1 else named
                edit = Edit(row.spec.name, row, "Quantity", float(f"{(row['Quantity'] or 0) + extra:.12g}"))
                yield Idea(Cause.SUPPLY, item.name, title, (edit,), suffering / 1000**rank)


def _as_pipeline_asks(problem: Problem, tables: Tables, item: int, ask: Ask, promise: float) -> Idea:
    """As goods that come whatever the plan does, since the money for them is asked for too."""
    key = {"Site": problem.sites[ask.site].name, "Item": problem.items[item].name, "Arrives": ask.period + 1}
    plain = (
        row for row in tables["Stock"] if not any(row[name] for name in LOT_COLUMNS if name in row.typed)
    )
    row = next((row for row in plain if all(row[name] == key[name] for name in key)), Row(STOCK, key))
    title = f"More {key['Item']} at {key['Site']}, +{number(ask.quantity)} in period {key['Arrives']}"
    edit = Edit(STOCK.name, row, "Quantity", float(f"{(row['Quantity'] or 0) + ask.quantity:.12g}"))
    return Idea(Cause.SUPPLY, problem.items[item].name, title, (edit,), promise, is_asked_for=True)


def _out_of_use(usage: Usage, area: int, item: int) -> Iterator[str]:
    """Sentences on the goods that Use by and Only for keep from this area, and on substitutes."""
    ledger = usage.ledger.by_kind
    problem, is_own = ledger.problem, ledger.problem.uses.item == item
    if expired := ledger.expired[:, is_own].sum():
        yield f"Of that, {number(expired)} expire before they can be used."
    is_barred = is_own & ~problem.uses.is_allowed[area]
    if barred := (problem.supply + problem.comes_regardless)[:, is_barred].sum():
        yield f"Only for keeps {number(barred)} of it for other areas."
    if others := [each.name for each in usage.problem.items if each.replaces == problem.items[item].name]:
        used = ledger.met_by_substitutes[:, item].sum()
        yield f"{listed(others)} can stand in for it, and meets {number(used)} of all areas' need."


@once_for_each_plan
def _totals(usage: Usage, item: int) -> tuple[str, Floats, Floats]:
    """The main sources by name; and by each period, all that there has been and all that has been needed."""
    problem = usage.problem
    goods = (problem.comes_regardless + problem.on_offer.obtainable)[:, item]
    amounts = goods.sum(axis=1)
    names = [problem.sites[site].name for site in np.argsort(-amounts, kind="stable") if amounts[site]]
    return listed(names, most=3), goods.sum(axis=0).cumsum(), problem.need[:, item].sum(axis=0).cumsum()


def _lost_by(problem: Problem, item: int, period: int) -> float:
    """In a re-plan, what has left by then and never arrives."""
    if problem.past is None:
        return 0.0
    sent = problem.past.shipments[:, item, : period + 1].sum(axis=1)
    lost = sent - problem.past.receipts[:, item].sum(axis=1)
    return float(lost[lost > 1e-6 * sent].sum())


def _used_up_rows(usage: Usage, tables: Tables, item: int) -> list[tuple[Row, int]]:
    """Rows of Supply and Stock, one a site, earliest and largest first, with their number of periods."""
    problem, name = usage.problem, usage.problem.items[item].name
    site_at = {site.name: index for index, site in enumerate(problem.sites)}
    rows = [row for sheet in ("Supply", "Stock") for row in tables[sheet] if row["Item"] == name]
    rows = [row for row in rows if not problem.is_area[site_at[row["Site"]]]]
    if not rows:
        outlets = np.bincount(problem.origin, minlength=len(problem.sites))
        busiest = int(np.argmax(outlets + outlets.max() * problem.is_type(SiteType.GOVERNMENT)))
        offer = Row(SUPPLY, {"Site": problem.sites[busiest].name, "Item": name})
        return [(offer, problem.periods - problem.first_period)]
    found = []
    for row in rows:
        site = site_at[row["Site"]]
        if row.spec.name == SUPPLY.name:
            periods = periods_of(row, tables, problem)
            left = usage.undrawn[site, item, periods].min(initial=np.inf)
        else:
            arrives = max(0, (row["Arrives"] or 1) - 1)
            periods = [arrives] if problem.first_period <= arrives < problem.periods else []
            left = usage.ledger.closing[site, item, arrives:].min(initial=np.inf)
        if periods and left <= max(problem.pack[item] * (1 - 1e-6), (1 - NEARLY_FULL) * row["Quantity"]):
            found.append((periods[0], -row["Quantity"] * len(periods), row, len(periods)))
    by_site: dict[str, tuple[Row, int]] = {}
    for _, _, row, how_many in sorted(found, key=lambda entry: entry[:2]):
        by_site.setdefault(row["Site"], (row, how_many))
    return list(by_site.values())
