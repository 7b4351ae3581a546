"""The plan in plain words. Different items are added together only by weight."""

from collections import defaultdict

import numpy as np

from hscp_excel import words
from hscp_excel.plan.haulage import haulage_of
from hscp_excel.plan.plan import Plan, Status
from hscp_excel.problem.problem import Floats
from hscp_excel.problem.schema.choices import Measure, Rules
from hscp_excel.sheets.results.costs import MONEY_PARTS
from hscp_excel.sheets.results.long_tables import ratio


def item_shares(plan: Plan) -> Floats:
    """[item]: the share of all need that is met; NaN for an item that no one needs."""
    return 1 - ratio(plan.ledger.never_met.sum(axis=0), plan.problem.need.sum(axis=(0, 2)))


def area_shares(plan: Plan) -> Floats:
    """[site, item]"""
    return 1 - ratio(plan.ledger.never_met, plan.problem.need.sum(axis=2))


def worst_served(plan: Plan, shares: Floats) -> tuple[str, float]:
    """Who has the least of these [site] shares. No area is singled out from others that have as little."""
    least = float(np.nanmin(shares))
    names = [plan.problem.sites[site].name for site in np.flatnonzero(shares <= least + 1e-6)]
    return words.listed(names, 2), least


def least_served(plan: Plan, shares: Floats) -> str:
    """For a table's cell: empty if no area is short."""
    if not (shares < 1 - 1e-7).any():
        return ""
    areas, share = worst_served(plan, shares)
    return f"{areas} ({words.percent(share)})"


def headline(plan: Plan) -> str:
    """Short enough for a status cell."""
    shares = item_shares(plan)
    shares = shares[~np.isnan(shares)]
    if not plan.ledger.never_met.any():
        return "The plan meets all need."
    if not plan.ledger.delivered.any():
        return "The plan delivers nothing."
    least, most = words.percent(shares.min()), words.percent(shares.max())
    if least == most:
        return f"The plan meets {least} of need."
    return f"The plan meets from {least} to {most} of need, depending on the item."


def delivered(plan: Plan) -> str:
    problem, ledger = plan.problem, plan.ledger
    in_need = problem.need.any(axis=(1, 2))
    reached = ledger.delivered.any(axis=(1, 2)).sum()
    if not reached:
        return f"Nothing reaches any area over {words.horizon(problem)}."
    areas = words.count(in_need.sum(), "area")
    everyone = {1: "the area", 2: "both areas"}.get(reached, f"all {areas}")
    whom = f"{reached:,} of the {areas}" if reached < in_need.sum() else everyone
    text = f"Aid reaches {whom} in need over {words.horizon(problem)}."
    stages = {"Handed out so far": ~problem.is_to_come, "Still to hand out": problem.is_to_come}
    for stage, periods in stages.items() if problem.past else [("To hand out", problem.is_to_come)]:
        if weight := _weighed(plan, ledger.issued[:, :, periods].sum(axis=(0, 2))):
            text += f" {stage}: {weight}."
    waiting = ledger.unmet[:, :, :-1] * problem.carries_over[:, None] > 0
    late_areas, late_items, _ = np.nonzero(waiting & (ledger.delivered[:, :, 1:] > 0))
    if len(late_areas):
        names = [problem.items[item].name for item in np.unique(late_items)]
        where = words.count(len(set(late_areas)), "area")
        text += f" In {where}, some of the need for {words.listed(names, 3)} is met late."
    for item in np.flatnonzero(ledger.instead.any(axis=(0, 2))):
        goods = problem.items[item]
        amount = words.amount_of(ledger.instead[:, item].sum(), goods)
        text += f" The plan gives {amount} in place of {goods.replaces}."
    full = [item.name for item, share in zip(problem.items, item_shares(plan), strict=True) if share == 1]
    if full and ledger.never_met.any():
        text += f" All need for {words.listed(full)} is met."
    return text


def not_delivered(plan: Plan) -> str:
    problem, unmet = plan.problem, plan.ledger.never_met.sum(axis=0)
    if not unmet.any():
        return "Nothing: all need is met by the end."
    shares, by_area = item_shares(plan), area_shares(plan)
    short = [
        f"{words.percent(1 - shares[item])} of {problem.items[item].name}"
        for item in np.argsort(shares, kind="stable")
        if unmet[item]
    ]
    text = f"The plan does not meet this much of the need: {words.listed(short, 5)}."
    if problem.is_area.sum() > 1 and plan.ledger.delivered.any():
        item = np.unravel_index(np.nanargmin(by_area), by_area.shape)[1]
        areas, share = worst_served(plan, by_area[:, item])
        name = problem.items[item].name
        text += (
            f" The lowest share is in {areas}, where {words.percent(share)} of the need for {name} is met."
        )
    return f"{text} {main_causes(plan)}".rstrip()


def main_causes(plan: Plan) -> str:
    """By weight, or by the share of each item's need where an item has no weight."""
    problem = plan.problem
    kg, need = problem.size_in(Measure.KG), problem.need.sum(axis=(0, 2))
    has_weights = kg[plan.ledger.never_met.any(axis=0)].all()
    size = dict(
        zip((item.name for item in problem.items), kg if has_weights else ratio(need > 0, need), strict=True)
    )
    amounts: defaultdict[str, float] = defaultdict(float)
    for shortfall in plan.causes:
        for label in shortfall.labels:
            amounts[label] += shortfall.quantity * size[shortfall.item] / len(shortfall.labels)
    causes = sorted(amounts.keys() - {"several"}, key=lambda cause: (-amounts[cause], cause))
    if len(causes) > 1:
        return f"Shortfalls explains the causes. The largest comes first: {', '.join(causes)}."
    return f'The cause is "{causes[0]}", which Shortfalls explains.' if causes else ""


