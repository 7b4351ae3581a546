"""What moves, what carries it, where it is drawn and where it waits."""

from dataclasses import replace

import numpy as np

from hscp_excel.plan.haulage import haulage_of, known_sizes
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.rounds import stops_of
from hscp_excel.problem.problem import Flags, Floats, Ints, Problem
from hscp_excel.problem.schema.choices import Measure
from hscp_excel.sheets.layout import Column, Kind, Link, Paragraph, Sheet, Tone
from hscp_excel.sheets.results.long_tables import (
    Filled,
    figures,
    if_any,
    in_currency,
    items,
    legs,
    link_to_record,
    pick,
    ratio,
    sites,
    table_of,
    units,
    when,
)

ROUNDS_SHEET = "Rounds"
PAST, PLANNED = "Past", "Planned"


def shipments_sheet(plan: Plan) -> Sheet:
    problem, shipments = plan.problem, plan.decisions.shipments
    period, route, item = np.nonzero(shipments.transpose(2, 0, 1))
    quantity, arrival = shipments[route, item, period], period + problem.transit[route]
    received: list[Filled] = []
    if problem.past:
        period, route, item, quantity, arrival, amount = _with_receipts(
            problem, period, route, item, quantity
        )
        received = [figures("Received", amount)]
        if problem.past.confirmed is not None:
            is_past = (period >= 0) & (period < problem.first_period)
            received.append(
                figures("Confirmed", np.where(is_past, problem.past.confirmed[route, item, period], np.nan))
            )
    filled = [
        *when(problem, period, date_header="Dispatch date"),
        *legs(problem, route),
        items(problem, item),
        figures("Quantity", quantity),
        *units(problem, item),
        *if_any(figures("Packs", ratio(quantity, problem.pack[item]), Kind.WHOLE)),
        *if_any(figures("Weight kg", quantity * known_sizes(problem, Measure.KG)[item])),
        *when(problem, arrival, "Arrival period", "Arrival date"),
        *received,
    ]
    note = "Send each quantity in its period. Filter by From to get one store's dispatch list."
    if problem.past:
        note += " Received is what arrived, or is still due, from past dispatches."
        note += " Confirmed is what someone has counted. The rest is assumed."
    return _sheet("Shipments", note, filled, period < problem.first_period, problem, "Nothing is shipped.")


def shipment_link(plan: Plan, route: int, item: int, period: int) -> Link:
    problem, shipments = plan.problem, plan.decisions.shipments
    periods, routes, goods = np.nonzero(shipments.transpose(2, 0, 1))
    if problem.past:
        periods, routes, goods, *_ = _with_receipts(
            problem, periods, routes, goods, shipments[routes, goods, periods]
        )
    return link_to_record(
        "Shipments", int(((periods == period) & (routes == route) & (goods == item)).argmax())
    )


def _with_receipts(
    problem: Problem, period: Ints, route: Ints, item: Ints, quantity: Floats
) -> tuple[Ints, Ints, Ints, Floats, Ints, Floats]:
    """A past dispatch shows what was received on time. Any other receipt gets its own row, at the top."""
    assert problem.past
    unmatched, arrival = problem.past.receipts.copy(), period + problem.transit[route]
    is_past = period < problem.first_period
    due = is_past & (arrival < problem.periods)
    received = np.full(len(period), np.nan)
    received[due] = unmatched[route[due], item[due], arrival[due]]
    unmatched[route[due], item[due], arrival[due]] = 0
    other_arrival, other_route, other_item = np.nonzero(unmatched.transpose(2, 0, 1))
    return (
        np.concatenate([np.full(len(other_route), -1), period]),
        np.concatenate([other_route, route]),
        np.concatenate([other_item, item]),
        np.concatenate([np.full(len(other_route), np.nan), quantity]),
        np.concatenate([other_arrival, arrival]),
        np.concatenate([unmatched[other_route, other_item, other_arrival], received]),
    )


