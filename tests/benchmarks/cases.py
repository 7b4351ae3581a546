"""The reference cases, which are not part of the repository, and the quality asked of each."""

import csv
from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).resolve().parents[3] / "shared" / "cases"

# No plan in whole packs was known for this case. This is its best known value with divisible goods.
_DIVISIBLE = {"field-50-trucks-packs": 1_341_712.0}


@dataclass(frozen=True)
class Reference:
    best_known: float
    lower_bound: float
    logistics: float
    fleet: float
    record: float  # the best plan found since, by any method


@dataclass(frozen=True)
class Target:
    seconds: float
    objective: float  # the share by which it may exceed the best known
    spending: float = float("inf")  # the same for weighted spending
    of_record: bool = False
    cores: int = 2

    def most(self, reference: Reference) -> float:
        return (1 + self.objective) * (reference.record if self.of_record else reference.best_known)


# Whole trucks, a short fleet, too little money and needs first.
_RESPONSE = (Target(10, 0.05, of_record=True), Target(60, 0))
_WEIGHTED = (Target(10, 0.01, 0.1),)
TARGETS = {
    **dict.fromkeys(("somalia-2022", "response-12", "response-40-few-trucks"), _RESPONSE),
    "response-120": (Target(60, 0.05, cores=1),),
    "somalia-2022-format-1": (Target(60, 0.03),),
    **dict.fromkeys(("italy-2020", "madagascar-2020", "madagascar-2017-trucks"), _WEIGHTED),
    **dict.fromkeys(("field-12", "field-12-trucks", "field-50"), _WEIGHTED),
    "field-200": (Target(60, 0.01, 0.1),),
    **dict.fromkeys(("field-5-all-rules", "field-50-trucks-packs"), (Target(60, 0.03),)),
}
CLINICS = "malawi-cholera-with-dummy-stores"


def workbook(case: str) -> Path:
    return next(FOLDER.glob(f"**/{case}.xlsx"))


def references() -> dict[str, Reference]:
    with (FOLDER / "references.csv").open(encoding="utf-8") as file:
        return {
            row["case"]: Reference(
                float(row["best_known"] or _DIVISIBLE[row["case"]]),
                float(row["lower_bound"]),
                float(row["logistics"] or "inf"),
                float(row["fleet"] or "inf"),
                float(row["record"] or _DIVISIBLE[row["case"]]),
            )
            for row in csv.DictReader(file)
        }