def transport(plan: Plan) -> str:
    problem, haulage = plan.problem, haulage_of(plan.problem, plan.decisions)
    if not haulage.trips.any():
        return "No trips are made."
    sent, into_area = plan.decisions.shipments.sum(axis=2), problem.is_area[problem.destination]
    legs = {"to areas": sent[into_area].sum(axis=0), "between stores": sent[~into_area].sum(axis=0)}
    moved = [f"{weight} {where}" for where, goods in legs.items() if (weight := _weighed(plan, goods))]
    text = words.count(haulage.trips.sum(), "trip") + (f", with {' and '.join(moved)}." if moved else ".")
    if (known := ~np.isnan(haulage.fullness)).any():
        full = words.percent(
            min(1.0, float(np.average(haulage.fullness[known], weights=haulage.trips[known])))
        )
        which = "Trips" if known.all() else "Those whose vehicle has a size"
        text += f" {which} are {full} full on average, by weight or volume."
    return text


def rounds_saved(plan: Plan) -> str:
    """Against the same visits, each as a trip of its own. Empty with no rounds."""
    problem, rounds = plan.problem, plan.decisions.rounds
    if not (stops := [route for each in rounds for route in each.routes]):
        return ""
    money = problem.column("Routes", "Cost per trip")[stops].sum() - sum(each.cost for each in rounds)
    hours = problem.route_hours[stops].sum() - sum(each.hours for each in rounds)
    saved = [words.money(round(money), problem.settings.currency)] * (round(money) > 0)
    saved += [words.count(hours, "vehicle hour")] * (round(hours) > 0)
    text = f"The plan makes {len(stops):,} stops on {words.count(len(rounds), 'round')}."
    return (
        f"{text} That saves {' and '.join(saved)}, against a separate trip to each stop." if saved else text
    )


def left_in_store(plan: Plan) -> str:
    left, is_area = plan.ledger.closing[:, :, -1].round(6).clip(min=0), plan.problem.is_area
    parts = [
        f"{_weighed(plan, goods) or _by_item(plan, goods)} {where}"
        for where, goods in (
            ("at stores", left[~is_area].sum(axis=0)),
            ("in areas", left[is_area].sum(axis=0)),
        )
        if goods.any()
    ]
    return f"At the end, {' and '.join(parts)}." if parts else "Nothing."


def _weighed(plan: Plan, goods: Floats) -> str:
    """These [item] quantities as a weight. Empty if none of them has one."""
    kg = plan.problem.size_in(Measure.KG)
    if not goods @ kg:
        return ""
    unweighed = [plan.problem.items[item].name for item in np.flatnonzero((goods > 0) & (kg == 0))]
    return words.weight(float(goods @ kg)) + (
        f" (not counting {words.listed(unweighed, 3)})" if unweighed else ""
    )


def _by_item(plan: Plan, goods: Floats) -> str:
    return words.listed([words.amount_of(goods[i], plan.problem.items[i]) for i in np.flatnonzero(goods)])


def cost(plan: Plan) -> str:
    settings, ledger = plan.problem.settings, plan.ledger
    if not ledger.money:
        return "No money is spent."
    text = words.money(ledger.money, settings.currency)
    if settings.budget and settings.rules is Rules.FIELD:
        budget = words.money(settings.budget, settings.currency)
        text += f", which is {words.percent(ledger.money / settings.budget)} of the budget of {budget}"
    if plan.problem.past:
        spent = words.money(ledger.money - ledger.to_come.money, settings.currency)
        text += f". Of that, {spent} is spent already"
    largest = max(MONEY_PARTS, key=lambda part: ledger.costs[part].sum())
    share = ledger.costs[largest].sum() / ledger.money
    if share > 1 - 1e-9:
        return f"{text}. All of it is {largest.lower()} cost."
    return f"{text}. The largest part is {largest.lower()} ({words.percent(share)})."


def certainty(plan: Plan) -> str:
    gain = plan.possible_gain.sentence()
    if plan.status is Status.OPTIMAL and not plan.is_draft:
        return f"{'Best possible' if plan.gap <= 1e-9 else 'Close to the best possible'}. {gain}"
    verdict = "A draft: far from proven the best." if plan.is_draft else "Not proven the best."
    again = "re-plan" if plan.problem.past else "solve again"
    if plan.status is Status.OPTIMAL:
        return f"{verdict} {gain} Lower the Gap setting and {again}."
    if plan.given_up and not plan.is_draft:
        return f"{verdict} {gain} {plan.given_up}"
    if plan.gap <= plan.problem.settings.gap and not plan.is_draft:
        verdict, gain = gain, "A cheaper plan may exist."
    if plan.stopped_by_user:
        return f"{verdict} {gain} The search was stopped: solving for longer may improve it."
    if plan.has_stopped_gaining:
        return f"{verdict} {gain} The search had stopped gaining, so more time is unlikely to help."
    advice = f"Raise Time limit and {again}." if plan.is_draft else "A longer Time limit may improve it."
    return f"{verdict} {gain} {advice}"
