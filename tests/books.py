"""Small workbooks for tests, and the reference cases where they are at hand."""

from pathlib import Path

import pytest

from hscp_excel.problem.cells import cells_from_records
from hscp_excel.reading.reader import read_problem

SHARED = Path(__file__).resolve().parents[2] / "shared"


def shared(name):
    path = SHARED / name
    if not path.exists():
        pytest.skip(f"reference data is not part of the repository: ../shared/{name} is absent")
    return path


def row(**values):
    """row(cost_per_unit=2) is {"Cost per unit": 2}; from_ is From."""
    return {key.strip("_").replace("_", " ").capitalize(): value for key, value in values.items()}


def sheets(settings=None, **changes):
    """Records by sheet. Unless changed: one depot offers 100 water a period to one town that needs 10."""
    settings = {"Periods": 1, **(settings or {})}
    return {
        "Settings": [{"Setting": name, "Value": value} for name, value in settings.items()],
        "Sites": [row(site="Depot", type="Government"), row(site="Town", type="Affected area")],
        "Items": [row(item="Water", weight_kg=1)],
        "Vehicles": [row(vehicle="Truck")],
        "Routes": [row(from_="Depot", to="Town", vehicle="Truck", cost_per_unit=1)],
        "Supply": [row(site="Depot", item="Water", quantity=100)],
        "Demand": [row(area="Town", item="Water", quantity=10)],
        **changes,
    }


def problem(settings=None, **changes):
    return read_problem(cells_from_records(sheets(settings, **changes)))
