"""How busy each vehicle type is in each period."""

import numpy as np

from hscp_excel import words
from hscp_excel.plan.ledger import vehicle_hours, vehicle_trips
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.terms import terms_of
from hscp_excel.problem.problem import Floats
from hscp_excel.sheets.layout import Column, Kind, Paragraph, Sheet, Tone
from hscp_excel.sheets.results.long_tables import figures, if_any, pick, ratio, table_of, when

FLEET_SHEET = "Fleet hours"
_FULLY_USED = 0.95


def fleet_sheet(plan: Plan) -> Sheet:
    problem, hours = plan.problem, vehicle_hours(plan.problem, plan.decisions)
    trips = vehicle_trips(problem, plan.decisions)
    available = _available(plan)
    is_shown = trips.any(axis=1) | (available[:, 0] > 0)
    vehicle, period = at = np.nonzero(np.broadcast_to(is_shown[:, None], hours.shape))
    untimed = np.isinf(problem.column("Routes", "Round trip hours")) & plan.decisions.visits.any(axis=1)
    hours[problem.vehicle[untimed]] = np.nan  # part of a type's hours would mislead
    filled = [
        (Column("Vehicle"), pick([v.name for v in problem.vehicles], vehicle)),
        *when(problem, period),
        figures("Trips", trips[at], Kind.WHOLE),
        *if_any(figures("Hours", hours[at], rounded=True)),
        *if_any(figures("Hours available", available[at], rounded=True)),
        *if_any(figures("How busy", ratio(hours[at], available[at]), Kind.SHARE)),
        *if_any(
            figures(
                "Vehicles needed",
                np.ceil(ratio(hours[at], problem.working_hours[at]) - 1e-6) + 0.0,
                Kind.WHOLE,
            )
        ),
    ]
    note = (
        "These are the hours of each type's trips, without waiting or empty moves between stores. "
        "A long trip also takes hours in later periods."
        if np.nansum(hours)
        else "To see hours, give Round trip hours on Routes. To limit them, give Number on Vehicles."
    )
    tones = pick([Tone.PLAIN, Tone.NOTE], (period < problem.first_period).astype(np.intp))
    table = table_of(filled, main=True, tones=tones, if_empty="No trips are made.")
    return Sheet(
        FLEET_SHEET, [Paragraph(note + " Grey periods are past." * bool(problem.past), Tone.NOTE), table]
    )


def how_busy(plan: Plan) -> str:
    """Empty unless some vehicle type has a Number."""
    problem, available = plan.problem, _available(plan)
    counted = np.flatnonzero(np.isfinite(available).all(axis=1) & (available > 0).any(axis=1))
    busy = np.nan_to_num(ratio(vehicle_hours(problem, plan.decisions), available)[counted])
    parts = []
    for at in np.argsort(-busy.mean(axis=1), kind="stable"):
        name, shares = problem.vehicles[counted[at]].name, busy[at]
        text = f"{name}: {words.percent(shares.mean())} of its hours" if shares.any() else f"{name}: not used"
        if problem.periods > 1 and (full := np.flatnonzero(shares >= _FULLY_USED)).size:
            text += f", and fully used in {words.periods(full)}"
        elif shares.max() > shares.mean() + 0.01:
            text += f", and {words.percent(shares.max())} in its busiest period"
        parts.append(f"{text}.")
    return " ".join(parts[:4]) + f" {FLEET_SHEET} has the rest." * (len(parts) > 4)


def _available(plan: Plan) -> Floats:
    """[vehicle, period]: in the past, as it was then. NaN with no Number."""
    hours = terms_of(plan.problem)["fleet_hours"]
    return np.where(hours < 0, np.nan, hours)
