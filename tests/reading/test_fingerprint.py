import datetime

import pytest

from hscp_excel.apps.cli import main
from hscp_excel.features.new.create import write_workbook
from hscp_excel.problem.schema.columns import CellKind, ColumnSpec
from hscp_excel.problem.schema.settings import SETTING
from hscp_excel.reading.assembly import fingerprint
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem
from tests.reading.operation import cells_of, clean, read, typed
from tests.reading.test_files import csv_folder

CLEAN = read(clean()).fingerprint


def test_it_is_the_same_in_every_release():
    """Saved plans carry it. If this fails, they would all be called out of date."""
    assert read(typed(Items_E2=None)).fingerprint == "e36d42bbea6e"


def test_row_order_does_not_matter():
    assert read({name: [rows[0], *rows[:0:-1]] for name, rows in clean().items()}).fingerprint == CLEAN


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("Time limit", 5),
        ("Gap", 0),
        ("Backend", r"D:\hscp\hscp.exe"),
        ("Re-plan from", datetime.date(2027, 3, 8)),
        ("Format", 1),
        ("Rules", "field"),
        ("Deprivation clock", "waiting time"),
    ],
)
def test_settings_that_do_not_change_the_meaning_do_not_matter(name, value):
    assert read(typed(Settings_A7=name, Settings_B7=value)).fingerprint == CLEAN


def test_scenarios_actuals_notes_and_typed_defaults_do_not_matter():
    sheets = typed(Sites_H6=1, Sites_C3="Relief Aid", Stock_D1="Note", Stock_D2="wet", Vehicles_E1="Speed")
    sheets["Vehicles"][1].append(50)
    sheets["Scenarios"] = [["Scenario", "Sheet", "Multiply by"], ["More", "Demand", 2]]
    sheets["Actuals"] = [["Period"], [1]]
    assert read(sheets).fingerprint == CLEAN


def test_a_setting_added_later_changes_nothing_while_blank(monkeypatch):
    later = ColumnSpec("Later", CellKind.NUMBER, default=5.0)
    monkeypatch.setattr(fingerprint, "SETTINGS", (*fingerprint.SETTINGS, later))
    monkeypatch.setitem(SETTING, "Later", later)
    assert read(clean()).fingerprint == CLEAN


def test_every_typed_figure_matters():
    seen = {CLEAN}
    for name, rows in clean().items():
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                is_period = "Period" in str(row[0]) or rows[0][c] in (
                    "Period",
                    "Closed from",
                    "Transit periods",
                )
                if isinstance(value, int | float) and not is_period:
                    changed = value + (0.01 if rows[0][c] != "Closed until" else 1)
                    code = read(typed(**{f"{name}_{chr(65 + c)}{r + 1}": changed})).fingerprint
                    assert code not in seen, (name, r, c)
                    seen.add(code)
    assert len(seen) > 40


@pytest.mark.parametrize(
    "cells",
    [
        {"Sites_C5": "Other"},
        {"Sites_C5": "RELIEF AID"},
        {"Sites_D5": "101"},
        {"Items_B2": "sack"},
        {"Items_F2": "yes"},
        {"Settings_B2": 4},
        {"Settings_B3": datetime.date(2027, 3, 2)},
        {"Settings_B4": 1},
        {"Settings_A7": "Operation", "Settings_B7": "Floods"},
        {"Settings_A7": "Minimum service", "Settings_B7": 0.1},
        {"Supply_C3": 3},
        {"Routes_E2": 1},
        {"Capacities_B2": "units"},
        {"Demand_E1": "High", "Demand_E2": 500},
    ],
    ids=str,
)
def test_whatever_shapes_the_plan_or_its_packs_matters(cells):
    assert read(typed(**cells)).fingerprint != CLEAN


def test_it_survives_solving_a_folder_of_csv_files(tmp_path):
    (tmp_path / "csv").mkdir()
    sheets = typed(Handling_C2=1.125, Demand_C2="01/03/2027", Demand_D1="qty")
    folder = csv_folder(
        tmp_path / "csv", {n.upper(): [["Title"], *r] for n, r in sheets.items()}, "cp1252", ";"
    )
    assert main(["solve", str(folder), "-o", str(tmp_path / "plan.xlsx"), "--time-limit", "5"]) == 0
    assert (
        read_problem(read_cells(tmp_path / "plan.xlsx")).fingerprint
        == read(typed(Handling_C2=1.125)).fingerprint
    )


def test_it_survives_being_written_to_a_new_workbook(tmp_path):
    sheets = typed(Demand_D2=100 / 3, Demand_D3=0.1 + 0.2, Routes_D2=2**0.5, Items_G3=1 / 7)
    path = write_workbook(tmp_path / "copy.xlsx", cells_of(sheets))
    assert read_problem(read_cells(path)).fingerprint == read(sheets).fingerprint
