"""The kinds of fact in a log. Periods count from 1, and sites, items and vehicles go by today's names.

A log is saved with its kinds' and fields' names, so both are only ever added to. A new field needs a default.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from operator import attrgetter
from typing import Any, ClassVar, NamedTuple

from hscp_excel.plan.waybill_register import RouteName, Waybill

ACTUALS = "Actuals"  # the source of what the user typed; a receipts file's is a digest of its contents
NO_PLAN = -1


class Party(StrEnum):
    """Whose word a report is."""

    USER = "row on Actuals"
    SENDER = "sender"
    RECEIVER = "receiver"
    COORDINATOR = "coordinator"  # of an end that a partner runs


class Part(NamedTuple):
    """Of a load. None is what was not said."""

    period: int | None
    quantity: float | None


@dataclass(frozen=True)
class LogFact:
    about: ClassVar[tuple[str, ...]] = ()  # the fields that name its subject, if not all but its value

    @property
    def key(self) -> tuple[Any, ...]:
        """A later fact with the same key supersedes this one."""
        names = self.about or [name for name in vars(self) if name != "value"]
        return type(self), *(attrgetter(name)(self) for name in names)


@dataclass(frozen=True)
class Planned(LogFact):
    about = ("number",)
    number: int
    plan_id: str
    follows: int  # the number of the plan that it re-plans
    seed: str  # of the pack codes
    snapshot: Mapping[str, Any] = field(default_factory=dict, compare=False)  # emptied once it is superseded


@dataclass(frozen=True)
class Issued(LogFact):
    """A waybill as this plan issued, revised or cancelled it. One that no plan ordered has NO_PLAN."""

    about = ("plan", "waybill.number")
    plan: int
    waybill: Waybill


@dataclass(frozen=True)
class Approved(LogFact):
    plan: int


@dataclass(frozen=True)
class Heard(LogFact):
    """A receipts file. Of two from the same pack, the one that was first heard later is the later word."""

    source: str


@dataclass(frozen=True)
class Report(LogFact):
    """What one source says of one line of a waybill."""

    about = ("waybill", "item", "source")
    waybill: str
    item: str
    party: Party
    parts: tuple[Part, ...]
    source: str
    where: str = field(default="", compare=False)  # the file and its cell
    pack: int = 1  # the first period of the pack: a later pack's sheet is the later word
    planned: float | None = None  # on the sheet, if that was of an earlier revision
    site: str = ""  # where the load went, if not where the waybill says
    is_implied: bool = False  # its quantity was not typed: the partner only said that nothing else differed
    lots: tuple[tuple[str, float], ...] = ()  # its whole quantity by the lots' names, if the sheet had them

    @property
    def quantity(self) -> float | None:
        said = [part.quantity for part in self.parts if part.quantity is not None]
        return sum(said) if said else None

    @property
    def period(self) -> int | None:
        return max((part.period for part in self.parts if part.period), default=None)


class Dispatched(Report):
    pass


class Received(Report):
    pass


@dataclass(frozen=True)
class OfPeriod(LogFact):
    period: int
    value: Any = field(kw_only=True)
    source: str = field(default=ACTUALS, kw_only=True)


@dataclass(frozen=True)
class Shipped(OfPeriod):
    """Whatever its waybills say. The value is what left, each (period, quantity) that arrives, and how
    much of that was counted."""

    route: RouteName
    item: str


@dataclass(frozen=True)
class TripsMade(OfPeriod):
    """A value of None takes back an earlier figure."""

    route: RouteName


@dataclass(frozen=True)
class Counted(OfPeriod):
    """Stock at the period's end."""

    site: str
    item: str
    lot: str = ""  # blank for all of the item


@dataclass(frozen=True)
class Served(OfPeriod):
    """People."""

    site: str


@dataclass(frozen=True)
class Supplied(LogFact):
    """What came of an order, or will. The value has each part's period, quantity and days into the period."""

    order: str
    value: tuple[tuple[int | None, float | None, int], ...]


class Listed(OfPeriod):
    """True if nothing moved but what is reported, and False if the rest went as planned."""


@dataclass(frozen=True)
class Renamed(LogFact):
    """Partners' sheets may still have the old name."""

    axis: str  # site, item or vehicle
    old: str
    new: str


@dataclass(frozen=True)
class Told(LogFact):
    """A point to follow up that the user has been warned of."""

    digest: str
