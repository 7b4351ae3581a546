"""Packs of format 2: stock in areas, stock that is due, large packs, and a plan that is a draft."""

import re
from dataclasses import replace

import numpy as np
import pytest

from hscp_excel.features import run_job
from hscp_excel.features.export.saving.names import PackFile
from hscp_excel.plan.ledger import tally
from hscp_excel.sheets.file.saved_book import SavedBook
from hscp_excel.watch import Watch
from tests.books import problem, row
from tests.features.export import operation
from tests.features.export.operation import (
    AREA,
    csv_records,
    distribution,
    every_part,
    files_for,
    records,
    site,
    waybills,
)
from tests.features.export.test_command import write_plan
from tests.features.export.test_privacy import all_text

SCHEDULE, WAYBILLS, PAGE, ACTIVITIES, RECEIPTS = PackFile


@pytest.fixture(scope="module")
def plan():
    inputs = problem(
        {**operation.SETTINGS, "Format": 2, "Stock ahead days": 56},
        Sites=[
            site("Port", "Government", "Alpha"),
            site("Town", AREA, "Alpha"),
            site("Secret Bay", AREA, "Beta"),
        ],
        Items=[
            row(item="Rice", weight_kg=1, carry_over="no"),
            row(item="Generator", weight_kg=600, pack_size=1),
            row(item="Tank", weight_kg=350, pack_size=1),
        ],
        Vehicles=[row(vehicle="Truck", payload_kg=1000)],
        Routes=[row(from_="Port", to="Town", vehicle="Truck")],
        Supply=[],
        Stock=[
            *(
                row(site="Port", item=item, quantity=n)
                for item, n in (("Rice", 25), ("Generator", 3), ("Tank", 2))
            ),
            row(site="Port", item="Rice", quantity=70, arrives=2),
            row(site="Town", item="Rice", quantity=4, arrives=3),
            row(site="Secret Bay", item="Rice", quantity=777, arrives=2),
        ],
        Demand=[
            *(row(area=area, item="Rice", quantity=10) for area in ("Town", "Secret Bay")),
            *(
                row(area="Town", item=item, period=1, quantity=n)
                for item, n in (("Generator", 3), ("Tank", 2))
            ),
        ],
    )
    made = operation.plan_of(inputs, [(0, 0, 0, 25), (0, 1, 0, 3), (0, 2, 0, 2)])
    return replace(made, bound=made.objective)


def rice(files, sheet, *columns):
    return [tuple(r[c] for c in columns) for r in records(files[SCHEDULE], sheet) if r["Item"] == "Rice"]


def test_a_stores_stock_adds_up_with_what_is_due(plan):
    found = rice(files_for(plan, "Alpha"), "Stock", "Opening", "In: stock due", "Out", "Closing")
    assert found == [(25, 0, 25, 0), (0, 70, 0, 70), (70, 0, 0, 70)]


def test_a_partner_sees_what_its_own_areas_hand_out_and_keep_and_no_others(plan):
    files = files_for(plan, "Alpha")
    town = distribution(files[SCHEDULE], "Town")
    assert (town["Rice", "Hand out"][:3], town["Rice", "Keep back"][:3]) == ([10, 10, 9], [15, 5, 0])
    assert not re.search("Secret|>777<", all_text(files))
    assert distribution(files_for(plan, "Beta")[SCHEDULE], "Secret Bay")["Rice", "Keep back"][:3] == [
        0,
        767,
        757,
    ]


