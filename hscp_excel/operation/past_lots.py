"""Which lots the past's loads were of, and what counts of single lots have found."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from hscp_excel.operation.accounts import Account
from hscp_excel.operation.last_plan import LastPlan
from hscp_excel.operation.replay import Actuals
from hscp_excel.plan.areas import without_dust
from hscp_excel.plan.ledger import Ledger
from hscp_excel.problem.lots import Picks
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.reading.parsing.text import keyed, name_key


def reported_picks(problem: Problem, last: LastPlan, actuals: Actuals) -> Picks:
    """The last plan's, but for the loads of which a returned sheet names the lots."""
    planned, nothing = (
        last.decisions.picks or Picks(),
        np.zeros((len(problem.routes), len(problem.all_lots), problem.periods)),
    )
    sent, came = nothing.copy() if planned.shipments is None else planned.shipments.copy(), nothing
    for (route, item, period), accounts in actuals.accounts.items():
        is_named = any(report and report.lots for each in accounts for report in (each.sent, each.received))
        if not is_named or min(route, item) < 0 or period >= problem.periods:
            continue
        lots = [at for at, lot in enumerate(problem.all_lots) if lot.item == problem.items[item].name]
        sent[route, lots, period] = 0
        for account in accounts:
            loaded = _by_lot(problem, lots, account, account.sent.lots if account.sent else ())
            if account.received and account.received.lots and account.arrivals:
                received, arrival = (
                    _by_lot(problem, lots, account, account.received.lots),
                    account.arrivals[-1][0],
                )
                came[route, :, arrival - 1 : arrival] += received[:, None]
                # Lots that came were sent, whatever the waybill says.
                rest, others = max(0.0, loaded.sum() - received.sum()), (loaded - received).clip(min=0)
                loaded = received + np.diff(np.minimum(others.cumsum(), rest), prepend=0)
            sent[route, :, period] += loaded
    return replace(planned, shipments=sent, receipts=came, recounted=None)


def _by_lot(problem: Problem, lots: list[int], account: Account, said: Sequence[tuple[str, float]]) -> Floats:
    """[lot]. With nothing `said`, as on the waybill. A name that is not on Stock is taken as no lot."""
    every, amounts = problem.all_lots, np.zeros(len(problem.all_lots))
    labels = {keyed(every[at].names): at for at in reversed(lots)}
    issued = [load for load in account.waybill.lots if load.item == account.item]
    for name, left in said or [(load.lot, load.quantity) for load in issued]:
        # By its name alone where Stock has since been corrected.
        named = next((at for at in lots if name_key(every[at].name) == name_key(name)), lots[0])
        alike = (load for load in issued if name_key(load.lot) == name_key(name))
        places = [(labels.get(keyed(load[:-1]), named), load.quantity) for load in alike]
        for at, room in [*places, (named, np.inf)]:
            amounts[at] += (some := max(0.0, min(left, room - amounts[at])))
            left -= some
    return amounts


def count_differences(problem: Problem, actuals: Actuals, by_lot: Ledger) -> Floats:
    """[site, lot, period]: how much more each count of a lot found than this ledger has."""
    found = np.zeros_like(by_lot.closing)
    for (site, item, period), counts in actuals.lot_counts.items():
        in_date = ~by_lot.problem.uses.is_written_off[:, period]
        for lots, counted in (
            _counted(problem, item, counts) if (site, item, period) not in actuals.counts else ()
        ):
            if lots := [at for at in lots if in_date[at]]:
                there = by_lot.closing[site, lots, period]
                kept = np.diff(np.minimum(there.cumsum(), counted), prepend=0)
                kept[there.argmax()] += counted - kept.sum()
                found[site, lots, period] = without_dust(kept - there, np.array(counted))
    return found


def _counted(problem: Problem, item: int, counts: dict[str, float]) -> Iterator[tuple[list[int], float]]:
    """A name that is not on Stock counts with the goods that have none."""
    by_name, totals = defaultdict(list), defaultdict[str, float](float)
    for at, lot in enumerate(problem.all_lots):
        if lot.item == problem.items[item].name:
            by_name[name_key(lot.name)].append(at)
    for name, counted in counts.items():
        totals[name if name in by_name else ""] += counted
    return ((by_name[name], counted) for name, counted in totals.items())
