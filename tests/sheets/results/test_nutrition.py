"""What the food gives a person in a day, against WFP's published example."""

from hscp_excel.problem.catalogue import catalogue_rows
from hscp_excel.sheets.results.nutrition import daily_food
from tests.books import row
from tests.rules.helpers import DEPOT, TOWN, solve, supply

REST = ["Beans", "Vegetable oil", "Corn-soya blend", "Sugar", "Iodised salt"]


def said(items, offer=9999):
    plan = solve(
        {"Format": 3, "Period length days": 10, "Objective": "needs first"},
        Sites=[DEPOT, {**TOWN, "Population": 100}],
        Items=items,
        Demand=[],
        Supply=[supply(offer, item=item["Item"]) for item in items],
    )
    return daily_food(plan.ledger)


def test_the_catalogue_s_ration_meets_sphere_and_with_rice_it_does_not():
    with_maize, with_rice = (
        said(catalogue_rows("Items", [cereal, *REST])) for cereal in ("Maize meal", "Rice")
    )
    assert "57 g of protein and 43 g of fat" in with_maize and "short of" not in with_maize
    assert "49 g of protein and 31 g of fat" in with_rice and "short of protein and fat" in with_rice


def test_typed_figures_count_by_weight_for_what_is_handed_out():
    bars = row(
        item="Bars",
        weight_kg=0.1,
        need_per_person=2,
        needed="each day",
        energy_kcal=450,
        protein_g=10,
        fat_g=15,
    )
    assert "give a person 450 kcal, 10 g of protein and 15 g of fat a day" in said([bars], offer=1000)


def test_a_part_of_the_ration_with_no_figures_is_named_and_other_goods_say_nothing():
    part = {"Weight kg": 1, "Need per person": 1, "Ration": "Food"}
    assert "leaves out Teff" in said([{"Item": name, **part} for name in ("Beans", "Teff")])
    assert not said([{"Item": "Soap", **part}])
