"""One organisation's part of a plan. It keeps no link to the plan, so no writer can give away more."""

import datetime
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, cast

from hscp_excel.features.export.language import ENGLISH, Language
from hscp_excel.plan.timetable.working_days import Moment
from hscp_excel.plan.waybill_register import Change, LotLoad
from hscp_excel.sheets.map.points import Place


@dataclass(frozen=True)
class Edition:
    """Which plan this is."""

    operation: str
    plan_id: str
    made_at: datetime.datetime
    fingerprint: str
    is_draft: bool
    earlier_plan: str  # the id of the plan that this one re-plans, if that is known


class Period(NamedTuple):
    number: int
    first_day: datetime.date | None
    last_day: datetime.date | None


class PackItem(NamedTuple):
    name: str
    unit: str


class Load(NamedTuple):
    """One item of a trip. None is a figure that the workbook does not give."""

    item: PackItem
    quantity: float
    packs: float | None
    pack_size: float | None
    weight_kg: float | None
    volume_m3: float | None
    is_cold: bool = False
    lot: LotLoad | None = None


class Times(NamedTuple):
    """From the timetable."""

    number: int  # of the vehicle; 0 if its type is not counted
    leaves: Moment
    arrives: Moment
    back: Moment
    stays_at: str = ""  # the store that it brings its load to, if it works on from there
    moves_to: str = ""  # the store that it then drives to, empty
    moves_at: Moment | None = None


@dataclass(frozen=True)
class Trip:
    """One vehicle's load, or one stop's on a round.

    Goods on the road have no dispatch, and a waybill only if it is on record.
    """

    waybill: str | None  # with its revision
    origin: Place
    destination: Place
    vehicle: str
    dispatch: Period | None
    arrival: Period
    loads: tuple[Load, ...]
    languages: tuple[Language, ...]  # the sender's and the receiver's
    has_hold: bool = True  # if the vehicle's size is not known, the plan calls any load one trip
    count: int = 1  # more only for a movement with too many trips to list
    revision: int = 0
    issued: tuple[Load, ...] = ()  # on the road: the waybill's whole load, of which some may have come
    over_kg: float = 0.0  # beyond what the vehicle holds
    over_m3: float = 0.0
    round: str = ""
    stop: int = 0
    times: Times | None = None
    by_lot: tuple[Load, ...] = ()  # the waybill's whole load, with a line for each lot; empty if it has none

    @property
    def lines(self) -> tuple[Load, ...]:
        """As on its waybill."""
        return self.by_lot or self.issued or self.loads

    @property
    def is_over(self) -> bool:
        return bool(self.over_kg or self.over_m3)

    @property
    def weight_kg(self) -> float | None:
        return total(load.weight_kg for load in self.loads)

    @property
    def volume_m3(self) -> float | None:
        return total(load.volume_m3 for load in self.loads)


class ChangedWaybill(NamedTuple):
    waybill: str
    change: Change
    origin: str
    destination: str
    period: Period
    figures: tuple[tuple[PackItem, float, float], ...]  # before and now, for each item
    is_latest: bool  # or else an earlier re-plan changed it

    @property
    def has_the_same_load(self) -> bool:
        return all(before == now for _, before, now in self.figures)


class ChangedHandOuts(NamedTuple):
    area: Place
    items: tuple[str, ...]
    periods: tuple[int, ...]


class DistributionLine(NamedTuple):
    """One item of an area's distribution plan. Each list has a figure for each period still to come."""

    item: PackItem
    is_shared: bool  # everyone gets a part, as of food; otherwise some get it whole, as a tent or a treatment
    is_short: list[bool]  # less is handed out than is newly needed
    handed_out: list[float]
    kept: list[float]
    people: list[float]  # in need of it; 0 where that is not known
    reached: list[float]  # if it is not shared: the people for whom the hand-out is enough
    expired: list[float]  # at the period's end
    replaces: str = ""  # the item whose need it meets, if it is a substitute
    worth: float = 1.0  # to that need, for each unit

    def first(self, periods: int) -> "DistributionLine":
        lists = {name: each[:periods] for name, each in self._asdict().items() if isinstance(each, list)}
        return self._replace(**cast("dict[str, Any]", lists))

    def for_household(self, at: int, size: float) -> float:
        """Rounded down to whole units, or to tenths where that would lose over a fifth. 0 if unknown."""
        exact = self.handed_out[at] * size / self.people[at] if self.is_shared and self.people[at] else 0.0
        whole = math.floor(exact + 1e-6)
        return whole if whole >= 0.8 * exact else math.floor(10 * exact + 1e-6) / 10


