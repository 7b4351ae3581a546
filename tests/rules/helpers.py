import pytest

from hscp_excel.search.find_plan import find_plan
from hscp_excel.watch import Watch
from tests.books import problem, row

# With these, the objective is the plain sum of the three costs.
PLAIN = {"Logistics weight": 1, "Fleet weight": 1, "Deprivation weight": 1}
DEPOT, TOWN = row(site="Depot", type="Government"), row(site="Town", type="Affected area")
VILLAGE, HUB = row(site="Village", type="Affected area"), row(site="Hub", type="Distribution centre")
NGO = row(site="Aid", type="NGO")


def solve(settings=None, **sheets):
    plan = find_plan(problem({**PLAIN, **(settings or {})}, **sheets), Watch(), gap=0)
    assert plan.status == "optimal"
    return plan


def route(origin="Depot", to="Town", vehicle="Truck", **more):
    return row(from_=origin, to=to, vehicle=vehicle, **more)


def water(**more):
    return row(item="Water", weight_kg=1, **more)


def supply(quantity, site="Depot", item="Water", **more):
    return row(site=site, item=item, quantity=quantity, **more)


def demand(quantity, area="Town", item="Water", **more):
    return row(area=area, item=item, quantity=quantity, **more)


def delivered(plan, area="Town", item="Water"):
    """By period, ready to compare with a list."""
    site = [site.name for site in plan.problem.sites].index(area)
    goods = [goods.name for goods in plan.problem.items].index(item)
    return pytest.approx(plan.ledger.delivered[site, goods].tolist(), abs=1e-5)


def costs(plan):
    """Logistics, fleet and deprivation, ready to compare with a tuple."""
    return pytest.approx(tuple(plan.costs.values()), abs=1e-4)


TWO_AREAS = {
    "Sites": [DEPOT, TOWN, VILLAGE],
    "Routes": [route(cost_per_unit=1), route(to="Village", cost_per_unit=2)],
    "Demand": [demand(10), demand(10, "Village")],
}
THROUGH_HUB = {"Sites": [DEPOT, HUB, TOWN], "Routes": [route(to="Hub"), route("Hub", cost_per_unit=1)]}