def trips_sheet(plan: Plan) -> Sheet:
    problem, haulage = plan.problem, haulage_of(plan.problem, plan.decisions)
    period, (start, (to, ends), vehicle) = haulage.period, legs(problem, haulage.route)
    ends = [
        ", ".join(stops_of(problem, made)) if made else end
        for made, end in zip(haulage.rounds, ends, strict=True)
    ]
    filled = [
        *when(problem, period, date_header="Dispatch date"),
        *(start, (to, ends), vehicle),
        *if_any((Column("Round"), [made and made.name for made in haulage.rounds])),
        figures("Trips", haulage.trips, Kind.WHOLE),
        *if_any(figures("Load kg", haulage.load[Measure.KG], rounded=True)),
        *if_any(figures("Load m3", haulage.load[Measure.M3])),
        *if_any(figures("How full", haulage.fullness, Kind.SHARE)),
        figures(in_currency("Transport cost", problem), haulage.cost, Kind.MONEY),
    ]
    note = "The vehicles to book. A row's trips together carry what Shipments lists for its route and period."
    if plan.decisions.rounds:
        note = (
            "The vehicles to book. A round is one trip with several stops: Rounds lists what each stop gets."
        )
    return _sheet("Trips", note, filled, period < problem.first_period, problem, "No trips are made.")


def rounds_sheet(plan: Plan) -> Sheet:
    problem = plan.problem
    lines = [
        (each.period, route, item, stop + 1, at)
        for at, each in enumerate(plan.decisions.rounds)
        for stop, route in enumerate(each.routes)
        for item in np.flatnonzero(each.loads[stop]).tolist()
    ]
    period, route, item, stop, at = np.array(lines, dtype=np.intp).T
    quantity = np.array([plan.decisions.rounds[n].loads[s - 1, i] for _, _, i, s, n in lines])
    start, to, vehicle = legs(problem, route)
    filled = [
        *when(problem, period),
        (Column("Round"), pick([each.name for each in plan.decisions.rounds], at)),
        *(start, vehicle, (Column("Stop", Kind.WHOLE), stop.tolist()), to),
        items(problem, item),
        figures("Quantity", quantity),
        *units(problem, item),
        *if_any(figures("Packs", ratio(quantity, problem.pack[item]), Kind.WHOLE)),
        *if_any(figures("Weight kg", quantity * known_sizes(problem, Measure.KG)[item])),
    ]
    note = "What each stop of a round gets, in the order of driving. These goods are on Shipments too."
    return replace(
        _sheet(ROUNDS_SHEET, note, filled, period < problem.first_period, problem, ""), landscape=True
    )


def _inventory(plan: Plan) -> tuple[dict[str, Floats], Flags]:
    """The columns, and which [site, item, period] have a row."""
    ledger = plan.ledger
    flows = {
        "Opening": ledger.opening,
        "Drawn": plan.decisions.supply,
        "Arrived": ledger.arrivals + plan.problem.incoming,
        "Dispatched": ledger.dispatches,
        **({"Expired": ledger.expired} if ledger.expired.any() else {}),
        **({"Count difference": plan.problem.recounted} if plan.problem.recounted.any() else {}),
        "Closing": ledger.closing,
    }
    return flows, np.any(list(flows.values()), axis=0) & ~plan.problem.is_area[:, None, None]


def last_inventory_link(plan: Plan, site: int, item: int) -> Link:
    _, is_shown = _inventory(plan)
    return link_to_record("Inventory", is_shown[:site].sum() + is_shown[site, : item + 1].sum() - 1)


def inventory_sheet(plan: Plan) -> Sheet:
    problem, (flows, is_shown) = plan.problem, _inventory(plan)
    site, item, period = at = np.nonzero(is_shown)
    filled = [
        sites(problem, site),
        items(problem, item),
        *units(problem, item),
        *when(problem, period),
        *(figures(header, values[at]) for header, values in flows.items()),
    ]
    note = "Closing = opening + drawn + arrived - dispatched. Periods with nothing to show are left out."
    note += " Expired is taken off too." * bool(plan.ledger.expired.any())
    note += " Count difference is added too." * bool(problem.recounted.any())
    note += " Arrived includes Stock that comes on its Arrives date." * bool(problem.incoming.any())
    note += " Areas' stock is on Hand-outs." * bool(plan.ledger.closing[problem.is_area].any())
    return _sheet(
        "Inventory", note, filled, period < problem.first_period, problem, "No site holds any goods."
    )


def _sheet(
    name: str, note: str, filled: list[Filled], is_past: Flags, problem: Problem, if_empty: str
) -> Sheet:
    tones = []
    if problem.past:
        filled.append((Column("Status"), pick([PLANNED, PAST], is_past.astype(np.intp))))
        tones = pick([Tone.PLAIN, Tone.NOTE], is_past.astype(np.intp))
        note += " Grey rows are in the past: do not act on them again."
    table = table_of(filled, main=True, tones=tones, if_empty=if_empty)
    return Sheet(name, [Paragraph(note, Tone.NOTE), table], landscape=name == "Shipments")
