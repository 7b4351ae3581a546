"""Every waybill that a plan and the plans before it have issued. All is by name, as inputs may change."""

import hmac
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from hscp_excel.problem.problem import Problem
from hscp_excel.reading.parsing.text import keyed, name_key, tidy, western_digits

RouteName = tuple[str, ...]  # From, To, Vehicle
Cargo = Mapping[str, float]  # by item


class Change(StrEnum):
    NONE = ""
    NEW = "new"
    REVISED = "revised"
    CANCELLED = "cancelled"
    NOT_SENT = "not sent"  # its period passed, and Actuals says that it did not leave


class LotLoad(NamedTuple):
    """A line of a waybill. The texts are as `Lot.names` has them."""

    item: str
    lot: str
    use_by: str
    donor: str
    only_for: str
    quantity: float


@dataclass(frozen=True)
class Waybill:
    """One trip, or one stop of a round. Periods count from 1."""

    number: str
    route: RouteName
    partners: tuple[str, ...]  # of its two ends, in case a site is later deleted
    period: int
    arrival: int
    load: Cargo
    trips: int = 1  # more only for a movement with too many trips to list
    earlier: tuple[Cargo, ...] = ()  # its load before each revision
    change: Change = Change.NONE  # the latest
    changed_in: int = 0  # a position in Register.plans
    on_road: tuple[tuple[int, Cargo], ...] = ()  # it has left: what is still to arrive, by period
    left_in: int = 0  # the period in which Actuals says that this very waybill left
    round: str = ""  # the name of its round, if it is for one stop of a round
    stop: int = 0
    lots: tuple[LotLoad, ...] = ()  # of the items that have any

    @property
    def revision(self) -> int:
        return len(self.earlier)

    @property
    def label(self) -> str:
        return f"{self.number} R{self.revision}" if self.revision else self.number

    @property
    def is_live(self) -> bool:
        return self.change not in (Change.CANCELLED, Change.NOT_SENT)

    def ended(self, how: Change, plan: int) -> "Waybill":
        return replace(self, change=how, changed_in=plan if self.is_live else self.changed_in)


@dataclass(frozen=True)
class Register:
    """A waybill never leaves it, so no number can be given twice."""

    plans: tuple[str, ...]  # the id of the solved plan, and of each re-plan since
    seed: str  # from which each pack's code is made
    waybills: tuple[Waybill, ...]
    # Area, item, period and the last plan's figure, wherever this re-plan hands out another.
    hand_outs_before: tuple[tuple[str, str, int, float], ...] = ()

    @cached_property
    def by_number(self) -> Mapping[str, Waybill]:
        return {waybill.number: waybill for waybill in self.waybills}

    def labelled(self, label: str | None) -> Waybill | None:
        return self.by_number.get(parse_label(label or "")[0])

    def changes(self) -> list[Waybill]:
        """Those that the latest re-plan added, revised or cancelled."""
        return [w for w in self.waybills if w.change and w.changed_in == len(self.plans) - 1]

    def pack_code(self, partner: str | None) -> str:
        """The same through re-plans, and not to be worked out from another pack. None is the coordinator."""
        digest = hmac.digest(self.seed.encode(), (partner or "").encode(errors="replace"), "sha256")
        return f"PK-{digest.hex()[:8].upper()}"

    def partners_of(self, waybill: Waybill, problem: Problem) -> tuple[str, ...]:
        """Its sender and its receiver, as Sites has them now."""
        now = {name_key(site.name): site.partner for site in problem.sites}
        return tuple(now.get(name_key(waybill.route[end]), was) for end, was in enumerate(waybill.partners))


def by_movement(waybills: Iterable[Waybill]) -> dict[tuple[RouteName, int], list[Waybill]]:
    """By their route, as `keyed` gives it, and their period."""
    found = defaultdict(list)
    for waybill in waybills:
        found[keyed(waybill.route), waybill.period].append(waybill)
    return found


def is_typed_whole(typed: float, planned: float) -> bool:
    """Whether a partner has merely dropped the fraction of a large load of loose goods."""
    return 0 < abs(typed - planned) < min(1, 0.01 * planned)


def parse_label(typed: str) -> tuple[str, int]:
    """The number and the revision."""
    text = re.sub("[‐-―]", "-", western_digits(tidy(typed)).upper())
    found = re.fullmatch(r"(.*\d)[ -]*R(?:EV)?\.? ?(\d{1,3})", text)
    return (found[1].replace(" ", ""), int(found[2])) if found else (text.replace(" ", ""), 0)
