"""Eq. 22, the only part of the published model that is not linear.

It says that every area's share of what it is owed lies in [floor, floor + tolerance], for one floor an item
and period. Letting the floor range over intervals gives a relaxation; a single point gives true plans.
"""

from collections import defaultdict

import numpy as np

from hscp_excel.model.formulation import Formulation, LinearTerms, Variable, times
from hscp_excel.model.network import Network, SiteItemPeriod, units
from hscp_excel.model.program import Role
from hscp_excel.plan.audit import TOLERANCE
from hscp_excel.plan.ledger import Ledger
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.problem.schema.choices import SiteType

Unmet = dict[SiteItemPeriod, Variable]
Interval = tuple[float, float]
Bands = dict[tuple[int, int], list[Interval]]  # by item and period; a floor of 0 is always allowed as well


def is_all_or_none(problem: Problem, period: int) -> bool:
    """A served area is then too far ahead of an unserved one."""
    return bool(problem.minimum_service[period] > problem.settings.equity_tolerance)


def owed(problem: Problem, unmet: Unmet, place: SiteItemPeriod) -> tuple[LinearTerms, float]:
    """What is carried over, and the new need."""
    site, item, period = place
    before = unmet.get((site, item, period - 1)) if problem.items[item].carry_over else None
    return ([] if before is None else [(before, 1.0)]), float(problem.need[place])


def _floor_range(problem: Problem, period: int) -> Interval:
    least, highest = float(problem.minimum_service[period]), 1 - problem.settings.equity_tolerance
    return (least, max(least, highest)) if is_all_or_none(problem, period) else (min(least, highest), highest)


def widest_bands(problem: Problem) -> Bands:
    if problem.settings.equity_tolerance >= 1:
        return {}
    return {
        (item, period): [_floor_range(problem, period)]
        for item, period in np.argwhere(problem.need_to_date.any(axis=0)).tolist()
    }


def costly_bands(problem: Problem) -> Bands:
    """Those worth their rows while the schedule is open. With equal priorities, equity costs little."""
    if len({site.priority for site in problem.sites if site.type is SiteType.AREA}) == 1:
        return {}
    return {key: bands for key, bands in widest_bands(problem).items() if bands[0][0] < bands[0][1]}


def bands_around(ledger: Ledger, width: float) -> Bands:
    """Floors within `width` of the one that suits these deliveries best."""
    problem, bands = ledger.problem, {}
    for item, period in widest_bands(problem):
        lowest, highest = _floor_range(problem, period)
        floor = float(np.clip(_best_floor(ledger, item, period), lowest, highest))
        bands[item, period] = [(max(lowest, floor - width), min(highest, floor + width))]
    return bands


def split_where_broken(bands: Bands, ledger: Ledger) -> Bands:
    """The same floors in more intervals, so that none of them allows these deliveries' unfair shares."""
    tolerance, finer = ledger.problem.settings.equity_tolerance, {}
    for (item, period), intervals in bands.items():
        shares, _ = _shares(ledger, item, period)
        if len(shares) and np.ptp(shares) > tolerance + TOLERANCE:
            cut = float(shares.min() + shares.max() - tolerance) / 2
            intervals = [
                piece
                for low, high in intervals
                for piece in ([(low, cut), (cut, high)] if low < cut < high else [(low, high)])
            ]
        finer[item, period] = intervals
    return finer


def _shares(ledger: Ledger, item: int, period: int) -> tuple[Floats, Floats]:
    due = ledger.owed[:, item, period]
    return ledger.delivered[due > 0, item, period] / due[due > 0], due[due > 0]


def _best_floor(ledger: Ledger, item: int, period: int) -> float:
    """The floor at which lifting the low shares takes just what lowering the high ones frees."""
    shares, due = _shares(ledger, item, period)
    tolerance = ledger.problem.settings.equity_tolerance
    if not len(shares):
        return 1.0
    low, high = sorted((shares.min(), shares.max() - tolerance))
    for _ in range(40):
        floor = (low + high) / 2
        too_high = (shares.clip(floor, floor + tolerance) - shares) @ due > 0
        low, high = (low, floor) if too_high else (floor, high)
    return float(low if np.ptp(shares) > tolerance else (shares.min() + shares.max() - tolerance) / 2)


def add_equity(
    f: Formulation, network: Network, unmet: Unmet, all_served: dict[tuple[int, int], Variable], bands: Bands
) -> None:
    problem, places = f.problem, defaultdict(list)
    for place in unmet:
        places[place[1:]].append(place)
    for (item, period), intervals in bands.items():
        switch = all_served.get((item, period))
        if switch is not None and len(intervals) == 1:
            chosen = [switch]
        else:
            chosen = [f.variable(Role.CHOICE, 1, item=item, period=period) for _ in intervals]
            one_of = [(choice, 1.0) for choice in chosen]
            if switch is None:
                f.at_most("equity_interval", one_of, 1)
            else:
                f.equal("equity_interval", [*one_of, (switch, -1)], 0)
        # How far the floor lies above the chosen interval's low end.
        rise = f.variable(Role.BALANCE, item=item, period=period)
        widths = [(choice, high - low) for choice, (low, high) in zip(chosen, intervals, strict=True)]
        f.at_most("equity_interval", [(rise, 1), *times(-1, widths)], 0)
        room_at_zero = problem.settings.equity_tolerance * (switch is None)
        for place in places[item, period]:
            _add_band(
                f, units(network.arriving.get(place, [])), place, unmet, intervals, chosen, rise, room_at_zero
            )


def _add_band(
    f: Formulation,
    delivered: LinearTerms,
    place: SiteItemPeriod,
    unmet: Unmet,
    intervals: list[Interval],
    chosen: list[Variable],
    rise: Variable,
    room_at_zero: float,
) -> None:
    """floor x owed <= delivered <= (floor + tolerance) x owed, by McCormick's envelopes in each interval."""
    tolerance = f.problem.settings.equity_tolerance
    carried, least = owed(f.problem, unmet, place)
    most = float(f.problem.need_to_date[place])
    # What is owed goes whole to the chosen interval, or else to the floor of 0.
    at_zero, *parts = [f.variable(Role.BALANCE, most) for _ in range(len(intervals) + 1)]
    f.equal("equity_owed", [(at_zero, 1), *((part, 1.0) for part in parts), *times(-1, carried)], least)
    f.at_most("equity_owed", [(at_zero, 1), *((choice, most) for choice in chosen)], most)
    f.at_least("equity_owed", [(at_zero, 1), *((choice, least) for choice in chosen)], least)
    for part, choice in zip(parts, chosen, strict=True):
        f.at_most("equity_owed", [(part, 1), (choice, -most)], 0)
        f.at_least("equity_owed", [(part, 1), (choice, -least)], 0)

    def above_product(corner: float, from_high: bool, margin: float) -> LinearTerms:
        """delivered - (floor + margin) x owed, linearised at one end of the interval and of what is owed."""
        terms = [*delivered, (rise, -corner)]
        for (low, high), part, choice in zip(intervals, parts, chosen, strict=True):
            terms.append((part, -(high if from_high else low) - margin))
            terms += times(from_high * corner * (high - low), [(choice, 1)])
        return terms

    is_point = all(low == high for low, high in intervals)
    for corner, from_high in [(least, False)] + [(most, True)] * (not is_point):
        f.at_least("equity", above_product(corner, from_high, 0), 0)
        f.at_most("equity", [*above_product(corner, not from_high, tolerance), (at_zero, -room_at_zero)], 0)
