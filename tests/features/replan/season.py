"""Plays an operation a period at a time, with mishaps, and keeps its own tally of goods and money."""

import random
from collections import Counter, defaultdict

import pytest

from hscp_excel.reading.reader import read_problem
from hscp_excel.sheets.layout import Table
from hscp_excel.sheets.saved_plan import read_plan

COLUMNS = ("Period", "From", "To", "Vehicle", "Item", "Dispatched", "Received", "Arrival period")


def report(*values, **more):
    return {
        **dict.fromkeys((*COLUMNS, "Trips made", "Counted")),
        **dict(zip(COLUMNS, values, strict=False)),
        **more,
    }


class Season:
    """It knows the costs of transport, supply and holding, and takes their prices from the inputs."""

    def __init__(self, book, seed, **options):
        self.book, self.random, self.options = book, random.Random(seed), options
        self.answer = book.run("solve", **options)
        self.stock = Counter()  # by site and item; for an area, all that has reached it
        self.on_road = defaultdict(Counter)  # by arrival period
        self.lost, self.found, self.money, self.needs = Counter(), Counter(), 0.0, []

    def play(self, period):
        """Carries out one period, re-plans from the next, and checks the new plan against the tally."""
        problem = read_problem(self.book.cells())
        self.needs.append(problem.demand[:, :, period - 1])
        self._take_in(problem, period)
        rows = [report(period), *self._dispatch(problem, period)]
        rows += self._count(problem, period)
        centres = {site.name for site in problem.sites if site.type == "Distribution centre"}
        holding = {item.name: item.holding_cost for item in problem.items}
        self.money += sum(
            held * holding[item] for (site, item), held in self.stock.items() if site in centres
        )
        kept = self.book.records.get("Actuals", []) if self.random.random() < 0.5 else []
        self.book.records["Actuals"] = [*kept, *rows]
        self._change_prices_and_needs()
        self.answer = self.book.run("replan", **self.options)
        self._check(period)
        return self.answer["movements"]

    def _take_in(self, problem, period):
        drawn = {
            (d["site"], d["item"]): d["quantity"] for d in self.answer["supply"] if d["period"] == period
        }
        for s, site in enumerate(problem.sites):
            for i, item in enumerate(problem.items):
                bought = drawn.get((site.name, item.name), 0)
                self.money += bought * problem.supply_cost[s, i, period - 1]
                self.stock[site.name, item.name] += bought + problem.comes_regardless[s, i, period - 1]
        self.stock.update(self.on_road.pop(period, {}))

    def _dispatch(self, problem, period):
        sites, items = problem.sites, {item.name: item for item in problem.items}
        routes = {
            (sites[r.origin].name, sites[r.destination].name, problem.vehicles[r.vehicle].name): r
            for r in problem.routes
        }
        trips = {
            (t["from"], t["to"], t["vehicle"]): t["trips"]
            for t in self.answer["trips"]
            if t["period"] == period
        }
        loads = defaultdict(dict)
        for s in self.answer["shipments"]:
            if s["period"] == period:
                loads[s["from"], s["to"], s["vehicle"]][s["item"]] = s["quantity"]
        unlucky = self.random.sample(sorted(loads), min(3, len(loads)))
        mishaps = dict(zip(unlucky, self.random.sample(["stays", "late", "loses"], 3), strict=False))
        while loads:
            fed = {leg[1] for leg in loads if not routes[leg].transit}
            leg = min(loads, key=lambda leg: (leg[0] in fed, leg))
            load, route, mishap = loads.pop(leg), routes[leg], mishaps.get(leg)
            if mishap == "stays":
                yield report(period, *leg, None, 0)
                continue
            self.money += trips[leg] * route.cost_per_trip
            arrival = period + route.transit + (mishap == "late")
            for name, planned in load.items():
                there = max(0.0, self.stock[leg[0], name])
                sent = planned if planned <= there + 1e-6 else there
                received = sent * (0.8 if mishap == "loses" else 1)
                self.money += sent * (
                    route.cost_per_unit + route.cost_per_tonne * items[name].weight_kg / 1000
                )
                self.stock[leg[0], name] -= sent
                self.lost[name] += sent - received
                (self.stock if arrival == period else self.on_road[arrival])[leg[1], name] += received
                if mishap or sent != planned:
                    yield report(period, *leg, name, sent, received, arrival, **{"Trips made": trips[leg]})

    def _count(self, problem, period):
        stores = {site.name for site in problem.sites if site.type != "Affected area"}
        if not (
            held := sorted(place for place, there in self.stock.items() if place[0] in stores and there > 1)
        ):
            return []
        site, item = place = self.random.choice(held)
        counted = round(self.stock[place] * self.random.uniform(0.9, 1.05), 1)
        self.found[item] += counted - self.stock[place]
        self.stock[place] = counted
        return [report(period, site, None, None, item, Counted=counted)]

    def _change_prices_and_needs(self):
        for sheet, column in (("Routes", "Cost per trip"), ("Supply", "Unit cost"), ("Sites", "Population")):
            if rows := [r for r in self.book.records.get(sheet, []) if r.get(column) and not r.get("Period")]:
                chosen = self.random.choice(rows)
                chosen[column] = round(chosen[column] * self.random.uniform(0.9, 1.3), 2 * (sheet != "Sites"))

    def _check(self, period):
        cells = self.book.cells()
        plan = read_plan(cells, read_problem(cells))  # which audits it
        problem, ledger = plan.problem, plan.ledger
        assert ledger.money_by_period[:period].sum() == pytest.approx(self.money)
        for before, need in enumerate(self.needs):
            assert problem.demand[:, :, before] == pytest.approx(need)
        there = ledger.closing[:, :, period - 1] + ledger.delivered[:, :, :period].sum(axis=2)
        for s, site in enumerate(problem.sites):
            assert there[s] == pytest.approx(
                [self.stock[site.name, item.name] for item in problem.items], abs=1e-3
            )
        table = next(block for block in self.book.shown["Reconciliation"].blocks if isinstance(block, Table))
        for line in table.rows:
            shown = dict(zip((column.header for column in table.columns), line, strict=True))
            name = shown["Item"]
            moving = sum(q for due in self.on_road.values() for (_, item), q in due.items() if item == name)
            figures = [shown[header] for header in ("On the road", "Lost", "Count difference")]
            assert figures == pytest.approx([moving, self.lost[name], self.found[name]], abs=1e-3)
            places = ("In stores", "In areas", "On the road", "Handed out", "Lost")
            assert sum(shown[header] for header in places) == pytest.approx(shown["Total"])
