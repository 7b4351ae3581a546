"""What usual relief foods hold, and what a person needs in a day. docs/catalogue.md gives the sources."""

from typing import NamedTuple


class Nutrients(NamedTuple):
    kcal: float
    protein: float  # in grams
    fat: float


COLUMNS = ("Energy kcal", "Protein g", "Fat g")  # of Items
# Sphere: 10% of the energy from protein, at 4 kcal a gram, and 17% from fat, at 9.
SPHERE = Nutrients(2100, 2100 * 0.10 / 4, 2100 * 0.17 / 9)
# In 100 g, under each name that is taken for that food.
_FOODS = {
    ("Rice",): (360, 7, 0.5),
    ("Maize",): (350, 10, 4),
    ("Maize meal",): (360, 9, 3.5),
    ("Sorghum",): (335, 11, 3),
    ("Wheat",): (330, 12.3, 1.5),
    ("Wheat flour",): (350, 11.5, 1.5),
    ("Bulgur",): (350, 11, 1.5),
    ("Beans",): (335, 20, 1.2),
    ("Lentils",): (340, 20, 0.6),
    ("Chickpeas",): (335, 22, 1.4),
    ("Oil", "Vegetable oil", "Cooking oil"): (885, 0, 100),
    ("CSB", "Corn-soya blend"): (380, 18, 6),
    ("WSB", "Wheat-soya blend"): (370, 20, 6),
    ("Dates",): (245, 2, 0.5),
    ("Sugar",): (400, 0, 0),
    ("Salt", "Iodised salt"): (0, 0, 0),
}
USUAL = {name.casefold(): Nutrients(*figures) for names, figures in _FOODS.items() for name in names}
