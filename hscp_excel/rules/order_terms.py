"""An order is placed in time, is nothing or at least Minimum order, and stays within Contract total."""

from collections.abc import Iterator

import numpy as np

from hscp_excel import words
from hscp_excel.model.formulation import CostPart, Formulation, LinearTerms, times
from hscp_excel.model.network import Network, SiteItemPeriod
from hscp_excel.model.program import Role
from hscp_excel.plan.causes import Cause
from hscp_excel.problem.problem import Flags, Floats
from hscp_excel.problem.reach import reach_from
from hscp_excel.reading.assembly.offer_rows import terms_of
from hscp_excel.reading.records.tables import Tables
from hscp_excel.rules.extra_delivery import ExtraDelivery
from hscp_excel.rules.ideas import Edit, Idea, raise_limit
from hscp_excel.rules.rule import Rule
from hscp_excel.rules.usage import Usage, once_for_each_plan


def drawn(f: Formulation, network: Network, place: SiteItemPeriod) -> LinearTerms:
    """Makes the orders that bring an item to a site in a period, and returns the units that they bring."""
    offers, (site, item, period) = f.problem.on_offer, place
    pack, brought = f.problem.items[item].pack_size, LinearTerms()
    for offer in offers.open_at.get(place, ()):
        about = {"site": site, "item": item, "period": period, "offer": offer}
        most, least = offers.most[offer, period], offers.least[offer, period]
        order = [(f.variable(Role.DRAW, round(most / pack) if pack else most, **about), pack or 1.0)]
        f.charge(CostPart.LOGISTICS, times(offers.price[offer], order), period, item)
        if least > (pack or 0):
            is_placed = f.variable(Role.SERVED, 1, "ordered", **about)
            f.at_most("order", [*order, (is_placed, -most)], 0, **about)
            f.at_least("minimum_order", [*order, (is_placed, -least)], 0, **about)
        network.orders.setdefault(offer, []).extend(order)
        brought += order
    return brought


class OrderTerms(Rule):
    cause = Cause.LEAD_TIME

    def constrain(self, f: Formulation, network: Network) -> None:
        offers = f.problem.on_offer
        for offer, orders in network.orders.items():
            about = {"site": int(offers.site[offer]), "item": int(offers.item[offer, 0])}
            f.at_most("contract_total", orders, offers.total_left[offer], **about)

    def blame(self, extra: ExtraDelivery, spot: int) -> str:
        problem, (area, period) = extra.usage.problem, extra.where(spot)
        late = np.flatnonzero(_too_late(extra.usage, extra.item).any(axis=1)).tolist()
        quickest = min((problem.offers[offer] for offer in late), key=lambda offer: offer.lead_days)
        by = problem.periods if problem.carries_over[extra.item] else period + 1
        return (
            f"{problem.sites[quickest.site].name} needs {words.count(quickest.lead_days, 'day')} to supply "
            f"{problem.items[extra.item].name}, so no new order can reach {problem.sites[area].name} by "
            f"period {by}. Borrow the goods, or ask the supplier for a shorter lead time."
        )

    def loosen(self, usage: Usage, tables: Tables) -> Iterator[Idea]:
        problem, offers = usage.problem, usage.problem.on_offer
        orders, days = usage.ledger.orders, problem.settings.period_length_days
        suffering = usage.ledger.deprivation_at[:, :, problem.first_period :].sum(axis=(0, 2))
        rows = {(row["Site"], row["Item"], terms_of(row)): row for row in reversed(tables["Supply"].rows)}
        for at, offer in enumerate(problem.offers):
            item = int(offers.item[at, 0])
            site, name = problem.sites[offer.site].name, problem.items[item].name
            if not (suffering[item] and (row := rows.get((site, name, offer.terms)))):
                continue
            promise, of = float(suffering[item]), f"{name} at {site}"
            if _too_late(usage, item)[at].any():
                edit = Edit("Supply", row, "Lead time days", (offer.lead_days - 1) // days * days)
                title = f"Cut the lead time of {of} to {words.count(edit.after or 0, 'day')}"
                yield Idea(Cause.LEAD_TIME, f"Lead time of {name}", title, (edit,), promise)
            if _is_used_up(usage)[at]:
                yield from raise_limit(
                    Cause.SUPPLY, f"Contract total for {of}", row, "Contract total", promise
                )
            if offer.minimum and not orders[at].any():
                edit = Edit("Supply", row, "Minimum order", None)
                title = f"Lift the Minimum order for {of}"
                yield Idea(Cause.SUPPLY, f"Minimum order of {name}", title, (edit,), promise / 1000)


def out_of_reach(usage: Usage, item: int) -> Iterator[str]:
    """Sentences on the Supply that its terms put out of reach."""
    problem, offers = usage.problem, usage.problem.on_offer
    is_own = offers.item[:, 0] == item
    if late := _too_late(usage, item).sum():
        yield f"A further {words.number(late)} is on offer, but its lead time makes it too late to order."
    for offer in np.flatnonzero(is_own & _is_used_up(usage)).tolist():
        total, site = words.number(offers.total[offer]), problem.sites[offers.site[offer]].name
        left = round(offers.total_left[offer] - usage.ledger.orders[offer].sum(), 6)
        rest = f"has only {words.number(left)} left, too little for an order" if left > 0 else "is used up"
        yield f"The Contract total of {total} at {site} {rest}."
    for offer in np.flatnonzero(
        is_own & (offers.in_packs(offers.in_time) < offers.least).all(axis=1)
    ).tolist():
        if offers.in_time[offer].any():
            yield f"{problem.sites[offers.site[offer]].name} offers less than its Minimum order."


@once_for_each_plan
def waits_for_an_order(usage: Usage) -> Flags:
    """[site, item, period]: an order could be there by then, but for its lead time."""
    problem, offers = usage.problem, usage.problem.on_offer
    offered = offers.unordered
    if (offered == offers.in_time).all():
        return np.zeros(problem.need.shape, dtype=bool)
    at_once, in_time = (
        np.logical_or.accumulate(reach_from(problem, offers.at_sites(each) > 0), axis=2)
        for each in (offered, offers.in_time)
    )
    waits = at_once & ~in_time
    return np.where(problem.carries_over[:, None], waits[:, :, -1:], waits)


def _too_late(usage: Usage, item: int) -> Floats:
    """[offer, period]"""
    offers = usage.problem.on_offer
    return (offers.unordered - offers.in_time) * (offers.item == item)


@once_for_each_plan
def _is_used_up(usage: Usage) -> Flags:
    """[offer]: more is offered, but its Contract total has no room for another order."""
    offers, orders = usage.problem.on_offer, usage.ledger.orders
    has_more = (offers.up_to(offers.in_time) > orders * (1 + 1e-6)).any(axis=1)
    return has_more & (offers.room_beside(orders).sum(axis=1) <= 1e-6 * offers.quantity.sum(axis=1))
