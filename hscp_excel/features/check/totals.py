"""The totals that a logistician knows by heart, so that a figure out by a thousand shows at once."""

import numpy as np

from hscp_excel import words
from hscp_excel.plan.terms import population
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.problem.schema.choices import Measure
from hscp_excel.sheets.layout import Column, Entry, Fact, Kind, Marked, Table, Tone

_FAR = 10  # times too much or too little: rare in life, and usual where a unit is wrong
_MOST_KG_A_DAY = 100  # for one person, trucked water and all


def headline_facts(problem: Problem) -> list[Fact]:
    kg = problem.size_in(Measure.KG)
    needed, *goods = (float(amounts @ kg) / 1000 for amounts in _amounts(problem))
    most = population(problem)[problem.is_area].max(axis=1, initial=0)
    people, counted = float(most.sum()), np.count_nonzero(most)
    areas, days = int(problem.is_area.sum()), int(problem.period_days.sum())
    length = "a calendar month" if problem.timeline.is_monthly else words.count(problem.period_days[0], "day")
    each = needed * 1000 / people / days if people and counted == areas else None
    unweighed = [item.name for item in problem.items if item.weight_kg is None]
    notes = [f"{words.number(each)} kg a person a day."] if each else []
    notes += [f"Without {words.listed(unweighed)}: no Weight kg."] if unweighed else []
    facts = [
        Fact("Plan", words.horizon(problem), note=f"Each period is {length}."),
        Fact("People", people or "not given", Kind.WHOLE, f"In {counted:,} of {words.count(areas, 'area')}."),
    ]
    if not kg.any():
        return [*facts, Fact("Tonnes", "unknown", note="No item has a Weight kg."), _budget(problem, needed)]
    tone = Tone.WARNING if each and not 1e-4 < each < _MOST_KG_A_DAY else Tone.PLAIN
    facts.append(Fact("Tonnes needed", needed, Kind.QUANTITY, " ".join(notes), tone))
    for label, tonnes in zip(("Tonnes in stock", "Tonnes coming", "Tonnes on offer"), goods, strict=True):
        tone = _tone(sum(goods), needed) if tonnes == max(goods) else Tone.PLAIN
        facts.append(Fact(label, tonnes, Kind.QUANTITY, _against(tonnes, needed) if tonnes else "", tone))
    return [*facts, _fleet(problem, needed), _budget(problem, needed)]


def items_table(problem: Problem) -> Table:
    rows: list[tuple[Entry, ...]] = []
    for item, (needed, *goods) in zip(problem.items, np.array(_amounts(problem)).T.tolist(), strict=True):
        tonnes = None if item.weight_kg is None else needed * item.weight_kg / 1000
        cover = Marked(_against(sum(goods), needed), tone=_tone(sum(goods), needed))
        rows.append((item.name, item.unit, needed, tonnes, cover, *goods))
    needs, there = (
        [Column(name, Kind.QUANTITY) for name in names]
        for names in (("Needed", "Tonnes needed"), ("In stock", "Coming", "On offer"))
    )
    return Table([Column("Item"), Column("Unit"), *needs, Column("All goods against need"), *there], rows)


def vehicles_table(problem: Problem) -> Table:
    rows: list[tuple[Entry, ...]] = []
    numbers, tonnes = problem.column("Vehicles", "Number"), _fleet_tonnes(problem)
    for at, vehicle in enumerate(problem.vehicles):
        routes = [route for route in problem.routes if route.vehicle == at]
        payload = np.inf if vehicle.payload_kg is None else vehicle.payload_kg / 1000
        costs = [r.cost_per_trip + r.cost_per_tonne * (vehicle.payload_kg or 0) / 1000 for r in routes]
        usual = words.money(float(np.median(costs)), problem.settings.currency) if any(costs) else ""
        about = words.count(len(routes), "route") + f". A full trip costs about {usual}" * bool(usual)
        rows.append((vehicle.name, *map(_limit, (payload, numbers[at], tonnes[at])), about))
    columns = [Column("Vehicle"), Column("Payload, tonnes", Kind.QUANTITY), Column("Number", Kind.WHOLE)]
    return Table([*columns, Column("Tonnes it can move", Kind.QUANTITY), Column("Routes")], rows)


def _amounts(problem: Problem) -> list[Floats]:
    """[item]: needed, in stock, coming and on offer, over the whole plan."""
    later = (each.sum(axis=(0, 2)) for each in (problem.incoming, problem.on_offer.obtainable))
    return [problem.need.sum(axis=(0, 2)), problem.stock.sum(axis=0), *later]


def _fleet_tonnes(problem: Problem) -> Floats:
    """[vehicle]: in full loads over the whole plan, on its middling route."""
    tonnes = np.zeros(len(problem.vehicles))
    for at in np.unique(problem.vehicle).tolist():
        hours = np.median(problem.column("Routes", "Round trip hours", blank=0)[problem.vehicle == at])
        by_hours = problem.fleet_hours[at] / hours if hours else np.full(problem.periods, np.inf)
        trips = np.minimum(by_hours, problem.column("Vehicles", "Trips per period")[at]).sum()
        payload = problem.column("Vehicles", "Payload kg")[at]
        tonnes[at] = trips * payload / 1000 if trips and payload else 0
    return tonnes


def _fleet(problem: Problem, needed: float) -> Fact:
    label, tonnes = "Tonnes the fleet can move", _fleet_tonnes(problem)
    if free := [problem.vehicles[at].name for at in np.flatnonzero(np.isinf(tonnes))]:
        return Fact(label, "no limit", note=f"Nothing limits the trips or the load of {words.listed(free)}.")
    note = f"{_against(tonnes.sum(), needed)} In full loads on middling routes, each leg counted."
    tone = _tone(tonnes.sum(), needed) if not needed <= tonnes.sum() < _FAR**2 * needed else Tone.PLAIN
    return Fact(label, float(tonnes.sum()), Kind.QUANTITY, note, tone)


def _budget(problem: Problem, needed: float) -> Fact:
    settings = problem.settings
    budget = min(np.inf if settings.budget is None else settings.budget, float(problem.period_budget.sum()))
    budget = min(budget, sum(grant.amount for grant in problem.grants) if problem.grants else np.inf)
    label = f"Budget, {settings.currency}" if settings.currency else "Budget"
    if budget == np.inf:
        return Fact(
            label, "no limit", note="Some periods have one." * bool(np.isfinite(problem.period_budget).any())
        )
    note = f"{words.money(budget / needed, settings.currency)} for each tonne needed." if needed else ""
    return Fact(label, budget, Kind.MONEY, note)


def _against(amount: float, needed: float) -> str:
    if not needed:
        return "Not needed."
    times = amount / needed
    if 0 < times < 1 / _FAR:
        return f"The need is {1 / times:,.0f} times this."
    return f"{times:,.0f} times the need." if times >= 10 else f"{times:.0%} of the need."


def _tone(amount: float, needed: float) -> Tone:
    return Tone.PLAIN if not needed or 1 / _FAR <= amount / needed <= _FAR else Tone.WARNING


def _limit(value: float) -> Entry:
    return "no limit" if value == np.inf else float(value)
