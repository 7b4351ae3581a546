"""One organisation's part of a plan. It keeps no link to the plan, so no writer can give away more."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from hscp_excel.sheets.map.points import Place


@dataclass(frozen=True)
class Edition:
    """Which plan this is."""

    operation: str
    plan_id: str
    made_at: datetime.datetime
    fingerprint: str
    is_draft: bool
    stamp: str  # the five above, in one line


class Period(NamedTuple):
    number: int
    first_day: datetime.date | None
    last_day: datetime.date | None


class Goods(NamedTuple):
    name: str
    unit: str


class Load(NamedTuple):
    """One item of a movement. None is a figure that the workbook does not give."""

    item: Goods
    quantity: float
    packs: float | None
    pack_size: float | None
    weight_kg: float | None
    volume_m3: float | None


@dataclass(frozen=True)
class Movement:
    """All that goes by one route in one period. Goods already on the road have no waybill or dispatch."""

    waybill: str | None
    origin: Place
    destination: Place
    vehicle: str
    dispatch: Period | None
    arrival: Period
    trips: int | None
    loads: tuple[Load, ...]
    has_hold: bool  # if the vehicle's size is not known, the plan calls any load one trip
    large_packs: tuple[tuple[tuple[Goods, int], ...], ...]  # for each trip that takes any: how many of what

    @property
    def weight_kg(self) -> float | None:
        return total(load.weight_kg for load in self.loads)

    @property
    def volume_m3(self) -> float | None:
        return total(load.volume_m3 for load in self.loads)


class StockLine(NamedTuple):
    item: Goods
    site: Place
    period: Period
    opening: float
    supplied: float
    due: float  # Stock that arrives whatever the plan
    arrived: float
    dispatched: float
    closing: float


class HandOutLine(NamedTuple):
    area: Place
    item: Goods
    period: Period
    opening: float
    due: float
    arrived: float
    handed_out: float
    kept: float


class CoverageLine(NamedTuple):
    area: Place
    item: Goods
    period: Period
    needed: float  # new in this period
    delivered: float
    unmet: float
    share: float


class Outlook(NamedTuple):
    """How one area's need for one item ends, over the periods still to come."""

    area: Place
    item: Goods
    needed: float
    delivered: float
    short: float
    why: str


@dataclass(frozen=True)
class Pack:
    partner: str | None  # None for the coordinator, who has everything
    edition: Edition
    periods: Sequence[Period]  # those still to come
    sites: Sequence[Place]
    movements: Sequence[Movement]
    stock: Sequence[StockLine]
    hand_outs: Sequence[HandOutLine]  # none where areas can only hand out what arrives
    coverage: Sequence[CoverageLine]
    outlooks: Sequence[Outlook]
    costs: Mapping[str, Sequence[float]] | None  # by part, one figure for each of `periods`
    currency: str
    warnings: Sequence[str]

    @property
    def holder(self) -> str:
        return "Coordinator (all partners)" if self.partner is None else self.partner

    @property
    def has_dates(self) -> bool:
        return self.periods[0].first_day is not None

    @property
    def delivered_header(self) -> str:
        """Where areas hold stock, "delivered" would be taken for what the trucks bring."""
        return "Handed out" if self.hand_outs else "Delivered"

    def owns(self, place: Place) -> bool:
        return self.partner in (None, place.partner)

    @cached_property
    def to_dispatch(self) -> list[Movement]:
        return [movement for movement in self.movements if movement.waybill and self.owns(movement.origin)]

    @cached_property
    def to_expect(self) -> list[Movement]:
        arriving = (movement for movement in self.movements if self.owns(movement.destination))
        return sorted(arriving, key=lambda movement: movement.arrival.number)


def total(figures: Iterable[float | None]) -> float | None:
    """Unknown if any part is: a partial weight would pass for the whole."""
    parts = list(figures)
    return None if None in parts else sum(filter(None, parts))
