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


@dataclass(frozen=True)
class Target:
    seconds: float
    objective: float  # the share by which it may exceed the best known
    spending: float = float("inf")  # the same for weighted spending


# Whole trucks, a short fleet, too little money and needs first. A race is to the first of a case's targets.
RESPONSES = {
    "somalia-2022": (Target(10, 0.05), Target(60, 0)),
    "response-12": (Target(10, 0.05), Target(60, 0)),
    "response-40-few-trucks": (Target(10, 0.05), Target(60, 0)),
    "response-120": (Target(60, 0.05),),
    "somalia-2022-format-1": (Target(60, 0.03),),
}
OTHERS = {
    "italy-2020": Target(10, 0.01, 0.1),
    "madagascar-2020": Target(10, 0.01, 0.1),
    "madagascar-2017-trucks": Target(10, 0.01, 0.1),
    "field-12": Target(10, 0.01, 0.1),
    "field-12-trucks": Target(10, 0.01, 0.1),
    "field-50": Target(10, 0.01, 0.1),
    "field-200": Target(60, 0.01, 0.1),
    "field-5-all-rules": Target(60, 0.03),
    "field-50-trucks-packs": Target(60, 0.03),
}
TARGETS = {**RESPONSES, **{case: (target,) for case, target in OTHERS.items()}}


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
            )
            for row in csv.DictReader(file)
        }
