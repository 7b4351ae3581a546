"""Offers of Supply, and the orders that are placed on them. Days count from 0, the plan's first."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from hscp_excel.problem.axes import Flags, Floats, Ints

if TYPE_CHECKING:
    from hscp_excel.problem.problem import Problem


@dataclass(frozen=True)
class Offer:
    """The rows of Supply for one site and item that have the same price and terms."""

    site: int
    lots: tuple[int, ...]  # [period]: what is drawn then, on the lot axis
    quantity: tuple[float, ...]  # [period]
    price: float
    lead_days: int
    minimum: float
    total: float
    terms: tuple[str, ...]  # as typed, by which an order finds it again


@dataclass(frozen=True)
class Order:
    """One that comes in parts has a record for each. One that never comes has a quantity of 0."""

    site: int
    item: int
    period: int  # in which it comes, and is paid for
    quantity: float
    price: float
    day: int  # by which it is placed
    due: int  # this and the next: the period and the quantity as ordered
    ordered: float
    terms: tuple[str, ...] = ()  # of its offer; none if that is not known
    number: str = ""
    is_reported: bool = False  # on Actuals
    days_in: int = 0  # after the start of its period; only the timetable goes by that

    @property
    def cost(self) -> float:
        return self.quantity * self.price


class Offers:
    """Arrays are [offer, period] unless noted."""

    def __init__(self, problem: "Problem") -> None:
        self.problem, offers, periods = problem, problem.offers, problem.periods
        item_at = {item.name: n for n, item in enumerate(problem.items)}
        item_of_lot = np.array([item_at[lot.item] for lot in problem.all_lots], dtype=np.intp)
        self.lot: Ints = np.array([each.lots for each in offers], dtype=np.intp).reshape(-1, periods)
        self.item: Ints = item_of_lot[self.lot]
        self.quantity: Floats = np.array([each.quantity for each in offers], float).reshape(-1, periods)
        figures = np.array([(o.site, o.lead_days, o.price, o.minimum, o.total) for o in offers], float)
        site, lead_days, self.price, self.minimum, self.total = figures.reshape(-1, 5).T  # [offer]
        self.site: Ints = site.astype(np.intp)
        self.order_day: Ints = problem.days_before[:periods] - lead_days.astype(np.intp)[:, None]

    @cached_property
    def unordered(self) -> Floats:
        """What is offered from now on, less the orders that are placed on it."""
        left = self.quantity * self.problem.is_to_come
        for order in as_ordered(
            order for order in self.problem.placed if order.due >= self.problem.first_period
        ):
            if (offer := self.offer_of(order)) is not None:
                left[offer, order.due : order.due + 1] -= order.ordered
        return left.clip(min=0)

    @cached_property
    def in_time(self) -> Floats:
        """The part of that whose day to order has not passed."""
        return self.unordered * (self.order_day >= self.problem.days_before[self.problem.first_period])

    @cached_property
    def total_left(self) -> Floats:
        """[offer]: of Contract total, after the orders that are placed."""
        left = self.total.copy()
        for order in self.problem.placed if np.isfinite(left).any() else ():
            if (offer := self.offer_of(order)) is not None:
                left[offer] -= order.quantity
        return left.clip(min=0)

    @cached_property
    def least(self) -> Floats:
        """Minimum order, in whole packs."""
        return -self.in_packs(-self.minimum[:, None] * np.ones(self.problem.periods))

    @cached_property
    def most(self) -> Floats:
        """The largest order that can still be placed."""
        return self.up_to(np.minimum(self.in_time, self.total_left[:, None]))

    @property
    def still_to_pay(self) -> float:
        """For the orders that are placed and have not come."""
        return float(self.placed_cost.sum(axis=(0, 1)) @ self.problem.is_to_come)

    def room_beside(self, orders: Floats) -> Floats:
        """What could be added to these orders. What is left of a Contract total goes to the earliest."""
        room = (self.most - orders).clip(min=0)
        if np.isinf(self.total).all():
            return room
        left = (self.total_left - orders.sum(axis=1)).clip(min=0)[:, None]
        room = self.up_to(orders + np.minimum(room, left)) - orders
        return np.diff(np.minimum(room.clip(min=0).cumsum(axis=1), left), axis=1, prepend=0)

    def up_to(self, amounts: Floats) -> Floats:
        """The largest orders that whole packs and Minimum order allow."""
        packed = self.in_packs(amounts)
        return np.where(packed >= self.least * (1 - 1e-9), packed, 0)

    def in_packs(self, amounts: Floats) -> Floats:
        pack = self.problem.pack[self.item]
        packs = np.floor(np.divide(amounts, pack, out=np.zeros_like(amounts), where=pack > 0) + 1e-7)
        return np.where(pack > 0, packs * pack, amounts)

    @cached_property
    def ranks(self) -> list[tuple[Ints, Ints]]:
        """Offers and periods that are in time: each site's cheapest for an item, then its next, and so on."""
        offer, period = np.nonzero(self.in_time)
        taken: dict[tuple[int, ...], int] = {}
        rank = np.zeros(len(offer), dtype=np.intp)
        places = np.column_stack(self.place(offer, period)).tolist()
        for at in np.argsort(self.price[offer], kind="stable").tolist():
            rank[at] = taken[tuple(places[at])] = taken.get(tuple(places[at]), -1) + 1
        return [(offer[rank == n], period[rank == n]) for n in range(rank.max(initial=-1) + 1)]

    @cached_property
    def open_at(self) -> dict[tuple[int, ...], list[int]]:
        """By site, item and period: the offers on which an order can be placed, the cheapest first."""
        found: dict[tuple[int, ...], list[int]] = {}
        for offer, period in self.ranks:
            for at, *place in np.column_stack([offer, *self.place(offer, period)]).tolist():
                if self.most[at, place[-1]]:
                    found.setdefault(tuple(place), []).append(at)
        return found

    @cached_property
    def has_terms(self) -> Flags:
        """[site, item, period]: an offer there has a lead time, a minimum or a total."""
        has_any = (self.order_day[:, 0] < 0) | (self.minimum > 0) | np.isfinite(self.total)
        return self.at_sites(self.quantity * has_any[:, None]) > 0

    @cached_property
    def obtainable(self) -> Floats:
        """[site, item, period]: all Supply, without what its terms put out of reach."""
        within_terms = self.placed + self.at_sites(self.room_beside(np.zeros_like(self.most)))
        return np.where(self.has_terms, within_terms, np.maximum(self.problem.supply, self.placed))

    def place(self, offer: Ints, period: Ints) -> tuple[Ints, Ints, Ints]:
        """Their site, item and period."""
        return self.site[offer], self.item[offer, period], period

    def at_sites(self, amounts: Floats | Flags) -> Floats:
        """[site, item, period]"""
        total, at = np.zeros(self.problem.supply.shape), np.nonzero(amounts)
        np.add.at(total, self.place(*at), amounts[at])
        return total

    @cached_property
    def placed(self) -> Floats:
        """[site, item, period]"""
        return added_up(self.problem, self.problem.placed)

    @cached_property
    def placed_cost(self) -> Floats:
        """[site, item, period]"""
        return added_up(self.problem, self.problem.placed, "cost")

    def offer_of(self, order: Order) -> int | None:
        """Supply may have been edited since, so it is the one of that site and item that differs least."""
        due = min(order.due, self.problem.periods - 1)
        alike = np.flatnonzero((self.site == order.site) & (self.item[:, due] == order.item)).tolist()

        def likeness(at: int) -> tuple[bool, bool, int]:
            terms = self.problem.offers[at].terms
            same = sum(one == other for one, other in zip(terms, order.terms, strict=False))
            return terms == order.terms, bool(self.quantity[at, due]), same

        return max(alike, key=likeness, default=None)

    def wished_by(self, orders: Iterable[Order]) -> Floats:
        """For `Decisions.orders`."""
        wished = np.zeros_like(self.quantity)
        for order in orders:
            if (offer := self.offer_of(order)) is not None:
                wished[offer, order.due : order.due + 1] += order.quantity
        return wished

    def lot_of(self, order: Order) -> int | None:
        offer = self.offer_of(order) if order.terms else None
        return None if offer is None else int(self.lot[offer, min(order.due, self.problem.periods - 1)])


def as_ordered(orders: Iterable[Order]) -> list[Order]:
    """One record for each, without what has been heard of it since."""
    whole = {(o.number, o.site, o.item, o.due): o for o in orders}
    return [
        replace(order, period=order.due, quantity=order.ordered, is_reported=False, days_in=0)
        for order in whole.values()
    ]


def added_up(problem: "Problem", orders: Iterable[Order], figure: str = "quantity") -> Floats:
    """[site, item, period]. What comes after the plan has ended is left out."""
    total = np.zeros(problem.supply.shape)
    for order in orders:
        total[order.site, order.item, order.period : order.period + 1] += getattr(order, figure)
    return total
