"""A site, item or vehicle that has been given another name keeps its history.

The workbook has no ids, so a new name is known for an old one by the figures that go with it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hscp_excel.operation.facts import Renamed
from hscp_excel.operation.operation_log import Log
from hscp_excel.operation.snapshots import Snapshot, payments_in, terms_then
from hscp_excel.plan.name_lookup import axis_names
from hscp_excel.plan.terms import AXES, Terms, terms_of
from hscp_excel.plan.waybill_register import Waybill
from hscp_excel.problem.problem import Problem
from hscp_excel.reading.parsing.text import name_key

_ROUTE = ("site", "site", "vehicle")
_Names = Mapping[str, Any]  # as from `axis_names`


def under_todays_names(log: Log, problem: Problem) -> tuple[Log, list[str]]:
    """With a sentence on each name that is taken for an old one."""
    found = list(_renames(log.held.snapshot, problem)) if log.plans else []
    if not found:
        return log, []
    new = {(each.axis, name_key(each.old)): each.new for each in found}
    notes = [
        f'The {each.axis} "{each.new}" is taken for "{each.old}" under a new name, and keeps its history. '
        f'If they are not the same, put the rows for "{each.old}" back.'
        for each in found
    ]
    return replace(log, facts=tuple(_renamed(fact, new) for fact in log.facts)).adding(found), notes


def _renames(snapshot: Snapshot, problem: Problem) -> Iterator[Renamed]:
    names = snapshot["names"], axis_names(problem)
    for axis in (axis for axis in ("site", "item", "vehicle") if axis in names[0]):
        then, now = ({name_key(name): at for at, (name,) in enumerate(each[axis])} for each in names)
        gone, new = ([at for key, at in a.items() if key not in b] for a, b in ((then, now), (now, then)))
        if not (gone and new):
            continue
        periods = slice(snapshot["past_periods"] or 0, min(snapshot["periods"], problem.periods))
        was = _figures(axis, names[0], terms_then(snapshot), periods)
        has = _figures(axis, names[1], terms_of(problem), periods)
        pairs = [
            ((was[a] & has[b]).total() / was[a].total() if was[a] else float(a == b), -abs(a - b), a, b)
            for a in gone
            for b in new
        ]
        for share_kept, _, a, b in sorted(pairs, reverse=True):
            if share_kept >= 0.5 and a in gone and b in new:
                gone.remove(a)
                new.remove(b)
                yield Renamed(axis, names[0][axis][a][0], names[1][axis][b][0])


def _figures(axis: str, names: _Names, terms: Terms, periods: slice) -> Mapping[int, Counter[Any]]:
    """For each position on the axis: its needs, offers and prices, and those of its routes."""
    found: dict[int, Counter[Any]] = defaultdict(Counter)
    position = {name: at for at, (name,) in enumerate(names[axis])}
    for term, values in terms.items():
        totals = values[..., periods].sum(axis=-1)
        for at in np.argwhere(totals > 0).tolist():
            owners = zip(AXES[term], at, strict=True)
            if AXES[term] == ("route",):
                owners = zip(_ROUTE, (position.get(n, -1) for n in names["route"][at[0]]), strict=True)
            for owner in (place for along, place in owners if along == axis):
                found[owner][term, f"{totals[*at]:.9g}"] += 1
    return found


def _renamed(fact: Any, new: Mapping[tuple[str, str], str]) -> Any:
    """A field holds names of the axis that it is called after."""

    def name(axis: str, old: Any) -> Any:
        return tuple(map(name, _ROUTE, old)) if axis == "route" else new.get((axis, name_key(old)), old)

    def cargo(load: Mapping[str, float]) -> dict[str, float]:
        return {name("item", item): quantity for item, quantity in load.items()}

    fields = vars(fact)
    changed = {axis: name(axis, fields[axis]) for axis in ("site", "item", "route") if axis in fields}
    if isinstance(fact, Waybill):
        changed |= {"load": cargo(fact.load), "earlier": tuple(map(cargo, fact.earlier))}
        changed["lots"] = tuple(load._replace(item=name("item", load.item)) for load in fact.lots)
        changed["on_road"] = tuple((period, cargo(load)) for period, load in fact.on_road)
    elif isinstance(fact, Renamed):
        changed["new"] = name(fact.axis, fact.new)
    elif isinstance(fields.get("waybill"), Waybill):
        changed["waybill"] = _renamed(fact.waybill, new)
    elif snapshot := fields.get("snapshot"):
        names = {
            axis: [
                name(axis, old) if axis == "route" else (name(axis.replace("lot", "item"), old[0]), *old[1:])
                for old in listed
            ]
            for axis, listed in snapshot["names"].items()
        }
        payments = [each._replace(kind=name("item", each.kind)) for each in payments_in(snapshot)]
        changed["snapshot"] = {**snapshot, "names": names, "payments": payments}
    return replace(fact, **changed)