class Distribution(NamedTuple):
    area: Place
    rations: list[DistributionLine]
    household: float  # its people; 0 where that is not given
    closed: list[float]  # the share of its routes that a closure keeps from delivering


class StockLine(NamedTuple):
    item: PackItem
    site: Place
    period: Period
    opening: float
    supplied: float
    due: float  # Stock that arrives whatever the plan
    arrived: float
    dispatched: float
    expired: float
    closing: float


class HandOutLine(NamedTuple):
    area: Place
    item: PackItem
    period: Period
    opening: float
    due: float
    arrived: float
    handed_out: float
    kept: float


class CoverageLine(NamedTuple):
    area: Place
    item: PackItem
    period: Period
    needed: float  # new in this period
    delivered: float
    unmet: float
    share: float


class Outlook(NamedTuple):
    """How one area's need for one item ends: over the periods to come, or all if it carries over."""

    area: Place
    item: PackItem
    needed: float
    delivered: float
    short: float
    why: str
    counts_the_past: bool


@dataclass(frozen=True)
class Pack:
    partner: str | None  # None for the coordinator, who has everything
    code: str  # on its receipts sheet, to show whose that is
    language: Language
    edition: Edition
    periods: Sequence[Period]  # the next ones, or all that are still to come
    sites: Sequence[Place]
    items: Sequence[PackItem]  # those on its trips, in the order of the Items sheet
    trips: Sequence[Trip]
    uncounted: Sequence[Trip]  # due in earlier periods, and still to be reported on the receipts sheet
    stock: Sequence[StockLine]
    hand_outs: Sequence[HandOutLine]  # none where areas can only hand out what arrives
    distributions: Sequence[Distribution]
    coverage: Sequence[CoverageLine]
    outlooks: Sequence[Outlook]
    costs: Mapping[str, Sequence[float]] | None  # by part, one figure for each of `periods`
    currency: str
    warnings: Sequence[str]
    changed_waybills: Sequence[ChangedWaybill]
    changed_hand_outs: Sequence[ChangedHandOuts]
    lots_held: Mapping[
        tuple[str, PackItem], Sequence[LotLoad]
    ]  # by site and item: those to count in the first period
    later: Sequence[
        tuple[PackItem, float, float, float]
    ] = ()  # after `periods`: to dispatch, expect and hand out

    @property
    def holder(self) -> str:
        return self.language.say("Coordinator (all partners)") if self.partner is None else self.partner

    @cached_property
    def stamp(self) -> str:
        language, edition = self.language, self.edition
        parts = (
            edition.operation,
            language.say("DRAFT") * edition.is_draft,
            language.say("Plan {id}", id=edition.plan_id),
            language.moment(edition.made_at),
            language.say("inputs {fingerprint}", fingerprint=edition.fingerprint),
        )
        return language.joined(parts, language.locale.separator)

    @property
    def footer(self) -> str:
        """A page's footer always runs left to right, so there the stamp does without words."""
        if not self.language.is_right_to_left:
            return self.stamp
        edition, draft = self.edition, self.language.say("DRAFT") * self.edition.is_draft
        time = edition.made_at.isoformat(" ", "minutes")
        return ENGLISH.joined([edition.operation, draft, edition.plan_id, time, edition.fingerprint], " · ")

    def titled(self, title: str) -> str:
        return self.language.say("{label}: {value}", label=title, value=self.holder)

    @property
    def has_dates(self) -> bool:
        return self.periods[0].first_day is not None

    @property
    def delivered_header(self) -> str:
        """Where areas hold stock, "delivered" would be taken for what the trucks bring."""
        return self.language.say("Handed out") if self.hand_outs else self.language.say("Delivered")

    def owns(self, place: Place) -> bool:
        return self.partner in (None, place.partner)

    @cached_property
    def to_dispatch(self) -> list[Trip]:
        return [trip for trip in self.trips if trip.dispatch and self.owns(trip.origin)]

    @cached_property
    def to_expect(self) -> list[Trip]:
        arriving = (trip for trip in self.trips if self.owns(trip.destination))
        return sorted(
            arriving, key=lambda trip: (trip.arrival.number, *([trip.times.arrives] if trip.times else []))
        )

    @cached_property
    def rounds(self) -> dict[str, list[Trip]]:
        """The stops of each round that it sends. A receiver knows only its own stops."""
        stops: dict[str, list[Trip]] = {}
        for trip in sorted((trip for trip in self.to_dispatch if trip.round), key=lambda trip: trip.stop):
            stops.setdefault(trip.round, []).append(trip)
        return stops


def total(figures: Iterable[float | None]) -> float | None:
    """Unknown if any part is: a partial weight would pass for the whole."""
    parts = list(figures)
    return None if None in parts else sum(filter(None, parts))