def test_the_distribution_plan_gives_people_rations_and_what_to_keep_for_a_closed_road():
    inputs = problem(
        {**operation.SETTINGS, "Format": 2, "Stock ahead days": 56},
        Sites=[site("Port", "Government"), site("Town", AREA, "Alpha", population=200)],
        Items=[
            row(item="Rice", weight_kg=1, need_per_person=0.5, needed="each day"),
            row(item="Tent", weight_kg=20, need_per_person=0.2, needed="once"),
        ],
        Routes=[row(from_="Port", to="Town", vehicle="Truck", closed_from=2)],
        Supply=[],
        Stock=[row(site="Port", item="Rice", quantity=1750), row(site="Port", item="Tent", quantity=30)],
        Demand=[],
    )
    files = files_for(operation.plan_of(inputs, [(0, 0, 0, 1750), (0, 1, 0, 30)]), "Alpha")
    assert {line: figures[:3] for line, figures in distribution(files[SCHEDULE], "Town").items()} == {
        (None, "People"): [200, 200, 200],
        (None, "Routes closed"): [None, "all", "all"],
        ("Rice", "Hand out"): [700, 700, 350],
        ("Rice", "Each person"): [3.5, 3.5, 1.75],
        ("Rice", "Keep back"): [1050, 350, 0],
        ("Tent", "Hand out"): [30, 0, 0],
        ("Tent", "For people"): [150, None, None],
    }
    assert (
        "for 200 people · Routes closed: all" in files[PAGE].decode() and "1.75 each" in files[PAGE].decode()
    )


def test_tents_are_handed_out_whole_and_the_part_is_kept_until_it_makes_one():
    inputs = problem(
        {**operation.SETTINGS, "Format": 2, "Stock ahead days": 56},
        Sites=[site("Depot", "Government"), site("Town", AREA, "Alpha")],
        Items=[row(item="Tent", weight_kg=20, pack_size=1)],
        Supply=[],
        Stock=[row(site="Town", item="Tent", quantity=10)],
        Demand=[row(area="Town", item="Tent", period=1, quantity=10)],
    )
    idle = operation.plan_of(inputs, [])
    handed_out = np.zeros_like(inputs.supply)
    handed_out[1, 0] = 4.6, 0.3, 5.1
    decisions = replace(idle.decisions, handed_out=handed_out)
    plan = replace(idle, decisions=decisions, ledger=tally(inputs, decisions))
    town = distribution(files_for(plan, "Alpha")[SCHEDULE], "Town")
    assert (town["Tent", "Hand out"][:3], town["Tent", "Keep back"][:3]) == ([4, 0, 6], [6, 6, 0])


def test_the_page_has_a_period_in_which_nothing_moves_but_goods_are_handed_out(plan):
    page = files_for(plan, "Alpha")[PAGE].decode()
    second = " ".join(re.sub("<[^>]+>", " ", page.split('id="period-2"')[1].split("</section>")[0]).split())
    assert second.endswith(
        "Stock due Port Item Arrives Rice 70 To hand out Town Item Hand out Keep back Rice 10 5"
    )


def test_a_waybill_says_which_trip_takes_which_large_packs(plan):
    pages = waybills(files_for(plan, "Alpha")[WAYBILLS]).values()
    large = [{line[0]: line[1] for line in page if line[0] in ("Generator", "Tank")} for page in pages]
    assert sorted(large, key=len) == [{"Generator": 1}, *[{"Generator": 1, "Tank": 1}] * 2]


@pytest.mark.parametrize("is_draft", [False, True])
def test_export_and_every_file_say_if_the_plan_is_a_draft(plan, tmp_path, is_draft):
    plan = replace(plan, bound=0.0) if is_draft else plan
    outcome = run_job("export", SavedBook(write_plan(plan, tmp_path / "plan.xlsx")), Watch())
    assert ("DRAFT plan" in outcome.message) is any("is a draft" in w for w in outcome.warnings) is is_draft
    files = files_for(plan, "Alpha")
    assert {r["Draft"] for r in csv_records(files.pop(ACTIVITIES))} == {"yes" if is_draft else "no"}
    assert {"DRAFT" in "".join(every_part(content).values()) for content in files.values()} == {is_draft}
    assert "of the need" not in all_text(
        files
    )  # how short the whole operation is, is not a partner's to know
