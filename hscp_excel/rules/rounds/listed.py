"""Each round of a list may be made a whole number of times, with a load for each of its stops."""

import math
from collections.abc import Iterator, Sequence

from hscp_excel.model.formulation import CostPart, Formulation, times
from hscp_excel.model.network import Network, ShipmentVariable, measured, units
from hscp_excel.model.program import Role
from hscp_excel.model.round_columns import RoundColumns
from hscp_excel.plan.causes import Cause
from hscp_excel.problem.problem import Round
from hscp_excel.problem.schema.choices import Measure
from hscp_excel.reading.records.tables import Tables
from hscp_excel.rules.ideas import Edit, Idea, raise_limit
from hscp_excel.rules.rule import Rule
from hscp_excel.rules.trips import carries_something
from hscp_excel.rules.usage import Usage


class ListedRounds(Rule):
    def __init__(self, rounds: Sequence[Round]) -> None:
        self.rounds = rounds

    def constrain(self, f: Formulation, network: Network) -> None:
        for each in self.rounds:
            if all((route, each.period) in network.loads for route in each.routes):
                _add_round(f, network, each)

    def loosen(self, usage: Usage, tables: Tables) -> Iterator[Idea]:
        for index, row in enumerate(tables["Vehicles"]):
            made = [each for each in usage.decisions.rounds if usage.problem.vehicle[each.routes[0]] == index]
            if full := sum(len(each.routes) == row["Stops"] for each in made):
                title, edit = (
                    f"One more stop on a round by {row['Vehicle']}",
                    Edit("Vehicles", row, "Stops", row["Stops"] + 1),
                )
                yield Idea(Cause.FLEET, f"Stops of {row['Vehicle']}", title, (edit,), full / len(made))
            if longest := row["Longest round hours"]:
                promise = sum(each.hours > 0.75 * longest for each in made) / max(1, len(made))
                subject = f"Longest round hours of {row['Vehicle']}"
                yield from raise_limit(Cause.FLEET, subject, row, "Longest round hours", promise)


def _add_round(f: Formulation, network: Network, trip: Round) -> None:
    """Where it is made twice the loads are pooled, as those of plain trips are, and the audit decides."""
    problem, period, first = f.problem, trip.period, trip.routes[0]
    kind, about = int(problem.vehicle[first]), {"route": first, "period": period}
    stops = [
        [_on_round(f, network, s, period) for s in network.loads[route, period]] for route in trip.routes
    ]
    aboard, spaces = [s for stop in stops for s in stop], problem.limits_on_a_trip(first)
    fills = [sum(s.most * sizes[s.item] for s in aboard) / hold for hold, sizes in spaces]
    # Two that could be made as one never need both be made.
    most = 1 if max(fills, default=0) <= 1 else math.ceil(2 * sum(fills))
    most = max(most, problem.least_trips[trip.routes, period].max())
    made = f.variable(Role.TRIPS, most, "round", site=int(problem.destination[first]), **about)
    f.charge(CostPart.LOGISTICS, times(trip.cost, [(made, 1)]), period)
    for hold, sizes in spaces:
        f.at_most("round_holds", [*measured(aboard, sizes), (made, -hold)], 0, **about)
    if least_kg := problem.least_kg[first]:
        f.at_least(
            "minimum_load",
            [*measured(aboard, problem.size_in(Measure.KG).tolist()), (made, -least_kg)],
            0,
            **about,
        )
    for route, stop in zip(trip.routes, stops, strict=True):
        network.stops[route, period].append((made, 1))
        carries_something(f, stop, made, route=route, period=period)
        for s in stop:
            f.at_most(
                "round_needed",
                [(s.variable, s.unit), (made, -s.most)],
                0,
                route=route,
                item=s.item,
                period=period,
            )
    network.round_trips[kind, period].append((made, 1))
    to_go, shift = trip.hours, problem.trip_hours_a_period[kind]
    for later in range(period, problem.periods):
        network.round_hours[kind, later] += times(min(to_go, shift), [(made, 1)])
        to_go -= min(to_go, shift)
    if not f.readable:
        loads = [(at, s.item, f.column(s.variable)) for at, stop in enumerate(stops) for s in stop]
        f.rounds.append(RoundColumns(trip, f.column(made), loads))


def _on_round(f: Formulation, network: Network, direct: ShipmentVariable, period: int) -> ShipmentVariable:
    """A twin of a shipment that goes by itself, with the same costs and the same two ends."""
    route, item = f.problem.routes[direct.route], direct.item
    most = round(direct.most / direct.unit) if f.problem.pack[item] else direct.most
    about = {"site": route.destination, "item": item, "period": period, "route": direct.route}
    twin = direct._replace(variable=f.variable(Role.SHIPMENT, most, "stop", **about))
    network.leaving[route.origin, item, period].append(twin)
    network.arriving[route.destination, item, period + route.transit].append(twin)
    network.stop_loads[direct.route, period].append(twin)
    f.charge(
        CostPart.LOGISTICS, times(f.problem.unit_transport_cost[direct.route, item], units([twin])), period
    )
    return twin
