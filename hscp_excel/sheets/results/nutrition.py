"""What the food that is handed out gives each person in a day, beside Sphere's figures."""

import numpy as np

from hscp_excel import words
from hscp_excel.plan.ledger import Ledger
from hscp_excel.plan.rations import AS_GOOD_AS_FULL
from hscp_excel.plan.terms import population
from hscp_excel.problem.nutrients import COLUMNS, SPHERE, USUAL
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.problem.schema.choices import Measure


def nutrients_of(problem: Problem) -> Floats:
    """[item, nutrient], in one unit. NaN where it is not known."""
    typed = np.column_stack([problem.figures["Items", name] for name in COLUMNS])
    usual = np.array([USUAL.get(item.name.casefold(), [np.nan] * len(COLUMNS)) for item in problem.items])
    kg = problem.size_in(Measure.KG)[:, None]
    return np.where(np.isnan(typed), usual, typed) * np.where(kg > 0, 10 * kg, np.nan)


def daily_food(ledger: Ledger) -> str:
    """Of what the whole Population gets. Empty where there is no such food, or no one is counted."""
    problem, in_a_unit = ledger.problem, nutrients_of(ledger.problem)
    is_for_all = (problem.need + ledger.instead).any(axis=(0, 2)) & ~problem.has_group
    is_food = is_for_all & ~np.isnan(in_a_unit).any(axis=1)
    people = population(problem) * problem.need[:, is_food].any(axis=1)
    if not (person_days := float(people.sum(axis=0) @ problem.period_days)):
        return ""
    given, needed = (
        np.einsum("sit,st,in->n", goods[:, is_food], people > 0, in_a_unit[is_food]) / person_days
        for goods in (ledger.issued, problem.need)
    )
    if not needed.any():
        return ""
    foods = [problem.items[item] for item in np.flatnonzero(is_food)]
    text = (
        f"On average, {words.listed([food.name for food in foods], 6)} give a person "
        f"{_figures(given)} a day. "
        f"For people with no other food, Sphere asks for {_figures(np.array(SPHERE))}."
    )
    lacking = [
        name
        for name, has, least in zip(("energy", "protein", "fat"), needed, SPHERE, strict=True)
        if has < AS_GOOD_AS_FULL * least
    ]
    if lacking:
        text += f" Even if all need were met, that would be short of {words.listed(lacking)}."
    rations = {food.ration for food in foods} - {""}
    if unknown := [item.name for item in problem.items if item.ration in rations and item not in foods]:
        text += f" This leaves out {words.listed(unknown)}: fill in {words.listed(list(COLUMNS))} on Items."
    return text


def _figures(nutrients: Floats) -> str:
    return "{:,.0f} kcal, {:.0f} g of protein and {:.0f} g of fat".format(*nutrients + 1e-9)
