from dataclasses import replace

import numpy as np
import pytest

from hscp_excel import write_plan
from hscp_excel.errors import InputError
from hscp_excel.plan.identity import plan_id
from hscp_excel.sheets.saved_plan import NoSavedPlan, StalePlan
from tests.books import row, sheets
from tests.sheets.helpers import (
    AWKWARD,
    cell_under,
    edit,
    plan_in,
    replanned,
    save_inputs,
    solved,
    two_towns,
    usual_plan,
)


@pytest.fixture
def saved(tmp_path):
    return write_plan(usual_plan(), tmp_path / "plan.xlsx")


def assert_same(found, plan):
    assert found.to_dict() == plan.to_dict()
    assert (found.made_at, found.causes, plan_id(found)) == (plan.made_at, plan.causes, plan_id(plan))


def reverse_records(worksheet, header):
    rows = list(worksheet.iter_rows(min_row=cell_under(worksheet, header).row))
    for cells, values in zip(rows, [[cell.value for cell in cells] for cells in reversed(rows)], strict=True):
        for cell, value in zip(cells, values, strict=True):
            cell.value = value


def test_the_very_plan_is_read_back(saved):
    assert_same(plan_in(saved), usual_plan())


def test_a_plan_that_ships_nothing_is_read_back(tmp_path):
    plan = solved(sheets({"Budget": 0}))
    assert_same(plan_in(write_plan(plan, tmp_path / "plan.xlsx")), plan)


def test_a_replan_is_read_back_with_its_past(tmp_path):
    found = plan_in(write_plan(replanned(), tmp_path / "plan.xlsx"))
    assert_same(found, replanned())
    for name in ("periods", "shipments", "trips", "supply", "receipts"):
        assert np.array_equal(getattr(found.problem.past, name), getattr(replanned().problem.past, name))


def test_awkward_names_are_read_back(tmp_path):
    plan = solved(
        sheets(
            {"Operation": "=R&D"},
            Sites=[
                row(site="Depot", type="Government"),
                *(row(site=n, type="Affected area") for n in AWKWARD),
            ],
            Routes=[row(from_="Depot", to=name, vehicle="Truck") for name in AWKWARD],
            Demand=[row(area=name, item="Water", quantity=1) for name in AWKWARD],
        )
    )
    assert list(plan_in(write_plan(plan, tmp_path / "plan.xlsx")).shipments["to"]) == AWKWARD


@pytest.mark.slow
@pytest.mark.parametrize("plan", [usual_plan, replanned])
def test_saving_again_in_libreoffice_loses_nothing(tmp_path, plan, resave):
    assert_same(plan_in(resave(write_plan(plan(), tmp_path / "plan.xlsx"))), plan())


def test_sorting_filtering_and_notes_are_harmless(saved):
    def tidy(workbook):
        shipments = workbook["Shipments"]
        reverse_records(shipments, "From")
        shipments.row_dimensions[cell_under(shipments, "From").row].hidden = True
        cell_under(shipments, "From").offset(column=20).value = "driver confirmed"
        cell_under(shipments, "Quantity", 30).value = 1234  # a total of the user's

    edit(saved, tidy)
    assert_same(plan_in(saved), usual_plan())


def test_a_book_that_was_never_solved_has_no_plan(tmp_path):
    with pytest.raises(NoSavedPlan, match="no plan"):
        plan_in(save_inputs(tmp_path / "book.xlsx", two_towns()))


def test_a_changed_input_makes_the_plan_stale(saved):
    edit(saved, lambda workbook: setattr(cell_under(workbook["Demand"], "Quantity"), "value", 11))
    with pytest.raises(StalePlan, match="inputs have changed"):
        plan_in(saved)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sheet", "header", "value"),
    [
        ("Shipments", "Quantity", 9.999999),
        ("Shipments", "Quantity", "ten"),
        ("Shipments", "Dispatch date", None),
        ("Shipments", "From", "Elsewhere"),
        ("Trips", "Trips", 3),
        ("Orders", "Quantity", 1),
    ],
)
def test_an_edited_result_is_refused_by_its_cell(saved, sheet, header, value):
    changed = []

    def change(workbook):
        cell = cell_under(workbook[sheet], header)
        cell.value = value
        changed.append(f"{sheet}!{cell.coordinate}")

    edit(saved, change)
    with pytest.raises(InputError) as refused:
        plan_in(saved)
    assert refused.value.findings[0].place == changed[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            lambda book: book["Shipments"].delete_rows(cell_under(book["Shipments"], "From").row),
            "Depot, Town",
        ),
        (lambda book: book["Trips"].append([c.value for c in book["Trips"][book["Trips"].max_row]]), "added"),
        (lambda book: book.remove(book["Plan record"]), "Plan record"),
        (
            lambda book: setattr(cell_under(book["Plan record"], "Record"), "value", "record:AAAA"),
            "Plan record",
        ),
    ],
)
def test_a_part_that_is_missing_or_doubled_is_refused(saved, change, message):
    edit(saved, change)
    with pytest.raises(InputError, match=message):
        plan_in(saved)


def test_a_saved_plan_is_audited_again(tmp_path):
    plan = usual_plan()
    overdrawn = replace(plan, decisions=replace(plan.decisions, supply=plan.decisions.supply * 2))
    with pytest.raises(InputError, match="more drawn than offered"):
        plan_in(write_plan(overdrawn, tmp_path / "plan.xlsx"))
