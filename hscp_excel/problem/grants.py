"""Grants, and the costs that each may pay.

The `kind` axis of costs has each item's purchase, then transport, and then all else.
"""

import datetime
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hscp_excel.problem.axes import Flags
from hscp_excel.problem.lots import NEVER

if TYPE_CHECKING:
    from hscp_excel.problem.problem import Problem

TRANSPORT, OTHER = -2, -1  # their positions
WORDS = "transport", "other"  # and their names under Pays for
MOST_SETS = 1000  # each is a constraint


@dataclass(frozen=True)
class Grant:
    name: str
    amount: float
    first: int = 0  # the periods in which it is open, counted from 0
    last: int = NEVER
    until: datetime.date | None = None  # its last day, if it has one and the plan has dates
    pays_for: frozenset[str] | None = None  # names of kinds; None for all


class Payment(NamedTuple):
    grant: str
    period: int
    kind: str
    amount: float


def kind_names(problem: "Problem") -> list[str]:
    """[kind]"""
    return [*(lot.item for lot in problem.uses.lots), *WORDS]


def may_pay(problem: "Problem") -> Flags:
    """[grant, kind, period]"""
    kinds, period = kind_names(problem), np.arange(problem.periods)
    allowed = np.zeros((len(problem.grants), len(kinds), problem.periods), dtype=bool)
    for at, grant in enumerate(problem.grants):
        is_for = [grant.pays_for is None or kind in grant.pays_for for kind in kinds]
        allowed[at] = np.outer(is_for, (grant.first <= period) & (period <= grant.last))
    return allowed


def sharing_sets(allowed: Flags) -> list[tuple[int, ...]]:
    """The sets of grants that could run out together. It stops once there are over MOST_SETS.

    All costs can be paid exactly if, for each set, those that no other grant may pay are within its amounts
    (Hall's theorem). It is enough to take sets that are linked by costs which they share.
    """
    payers = {frozenset(np.flatnonzero(cost).tolist()) for cost in allowed.reshape(len(allowed), -1).T}
    found = newest = payers - {frozenset()}
    while newest and len(found) <= MOST_SETS:
        newest = {one | other for one in newest for other in payers if one & other} - found
        found = found | newest
    return sorted(tuple(sorted(each)) for each in found)
