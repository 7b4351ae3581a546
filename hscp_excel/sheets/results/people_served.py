"""Summary's account of people: how many have a full ration in each period, and who has least."""

import numpy as np

from hscp_excel import words
from hscp_excel.plan.ledger import vehicle_trips
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.rations import Ration
from hscp_excel.plan.terms import population
from hscp_excel.problem.problem import Floats
from hscp_excel.problem.schema.choices import Measure
from hscp_excel.sheets.layout import Block, Column, Kind, Paragraph, Tone
from hscp_excel.sheets.results import story
from hscp_excel.sheets.results.long_tables import Filled, figures, ratio, table_of, when

_MOST_RATIONS = 3
_BEFORE_WORST = 6  # columns, as in the table of items, whose widths this one shares


def full_rations(rations: list[Ration]) -> str:
    """Empty where no one is counted."""
    return " ".join(_served(ration) for ration in rations[:_MOST_RATIONS] if ration.people_in_need.any())


def _served(ration: Ration) -> str:
    periods = np.flatnonzero(ration.people_in_need)
    periods = periods if ration.recurs else periods[-1:]
    served, in_need = ration.people_served[periods], ration.people_in_need[periods]
    full = (
        f"a full {ration.label}"
        if ration.label.casefold().endswith("ration")
        else f"a full ration of {ration.label}"
    )
    what = full if ration.recurs else f"all the {ration.label} they need"
    during = " in each period" * (len(periods) > 1) if ration.recurs else " by the end"
    everyone = f"{_span(in_need)} people"
    if (served >= np.floor(in_need)).all():
        return f"All {everyone} have {what}{during}."
    text = f"Of {everyone}, {_span(served)} have {what}{during}"
    return text + (f": {words.percent(served.sum() / in_need.sum())} on average." if np.ptp(served) else ".")


def _span(people: np.ndarray) -> str:
    return " to ".join(dict.fromkeys(f"{figure:,.0f}" for figure in (people.min(), people.max())))


def worst_period(plan: Plan, rations: list[Ration]) -> str:
    """The area and period still to come with the least of a ration. Empty if none is ever short."""

    def lowest(shares: Floats) -> float:
        return float(np.nanmin(shares[:, plan.problem.is_to_come], initial=1))

    recurring = [ration for ration in rations if ration.recurs] or rations
    # Only the user makes items one ration. Added by weight, water would hide a lack of food.
    apart = [Ration(r.ledger, item) for r in recurring if not r.name for item in r.items[:, None]]
    ration = min([*(r for r in recurring if r.name), *apart], key=lambda r: lowest(r.share), default=None)
    if ration is None or (least := lowest(ration.share)) > 1 - 1e-7:
        return ""
    is_worst = (ration.share <= least + 1e-6) & plan.problem.is_to_come
    area = int(np.lexsort((-population(plan.problem)[:, -1], -is_worst.sum(axis=1)))[0])
    during = f" in {words.periods(np.flatnonzero(is_worst[area]))}" * (plan.problem.periods > 1)
    text = "Of the periods still to come: " * bool(plan.problem.past)
    text += f"{plan.problem.sites[area].name}{during}, with {words.percent(least)} of its {ration.label}"
    scarcest = lowest(ration.complete)
    are_parts_apart = words.percent(scarcest) != words.percent(least)
    text += ", all parts taken together." if are_parts_apart else "."
    if others := int(is_worst.any(axis=1).sum()) - 1:
        text += f" {words.count(others, 'other area falls', 'other areas fall')} as low."
    if are_parts_apart:
        text += f" Single parts of the ration fall as low as {words.percent(scarcest)}."
    return text


def by_period(plan: Plan, rations: list[Ration]) -> list[Block]:
    problem = plan.problem
    if not rations or problem.periods == 1:
        return []
    rations, main = rations[:_MOST_RATIONS], rations[0]
    filled = when(problem, np.arange(problem.periods))
    for ration in rations:
        filled += _counted(ration, f": {ration.label}" * (len(rations) > 1), with_share=len(rations) == 1)
    kg = problem.size_in(Measure.KG)
    if (
        kg[plan.ledger.delivered.any(axis=(0, 2))].all()
        and (total := kg @ plan.ledger.delivered.sum(axis=0)).any()
    ):
        header, size = ("Tonnes handed out", 1000) if total.max() >= 1000 else ("Kg handed out", 1)
        filled.append(figures(header, total / size, rounded=total.max() >= 20 * size, width=12))
    if len(filled) < _BEFORE_WORST:
        filled.append(figures("Trips", vehicle_trips(plan.problem, plan.decisions).sum(axis=0), Kind.WHOLE))
    if any(worst := [story.least_served(plan, shares) for shares in main.complete.T]):
        filled.append((Column("Worst-served area"), worst))
    tones = [Tone.NOTE if period < problem.first_period else Tone.PLAIN for period in range(problem.periods)]
    return [table_of(filled, tones=tones), Paragraph(_meaning(plan, rations), Tone.NOTE)]


def _counted(ration: Ration, suffix: str, with_share: bool) -> list[Filled]:
    who, served, in_need = "People", ration.people_served, ration.people_in_need
    if not in_need.any():
        who, served, in_need = (
            "Areas",
            (ration.complete >= 1).sum(axis=0),
            np.isfinite(ration.complete).sum(axis=0),
        )
    filled = [
        figures(
            f"{who} with a full ration{suffix}", np.where(in_need > 0, served, np.nan), Kind.WHOLE, width=13
        )
    ]
    share = figures(
        f"Share of {who.lower()}", ratio(served, np.floor(in_need)), Kind.SHARE, heat=True, width=10
    )
    return (
        [figures(f"{who} in need", in_need, Kind.WHOLE, width=11), *filled, share] if with_share else filled
    )


def _meaning(plan: Plan, rations: list[Ration]) -> str:
    main, counted = rations[0], population(plan.problem).any(axis=1)
    text = f"A full ration is all the {main.parts} needed {'in the period' if main.recurs else 'so far'}."
    if not main.people_in_need.any():
        return f"{text} Give Population on Sites to count people."
    text += " An area with 90% of its scarcest part counts 90% of its people."
    if uncounted := int((plan.problem.need.any(axis=(1, 2)) & ~counted).sum()):
        text += f" {words.count(uncounted, 'area has', 'areas have')} no Population, and cannot be counted."
    return text + f" The worst-served area is for {main.label}." * (len(rations) > 1)
