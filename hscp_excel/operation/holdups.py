"""Goods that are not at a store cannot leave it."""

import numpy as np

from hscp_excel.problem.problem import Flags, Floats, Problem


def cut_back(problem: Problem, leaving: Floats, may_cut: Flags, lacking: Floats) -> Floats:
    """[route, item]: what to take off one period's loads, for stores that lack [site, item].

    The largest go first, so that few are touched, and packs stay whole.
    """
    cut = np.zeros_like(leaving)
    for site, item in np.argwhere(lacking).tolist():
        short, pack = lacking[site, item], problem.pack[item]
        routes = np.flatnonzero((problem.origin == site) & may_cut[:, item] & (leaving[:, item] > 0)).tolist()
        for route in sorted(routes, key=lambda route: (-leaving[route, item], problem.route_name(route))):
            if short > 1e-9 * lacking[site, item]:
                wanted = np.ceil(short / pack - 1e-9) * pack if pack else short
                is_all = wanted >= leaving[route, item] * (1 - 1e-9)
                cut[route, item] = leaving[route, item] if is_all else wanted
                short -= cut[route, item]
    return cut


def lacking_at(problem: Problem, held: Floats, leaving: Floats) -> Floats:
    """[site, item]: how far stores that had `held` are overdrawn by `leaving` [route, item]."""
    sent = by_site(problem, problem.origin, leaving)
    return np.where(sent - held > 1e-6 * (1 + sent), sent - held, 0)


def by_site(problem: Problem, ends: np.ndarray, on_routes: Floats) -> Floats:
    total, used = np.zeros_like(problem.stock), on_routes.any(axis=1)
    np.add.at(total, ends[used], on_routes[used])
    return total
