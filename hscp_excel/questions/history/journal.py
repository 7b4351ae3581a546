"""What was ordered and what was reported, by name, so that the next re-plan can go through the past again."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from hscp_excel.plan.decisions import Decisions
from hscp_excel.problem.problem import Floats, Past, Problem
from hscp_excel.questions.history.last_plan import Actuals
from hscp_excel.sheets.results.identity import axis_names
from hscp_excel.sheets.saved_plan.rows import keyed, positions

_SHIPMENT, _PLACE = ("route", "item"), ("site", "item")
_DECIDED = {"shipments": _SHIPMENT, "trips": ("route",), "supply": _PLACE}
_REPORTED = {"dispatched": _SHIPMENT, "receipts": _SHIPMENT, "trips": ("route",), "counts": _PLACE}


def write_journal(
    problem: Problem, past: Past, ordered: Decisions, actuals: Actuals, typed_arrivals: Floats
) -> dict[str, Any]:
    names = axis_names(problem)

    def entries(axes: Sequence[str], values: Mapping[Any, Any]) -> list[Any]:
        return [
            [[names[axis][n] for axis, n in zip(axes, at, strict=False)], at[-1], value]
            for at, value in sorted(values.items())
        ]

    def where(values: Floats, wanted: Any) -> dict[Any, float]:
        return {tuple(at): float(values[*at]) for at in np.argwhere(wanted).tolist()}

    has_passed = np.arange(problem.periods) < past.periods
    orders = {name: getattr(ordered, name) for name in _DECIDED}
    return {
        "ordered": {  # only where something else happened
            name: entries(axes, where(orders[name], (orders[name] != getattr(past, name)) & has_passed))
            for name, axes in _DECIDED.items()
        },
        "reported": {name: entries(axes, getattr(actuals, name)) for name, axes in _REPORTED.items()},
        "complete_periods": sorted(actuals.complete_periods),
        "typed_arrivals": entries(_PLACE, where(typed_arrivals, typed_arrivals)),
    }


def read_journal(
    journal: Mapping[str, Any], problem: Problem, happened: Decisions
) -> tuple[Decisions, Actuals, Floats]:
    """The last three arguments of `write_journal`. What has no place any more is left out."""
    here = positions(problem)

    def placed(axes: Sequence[str], entries: list[Any]) -> Iterator[tuple[Any, Any]]:
        for names, period, value in entries:
            at = [here[axis].get(keyed(name)) for axis, name in zip(axes, names, strict=True)]
            if None not in at and period < problem.periods:
                yield (*at, period), value

    def filled(values: Floats, axes: Sequence[str], entries: list[Any]) -> Floats:
        values = values.copy()
        for at, value in placed(axes, entries):
            values[at] = value
        return values

    shipments, trips, supply = (
        filled(getattr(happened, name), axes, journal["ordered"][name]) for name, axes in _DECIDED.items()
    )
    reported = {name: dict(placed(axes, journal["reported"][name])) for name, axes in _REPORTED.items()}
    reported["receipts"] = {at: list(map(tuple, parts)) for at, parts in reported["receipts"].items()}
    return (
        Decisions(shipments, trips, supply, happened.handed_out),
        Actuals(**reported, complete_periods=set(journal["complete_periods"])),
        filled(np.zeros_like(supply), _PLACE, journal["typed_arrivals"]),
    )
