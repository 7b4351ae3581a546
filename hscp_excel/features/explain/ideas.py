"""Changes worth trying. They are picked by what the plan uses up; only solving again shows what they gain."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest

import numpy as np

from hscp_excel import words
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Floats
from hscp_excel.problem.schema.choices import Measure, SiteType
from hscp_excel.problem.schema.quantities import SUPPLY
from hscp_excel.reading.table import Row
from hscp_excel.reading.tables import Tables
from hscp_excel.rules.edits import Edit, Idea
from hscp_excel.shortfalls.causes import Cause
from hscp_excel.shortfalls.slack import Slack

STEP = 0.25  # every limit is raised by the same share, so that gains can be set side by side
_NEARLY_FULL = 0.75
_SOURCES_TRIED = 2


def ideas_for(plan: Plan, tables: Tables) -> list[Idea]:
    """The best of each kind first, starting with the kinds that cause the most shortfalls."""
    slack = Slack(plan)
    by_kind: dict[str, list[Idea]] = {}
    for source in (_more_goods, _more_money, _roads, _stores, _vehicles, _minimum_service):
        for idea in sorted(source(slack, tables), key=lambda idea: -idea.promise):
            by_kind.setdefault(idea.kind, []).append(idea)
    caused = Counter(shortfall.cause for shortfall in plan.causes)
    queues = [by_kind[kind] for kind in sorted(by_kind, key=lambda kind: -caused[kind])]
    if queues:  # the leading kind gets two turns in each round
        queues[:1] = [queues[0][::2], queues[0][1::2]]
    return [idea for turn in zip_longest(*queues) for idea in turn if idea]


def _round_up(value: float) -> float:
    """To two figures, as a person would type it."""
    unit = 10.0 ** (math.floor(math.log10(value)) - 1)
    return float(f"{math.ceil(value / unit - 1e-9) * unit:.3g}")


def _raised(limit: float) -> float | None:
    """A limit of zero has no quarter, so it is lifted."""
    return float(f"{limit + _round_up(limit * STEP):.12g}") if limit else None


def _use(used: Floats, limit: float) -> float:
    """0 if the limit is never near; otherwise the higher, the more often it is."""
    if not limit:
        return 0.5 * bool(len(used))
    return float((used[used >= _NEARLY_FULL * limit] / limit).sum())


def _periods_of(row: Row, tables: Tables, slack: Slack) -> list[int]:
    """The periods still to come in which this row counts."""
    to_come = range(slack.problem.first_period, slack.problem.periods)
    if row["Period"] is not None:
        return [row["Period"] - 1] if row["Period"] - 1 in to_come else []
    others = [name for name in row.spec.key if name != "Period"]
    alike = (other for other in tables[row.spec.name] if all(other[name] == row[name] for name in others))
    replaced = {other["Period"] for other in alike}
    return [period for period in to_come if period + 1 not in replaced]


def _more_goods(slack: Slack, tables: Tables) -> Iterator[Idea]:
    problem, ledger = slack.problem, slack.plan.ledger
    for index, item in enumerate(problem.items):
        suffering = float(ledger.deprivation_at[:, index, problem.first_period :].sum())
        if not suffering:
            continue
        unmet = ledger.unmet[:, index, problem.first_period :].sum(axis=0)
        there = problem.supply[:, index].sum() + problem.stock[:, index].sum()
        more = STEP * (there or problem.need[:, index].sum())
        more = min(more, unmet.max() if item.carry_over else unmet.sum())
        for rank, (row, times) in enumerate(_sources(slack, tables, index)[:_SOURCES_TRIED]):
            extra, pack = _round_up(more / times), item.pack_size
            extra = math.ceil(extra / pack - 1e-9) * pack if pack else extra
            when = (
                " a period" if times > 1 else f" in period {row['Period']}" if row.typed.get("Period") else ""
            )
            title = f"More {item.name} at {row['Site']}, +{words.number(extra)}{when}"
            edit = Edit(row.spec.name, row, "Quantity", float(f"{(row['Quantity'] or 0) + extra:.12g}"))
            yield Idea(Cause.SUPPLY, item.name, title, (edit,), suffering / 1000**rank)


def _sources(slack: Slack, tables: Tables, item: int) -> list[tuple[Row, int]]:
    """Used-up rows of this item, one a site, earliest and largest first, with their number of periods."""
    problem, name = slack.problem, slack.problem.items[item].name
    site_at = {site.name: index for index, site in enumerate(problem.sites)}
    rows = [row for sheet in ("Supply", "Stock") for row in tables[sheet] if row["Item"] == name]
    if not rows:
        outlets = np.bincount(problem.origin, minlength=len(problem.sites))
        busiest = problem.sites[
            int(np.argmax(outlets + outlets.max() * problem.is_type(SiteType.GOVERNMENT)))
        ]
        return [(Row(SUPPLY, {"Site": busiest.name, "Item": name}), problem.periods - problem.first_period)]
    found = []
    for row in rows:
        site = site_at[row["Site"]]
        if row.spec is SUPPLY:
            periods = _periods_of(row, tables, slack)
            left = slack.undrawn[site, item, periods].min(initial=np.inf)
        else:
            periods = [] if problem.past else [0]
            left = slack.plan.ledger.closing[site, item].min()
        if periods and left <= max(problem.pack[item] * (1 - 1e-6), (1 - _NEARLY_FULL) * row["Quantity"]):
            found.append((periods[0], -row["Quantity"] * len(periods), row, len(periods)))
    by_site: dict[str, tuple[Row, int]] = {}
    for _, _, row, times in sorted(found, key=lambda entry: entry[:2]):
        by_site.setdefault(row["Site"], (row, times))
    return list(by_site.values())


def _limit(kind: Cause, subject: str, row: Row, column: str, promise: float) -> Iterator[Idea]:
    if promise:
        after = _raised(row[column])
        title = f"Lift the {subject}" if after is None else f"Raise {subject} to {words.number(after)}"
        yield Idea(kind, subject, title, (Edit(row.spec.name, row, column, after),), promise)


def _more_money(slack: Slack, tables: Tables) -> Iterator[Idea]:
    ledger = slack.plan.ledger
    is_cause = any("Budget" in shortfall.reason for shortfall in slack.plan.causes)
    if (row := tables.setting_row("Budget")) and row["Value"] is not None:
        promise = _use(np.array([ledger.budget_used]), row["Value"]) + is_cause
        yield from _limit(Cause.BUDGET, "Budget", row, "Value", 10 * promise)
    for row in tables["Periods"]:
        if row["Budget"] is not None and (periods := _periods_of(row, tables, slack)):
            promise = _use(ledger.money_by_period[periods], row["Budget"]) + 0.1 * is_cause
            yield from _limit(Cause.BUDGET, f"Budget of period {row['Period']}", row, "Budget", promise)


def _roads(slack: Slack, tables: Tables) -> Iterator[Idea]:
    problem = slack.problem
    suffering = slack.plan.ledger.deprivation_at.sum(axis=(1, 2))
    for _ in range(2):  # a store stands for the areas beyond it, each shared among its routes
        ways_in = np.bincount(problem.destination, minlength=len(suffering))[problem.destination]
        beyond = np.bincount(problem.origin, suffering[problem.destination] / ways_in, len(suffering))
        suffering = np.where(problem.is_area, suffering, beyond)
    at_stake = (1 + suffering) / (1 + suffering.max())
    for index, row in enumerate(tables["Routes"]):
        name, weight = problem.route_name(index), at_stake[problem.destination[index]]
        in_time = slack.to_come & (np.arange(problem.periods) + problem.transit[index] < problem.periods)
        if closed := (in_time & ~problem.route_open[index]).sum():
            ends = [end for end in ("Closed from", "Closed until") if row[end] is not None]
            edits = tuple(Edit("Routes", row, end, None) for end in ends)
            yield Idea(Cause.NO_ROUTE, f"Open {name}", f"Open {name}", edits, closed * weight)
        if row["Max kg"] is not None:
            use = _use(slack.load[Measure.KG][index, problem.route_open[index]], row["Max kg"])
            yield from _limit(Cause.CAPACITY, f"Max kg on {name}", row, "Max kg", use * weight)


def _stores(slack: Slack, tables: Tables) -> Iterator[Idea]:
    problem, ledger = slack.problem, slack.plan.ledger
    site_at = {site.name: index for index, site in enumerate(problem.sites)}
    for row in tables["Capacities"]:
        counted = [row["Item"] in (None, item.name) for item in problem.items]
        sizes, periods = problem.size_in(row["Measure"]) * counted, _periods_of(row, tables, slack)
        what = f" for {row['Item']}" * bool(row["Item"]) + f" in period {row['Period']}" * bool(row["Period"])
        for column, used in (("Storage", ledger.closing), ("Throughput", ledger.dispatches)):
            if row[column] is not None:
                use = _use((sizes @ used[site_at[row["Site"]]])[periods], row[column])
                yield from _limit(Cause.CAPACITY, f"{column} at {row['Site']}{what}", row, column, use)


def _vehicles(slack: Slack, tables: Tables) -> Iterator[Idea]:
    for index, row in enumerate(tables["Vehicles"]):
        name, most = row["Vehicle"], row["Trips per period"]
        made = slack.trips_made[index, slack.to_come]
        if most is not None and (promise := _use(made + 1, most + 1)):
            more = math.ceil(most * STEP) or 1
            edit = Edit("Vehicles", row, "Trips per period", most + more)
            title = f"More trips by {name}, +{more} a period"
            yield Idea(Cause.FLEET, f"Trips by {name}", title, (edit,), promise)
        if row["Minimum load"]:
            title = f"No Minimum load for {name}"
            yield Idea(Cause.FLEET, title, title, (Edit("Vehicles", row, "Minimum load", None),), 1.0)


def _minimum_service(slack: Slack, tables: Tables) -> Iterator[Idea]:
    cells = [(row, "Minimum service", f" in period {row['Period']}") for row in tables["Periods"]]
    if setting := tables.setting_row("Minimum service"):
        cells.insert(0, (setting, "Value", ""))
    for row, column, when in cells:
        if row[column]:
            title = f"No Minimum service{when}"
            yield Idea(Cause.MINIMUM_SERVICE, title, title, (Edit(row.spec.name, row, column, 0.0),))
