"""What an area does with the goods that reach it. The ledger and Stress both ask here."""

from typing import NamedTuple

import numpy as np

from hscp_excel.problem.lots import Picks
from hscp_excel.problem.problem import Floats, Problem


class AtAreas(NamedTuple):
    """The first two are by need, and the others by goods."""

    owed: Floats
    handed_out: Floats
    closing: Floats
    given: Floats  # for the need of their own item
    instead: Floats  # for that of the item which they replace
    expired: Floats


def hand_out(
    problem: Problem,
    reaching: Floats,
    planned: Floats | None = None,
    picks: Picks | None = None,
    recounted: Floats | None = None,
    need: Floats | None = None,
) -> AtAreas:
    """Arrays end in [site, item, period]. `reaching` includes the area's own Stock.

    An area hands out what is `planned`, by default all that it can, but never more than it has or owes.
    It keeps the rest, with what is `recounted` at the period's end. `need` stands in for the problem's.
    """
    need, uses = problem.need if need is None else need, problem.uses
    owed, handed_out, closing = need.copy(), np.zeros_like(need), np.zeros_like(need)
    given, instead, expired = (handed_out, *np.broadcast_to(0.0, (2, *need.shape)))
    if not uses.are_plain:
        given, instead, expired = np.zeros((3, *need.shape))
    held, to_date = np.zeros(need.shape[:-1]), np.zeros(need.shape[:-1])
    for period in range(need.shape[-1]):
        due, there = owed[..., period], held + reaching[..., period]
        most = due if planned is None else np.minimum(due, planned[..., period].clip(min=0))
        found = 0 if recounted is None else recounted[..., period]
        if uses.are_plain:
            unmet = without_dust((due - np.minimum(there, most)).clip(min=0), due)
            left = there - due + unmet + found
        else:
            to_date = to_date * problem.carries_over + need[..., period]
            counter = _Counter(problem, period, there, picks)
            met = counter.serve(most)
            if uses.kits:
                met = counter.serve(_in_whole_kits(problem, met, to_date - due, to_date))
            unmet = without_dust((due - met).clip(min=0), due)
            given[..., period] = without_dust(counter.given, there)
            instead[..., period] = without_dust(counter.instead, there)
            expired[..., period] = without_dust(counter.left * uses.is_written_off[:, period], there)
            left = _taken_from_other_lots(problem, counter.left - expired[..., period] + found)
        handed_out[..., period] = due - unmet
        closing[..., period] = held = without_dust(left.clip(min=0), there)
        if period + 1 < need.shape[-1]:
            owed[..., period + 1] += unmet * problem.carries_over
    return AtAreas(owed, handed_out, closing, given, instead, expired)


class _Counter:
    """One period's hand-outs: first the goods that were picked, and then the others in their turn."""

    def __init__(self, problem: Problem, period: int, there: Floats, picks: Picks | None) -> None:
        self.uses, self.period, self.there, self.picks = problem.uses, period, there, picks or Picks()

    def serve(self, most: Floats) -> Floats:
        """Returns how much of each need is met."""
        uses, plain = self.uses, ~self.uses.is_tied
        self.given, self.instead = np.minimum(self.there, most) * plain, np.zeros_like(most)
        self.left, self.wanted = self.there - self.given, most - self.given
        is_there = self.there.reshape(-1, len(plain)).any(axis=0)
        in_turn = uses.in_turn[(is_there & ~plain & uses.is_in_date[:, self.period])[uses.in_turn]].tolist()
        for picked, is_instead in (self.picks.given, False), (self.picks.instead, True):
            if picked is not None:
                # Lots of one kind go out in their turn, whichever of them was picked.
                room = np.zeros_like(most)
                for goods in np.flatnonzero(picked[:, :, self.period].any(axis=0)).tolist():
                    room[..., uses.kind[goods]] += picked[:, goods, self.period]
                for goods in in_turn:
                    room[..., uses.kind[goods]] -= self._give(goods, is_instead, room[..., uses.kind[goods]])
        for goods in in_turn:
            for is_instead in (False, True)[: 1 + int(uses.replaces[goods] >= 0)]:
                self._give(goods, is_instead, np.where(uses.stands_in[:, goods] == is_instead, np.inf, 0))
        return most - self.wanted

    def _give(self, goods: int, is_instead: bool, at_most: Floats) -> Floats:
        uses = self.uses
        need, rate = (uses.replaces[goods], uses.rate[goods]) if is_instead else (uses.item[goods], 1.0)
        units = np.minimum(np.minimum(self.left[..., goods], at_most), self.wanted[..., need] / rate)
        units = units.clip(min=0) * uses.is_allowed[:, goods] * (need >= 0)
        (self.instead if is_instead else self.given)[..., goods] += units
        self.left[..., goods] -= units
        self.wanted[..., need] -= units * rate
        return units


def _in_whole_kits(problem: Problem, met: Floats, met_before: Floats, to_date: Floats) -> Floats:
    """Every part for the same share of its need as the scarcest."""
    met = met.copy()
    for parts in problem.uses.kits:
        whole, before = to_date[..., parts], met_before[..., parts]
        shares = np.divide(before + met[..., parts], whole, out=np.ones_like(whole), where=whole > 0)
        even = (shares.min(axis=-1, keepdims=True) * whole - before).clip(min=0)
        met[..., parts] = np.where(met[..., parts] - even > 1e-9 * whole, even, met[..., parts])
    return met


def _taken_from_other_lots(problem: Problem, left: Floats) -> Floats:
    """What a count finds missing, if not from the goods that it names. To be safe, the latest to expire."""
    uses = problem.uses
    for short in np.flatnonzero((left < 0).reshape(-1, left.shape[-1]).any(axis=0)).tolist():
        for goods in uses.in_turn[uses.item[uses.in_turn] == uses.item[short]][::-1].tolist():
            taken = np.minimum(-left[..., short], left[..., goods]).clip(min=0)
            left[..., goods] -= taken
            left[..., short] += taken
    return left


def without_dust(values: Floats, scale: Floats) -> Floats:
    """Floating-point residue must not count as stock, or as an area still owed something."""
    return np.where(np.abs(values) <= 1e-9 * scale, 0.0, values)
