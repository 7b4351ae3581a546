"""Summary's account of people: how many are reached in each period, with how much, and who has least."""

import numpy as np

from hscp_excel import words
from hscp_excel.plan.ledger import vehicle_trips
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.rations import AS_GOOD_AS_FULL, Ration
from hscp_excel.plan.terms import population
from hscp_excel.problem.problem import Floats
from hscp_excel.problem.schema.choices import Measure
from hscp_excel.sheets.layout import Block, Column, Heading, Kind, Paragraph, Tone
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
    everyone = f"{_span(in_need)} people" + f" ({ration.group})" * bool(ration.group)
    if ration.is_kit and ration.recurs:
        whole = f"{'are fully treated with' if ration.group else 'get all of'} the kit {ration.label}"
        share = words.percent(served.sum() / max(1, np.floor(in_need).sum()))
        return f"Of {everyone}{during}, {'all' if (served >= np.floor(in_need)).all() else share} {whole}."
    if (served >= np.floor(in_need)).all():
        return f"All {everyone} have {what}{during}."
    if not ration.recurs:
        return f"Of {everyone}, {_span(served)} have {what}{during}."
    reached, shares = ration.people_reached[periods], ration.average_share[periods]
    if not reached.any():
        return f"None of the {everyone} get any {ration.label}."
    who = f"All {everyone}" if (reached >= np.floor(in_need)).all() else f"Of {everyone}, {_span(reached)}"
    average = words.percent(float(np.nansum(shares * reached) / reached.sum()))
    in_full = f"{_span(served)} get a full one." if served.any() else "No one gets a full one."
    return f"{who} are reached{during}, with {average} of {full} on average. {in_full}"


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
    (main, *others), periods = rations[:_MOST_RATIONS], when(problem, np.arange(problem.periods))
    filled = [*periods, *_counted(main)]
    kg = problem.size_in(Measure.KG)
    if (
        len(filled) < _BEFORE_WORST
        and kg[plan.ledger.issued.any(axis=(0, 2))].all()
        and (total := kg @ plan.ledger.issued.sum(axis=0)).any()
    ):
        header, size = ("Tonnes handed out", 1000) if total.max() >= 1000 else ("Kg handed out", 1)
        header += ", of all items" * bool(others)
        filled.append(figures(header, total / size, rounded=total.max() >= 20 * size, width=12))
    if len(filled) < _BEFORE_WORST:
        filled.append(figures("Trips", vehicle_trips(plan.problem, plan.decisions).sum(axis=0), Kind.WHOLE))
    tones = [Tone.NOTE if period < problem.first_period else Tone.PLAIN for period in range(problem.periods)]
    blocks: list[Block] = []
    for ration, own in ((main, filled), *((ration, [*periods, *_counted(ration)]) for ration in others)):
        if any(worst := [story.least_served(plan, shares) for shares in ration.complete.T]):
            own.append((Column("Worst-served area"), worst))
        which = f": {ration.label}" + f", for {ration.group}" * bool(ration.group)
        blocks.append(Heading("Each period" + which * bool(others)))
        blocks += [table_of(own, tones=tones), Paragraph(_meaning(ration), Tone.NOTE)]
    return blocks


def _counted(ration: Ration) -> list[Filled]:
    who, in_need = "People", ration.people_in_need
    reached, served, average = ration.people_reached, ration.people_served, ration.average_share
    if not in_need.any():
        who, in_need = "Areas", np.isfinite(ration.complete).sum(axis=0)
        reached, served = (ration.share > 0).sum(axis=0), (ration.complete >= AS_GOOD_AS_FULL).sum(axis=0)
        average = ratio(np.nansum(ration.share, axis=0), reached)
    if ration.is_kit:
        whole = "fully treated" if ration.group and who == "People" else "with the whole kit"
        share = (
            ratio(served, np.floor(in_need))
            if who == "People"
            else ratio(np.nansum(ration.share, axis=0), in_need)
        )
        return [
            figures(f"{who} in need", in_need, Kind.WHOLE, width=11),
            figures(f"{who} {whole}", np.where(in_need > 0, served, np.nan), Kind.WHOLE, width=11),
            figures("Share of the need", share, Kind.SHARE, heat=True, width=10),
        ]
    return [
        *[figures(f"{who} in need", in_need, Kind.WHOLE, width=11)]
        * (who == "Areas" or bool(np.ptp(in_need))),
        figures(f"{who} reached", np.where(in_need > 0, reached, np.nan), Kind.WHOLE, width=11),
        figures("Their average ration", average, Kind.SHARE, heat=True, width=10),
        figures(f"{who} with a full ration", np.where(in_need > 0, served, np.nan), Kind.WHOLE, width=13),
    ]


def _meaning(ration: Ration) -> str:
    text = f"A full ration is all the {ration.parts} needed {'in the period' if ration.recurs else 'so far'}."
    if ration.is_kit:
        return f"The kit is {ration.parts}. Its parts are handed out only together."
    if not ration.people_in_need.any():
        return f"{text} Give Population on Sites to count people."
    if ration.is_shared:
        text += (
            " An area is taken to share what it has evenly, so at 90% all are reached and no one "
            "has a full ration."
        )
    else:
        text += " An area with 90% of its scarcest part counts 90% of its people."
    if uncounted := int((np.isfinite(ration.complete).any(axis=1) & ~ration.people.any(axis=1)).sum()):
        text += f" {words.count(uncounted, 'area has', 'areas have')} no Population, and cannot be counted."
    return text
