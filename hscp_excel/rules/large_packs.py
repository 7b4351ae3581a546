"""Where a trip holds only a few packs of an item, no pack is split between two trips."""

import numpy as np

from hscp_excel.model.formulation import Formulation, Variable
from hscp_excel.model.network import Network, ShipmentVariable
from hscp_excel.model.program import Role
from hscp_excel.plan.decisions import pack_shares
from hscp_excel.plan.loading import LARGE
from hscp_excel.problem.problem import Floats
from hscp_excel.rules.rule import Rule

_MOST_LOADS = (
    50_000  # variables for mixed loads. Beyond that the model is a relaxation, and the audit decides
)


class LargePacks(Rule):
    def constrain(self, f: Formulation, network: Network) -> None:
        shares, spare = pack_shares(f.problem), _MOST_LOADS
        is_large = shares.max(axis=2) > (1 + 1e-9) / LARGE
        known: dict[bytes, list[tuple[int, ...]]] = {}
        for (route, period), (trips, _) in network.trips.items() if is_large.any() else ():
            large = [s for s in network.loads[route, period] if is_large[route, s.item]]
            sizes, about = shares[route, [s.item for s in large]], {"route": route, "period": period}
            for s, size in zip(large, sizes, strict=True):
                fit = min(_how_many_fit(size), round(s.most / s.unit))
                f.at_most("packs_on_a_trip", [(s.variable, 1), (trips, -fit)], 0, item=s.item, **about)
            if len(large) < 2:
                continue
            if sizes.tobytes() not in known:
                known[sizes.tobytes()] = _full_loads(sizes)
            if 0 < len(loads := known[sizes.tobytes()]) <= spare:
                spare -= len(loads)
                _mix_loads(f, large, trips, loads, site=f.problem.routes[route].destination, **about)


def _mix_loads(
    f: Formulation, large: list[ShipmentVariable], trips: Variable, loads: list[tuple[int, ...]], **about: int
) -> None:
    """Shares the trips among the ways to fill one. With two items, whole packs then always fit."""
    made = [f.variable(Role.LOADING, **about) for _ in loads]
    f.at_most("mixed_loads", [*((some, 1.0) for some in made), (trips, -1)], 0, **about)
    for position, s in enumerate(large):
        room = [(some, -float(load[position])) for some, load in zip(made, loads, strict=True)]
        f.at_most("mixed_loads", [(s.variable, 1), *room], 0, item=s.item, **about)


def _how_many_fit(size: Floats) -> int:
    return int((1 + 1e-9) / size.max())


def _full_loads(sizes: Floats) -> list[tuple[int, ...]]:
    """Every load of these packs with no room for one more; none if there are too many to list."""
    loads = np.zeros((1, 0), dtype=int)
    for count in range(1, len(sizes) + 1):
        more = np.arange(_how_many_fit(sizes[count - 1]) + 1)
        loads = np.column_stack([loads.repeat(len(more), axis=0), np.tile(more, len(loads))])
        loads = loads[(loads @ sizes[:count] <= 1 + 1e-9).all(axis=1)]
        if len(loads) > _MOST_LOADS:
            return []
    has_room = ((loads @ sizes)[:, None] + sizes <= 1 + 1e-9).all(axis=2).sum(axis=-1) > 0
    return [tuple(load) for load in loads[~has_room].tolist()]
