"""The Reconciliation sheet: where every unit is, and how the past differs from what was planned."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hscp_excel import words
from hscp_excel.features.replan.changes import NAMES, Changed
from hscp_excel.operation.facts import Served
from hscp_excel.operation.situation import Situation
from hscp_excel.plan.areas import without_dust
from hscp_excel.plan.decisions import idle_decisions
from hscp_excel.plan.identity import stamp
from hscp_excel.plan.ledger import vehicle_hours
from hscp_excel.plan.name_lookup import Positions
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.terms import population
from hscp_excel.problem.problem import Floats
from hscp_excel.questions.answer import small_print
from hscp_excel.sheets.layout import Block, Column, Heading, Kind, Paragraph, Sheet, Table, Tone

_COUNTS, _CORRECTED = ["Worked out", "Counted", "Difference"], ["What", "Period", "Where", "Item"]
_Rows = Sequence[Sequence[Any]]


def reconciliation_sheet(plan: Plan, now: Situation, differences: Sequence[Changed]) -> Sheet:
    problem, first = plan.problem, plan.problem.first_period
    spent = words.money(float(plan.ledger.money_by_period[:first].sum()), problem.settings.currency)
    goods = goods_account(plan, now)
    by_item = [(item.name, *(float(n[at]) for n in goods.values())) for at, item in enumerate(problem.items)]
    blocks: list[Block] = [
        Paragraph(f"Spent before period {first + 1}, at the prices of the time: {spent}.", Tone.STRONG),
        Heading("Where the goods are"),
        _table(["Item"], list(goods), by_item),
        small_print(
            f"Total is Stock + Drawn + Count difference{' + Received more' * ('Received more' in goods)}.",
            "It equals In stores + In areas + On the road + Handed "
            f"out{' + Expired' * ('Expired' in goods)} + Lost.",
            "Supply counts as drawn as planned, and areas as having handed out what was planned, as far as",
            "they had it. Backlog is need that is still owed.",
            _still_out(plan),
        ),
    ]
    unplanned = [(c.what, c.period, *c.names, c.before, c.after, c.after - c.before) for c in differences]
    blocks += [
        *_if_any("Stock counts", ["Site", "Period", "Item"], _COUNTS, _counts(plan, now)),
        *_if_any("Corrections to the past", _CORRECTED, ["On record", "Now"], now.corrections),
        Heading("What has arrived"),
        _table(["Item"], ["Confirmed", "Assumed"], _arrived(plan, now)),
        small_print("No one has counted what is assumed. Goods that pass through a store count on each leg."),
        *_if_any("People served", ["Area", "Period"], ["Population", "Served"], _served(plan, now)),
        Heading("What did not go as planned"),
        _table(["What", "Period", *NAMES], ["Expected", "Actual", "Difference"], unplanned),
    ]
    return Sheet("Reconciliation", blocks, stamp=stamp(plan), landscape=True)


def goods_account(plan: Plan, now: Situation) -> dict[str, Floats]:
    """[item] for each column, at the start of the first period still to come."""
    problem, ledger, first = plan.problem, plan.ledger, plan.problem.first_period
    past = problem.past

    def so_far(values: Floats) -> Floats:
        return values[:, :, :first].sum(axis=(0, 2))

    sent, (lost, extra) = so_far(plan.decisions.shipments), np.zeros((2, len(problem.items)))
    # Kept apart, so that too much on one load does not hide what went missing from another.
    for (route, item, period), receipts in now.actuals.receipts.items():
        missing = now.actuals.dispatched[route, item, period] - sum(came for _, came in receipts)
        (lost if missing > 0 else extra)[item] += abs(missing)
    held = ledger.opening[:, :, first] * (first > 0)
    sources = {
        "Stock": so_far(problem.comes_regardless),
        "Drawn": so_far(plan.decisions.supply),
        "Count difference": so_far(problem.recounted),
        **({"Received more": extra} if without_dust(extra, sent).any() else {}),
    }
    return {
        **sources,
        "Total": np.sum(list(sources.values()), axis=0),
        "In stores": held[~problem.is_area].sum(axis=0),
        "In areas": held[problem.is_area].sum(axis=0),
        "On the road": without_dust(sent + extra - lost - (so_far(past.receipts) if past else 0), sent),
        "Handed out": so_far(ledger.issued),
        **({"Expired": so_far(ledger.expired)} if so_far(ledger.expired).any() else {}),
        "Lost": without_dust(lost, sent),
        "Backlog": ledger.unmet[:, :, first - 1].sum(axis=0) * problem.carries_over * (first > 0),
    }


def _arrived(plan: Plan, now: Situation) -> _Rows:
    arrived = plan.ledger.arrivals[:, :, : plan.problem.first_period].sum(axis=(0, 2))
    assumed, names = now.assumed.sum(axis=(0, 2)), (item.name for item in plan.problem.items)
    return list(zip(names, (arrived - assumed).tolist(), assumed.tolist(), strict=True))


def _served(plan: Plan, now: Situation) -> _Rows:
    places, people = Positions(plan.problem), population(plan.problem)
    latest = {(fact.period, fact.site): fact.value for fact in now.log.standing(Served)}
    return [
        (site, period, float(people[at, period - 1]) or None, served)
        for (period, site), served in sorted(latest.items(), reverse=True)
        if (at := places.of("site", site)) >= 0 and period <= plan.problem.periods
    ]


def _counts(plan: Plan, now: Situation) -> _Rows:
    """Also where more left a store than the books had in it."""
    problem, rows = plan.problem, []
    places = {
        *now.actuals.counts,
        *now.actuals.lot_counts,
        *map(tuple, np.argwhere(problem.recounted).tolist()),
    }
    for site, item, period in sorted(places, key=lambda place: (-place[2], place)):
        at, names = (site, item, period), (problem.sites[site].name, period + 1, problem.items[item].name)
        there, found = float(plan.ledger.closing[at]), float(problem.recounted[at])
        rows.append(
            (
                *names,
                there - found,
                now.actuals.counts.get(at, there if at in now.actuals.lot_counts else "not counted"),
                found,
            )
        )
    return rows


def _if_any(heading: str, names: Sequence[str], figures: Sequence[str], rows: _Rows) -> list[Block]:
    return [Heading(heading), _table(names, figures, rows)] if rows else []


def _table(names: Sequence[str], figures: Sequence[str], rows: _Rows) -> Table:
    columns = [Column(name, Kind.WHOLE if name == "Period" else Kind.TEXT) for name in names]
    columns += [Column(header, Kind.QUANTITY) for header in figures]
    return Table(columns, rows, if_empty="Nothing has been reported.")


def _still_out(plan: Plan) -> str:
    problem = plan.problem
    if not problem.past:
        return ""
    hours = vehicle_hours(problem, idle_decisions(problem))[:, problem.first_period :].sum(axis=1)
    counted = np.flatnonzero((hours > 0) & (problem.column("Vehicles", "Number") < np.inf))
    taken = [f"{words.number(hours[at])} hours of {problem.vehicles[at].name}" for at in counted]
    return f"Trips that are under way still take {words.listed(taken, 8)}." if taken else ""
