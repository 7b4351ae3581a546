import re

import pytest

from hscp_excel.features.export.saving.names import PackFile
from hscp_excel.features.export.split import Splitter
from hscp_excel.plan.identity import plan_id
from tests.features.export import operation
from tests.features.export.operation import every_part, files_for, records, workbook


def all_text(files):
    return "".join(text for content in files.values() for text in every_part(content).values())


def without_identity(plan, files):
    marks = (
        plan_id(plan),
        Splitter(plan).pack_for("Alpha").code,
        f"WB-{plan_id(plan)[:4]}",
        plan.problem.fingerprint,
        plan.problem.fingerprint[:12],
    )
    widths = "<cols>.*</cols>"  # they follow the letters of the id
    identity = "|".join(
        [*marks, plan_id(plan).replace("-", r"\\00002d"), r"<dcterms:.*</dcterms:modified>", widths]
    )
    return {
        (kind, name): re.sub(identity, "", text).replace(",',", ",,")
        for kind, content in files.items()
        for name, text in every_part(content).items()
    }


def test_no_part_of_any_file_names_what_is_anothers():
    assert "secret" not in all_text(files_for(operation.flood(), "Alpha", costs=True, hxl=True)).lower()


def test_the_coordinator_is_told_everything():
    text = all_text(files_for(operation.flood(), None))
    for secret in (
        "Secret Hub is full.",
        "30 bags lie idle at Secret Hub.",
        "Secret Orphan Bay",
        "Secret boat",
    ):
        assert secret in text


@pytest.mark.parametrize("position", [(-40.0, 100.0), (None, None)])
def test_a_pack_is_the_same_whatever_others_move_and_wherever_they_are(position):
    one, other = operation.flood(), operation.flood(secret_rice=70, secret_position=position)
    packs = [without_identity(plan, files_for(plan, "Alpha", costs=True)) for plan in (one, other)]
    assert packs[0] == packs[1]


def test_a_partner_learns_nothing_of_the_stock_or_need_at_the_other_end():
    schedule = files_for(operation.flood(), "Alpha")[PackFile.SCHEDULE]
    assert {row["Site"] for row in records(schedule, "Stock")} == {"Alpha Hub"}
    assert {row["Area"] for s in ("Coverage", "Shortfalls") for row in records(schedule, s)} == {"Alpha Town"}


def test_a_partner_gets_the_kind_of_cause_and_not_the_sentence():
    rows = records(files_for(operation.flood(), "Alpha")[PackFile.SCHEDULE], "Shortfalls")
    assert rows[0]["Why"] == "A store or a road is at its limit."


@pytest.mark.parametrize("kind", [PackFile.SCHEDULE, PackFile.WAYBILLS, PackFile.RECEIPTS])
def test_workbooks_hide_nothing_and_have_no_macro(kind):
    content = files_for(operation.flood(), "Alpha")[kind]
    assert not [name for name in every_part(content) if re.search("vba|chart|embed|external|custom", name)]
    for sheet in workbook(content):
        assert sheet.sheet_state == "visible"
        assert not any(column.hidden for column in sheet.column_dimensions.values())


def test_costs_are_left_out_unless_asked_for():
    plan = operation.flood()
    assert not re.search("Cost|EUR", all_text(files_for(plan, "Alpha")))
    assert re.search("Costs in EUR", all_text(files_for(plan, "Alpha", costs=True)))


def test_a_partners_costs_are_those_that_arise_at_its_sites():
    assert Splitter(operation.flood()).pack_for("Alpha", with_costs=True).costs == {
        "Transport": [40, 80, 40 + 30 * 2],
        "Supply": [0, 0, 0],
        "Holding": [0, 40 * 0.5, 0],
        "Delivery": [7, 7, 7],
    }


def test_partners_costs_and_the_rest_make_up_the_plans():
    plan = operation.flood()
    splitter = Splitter(plan)

    def spent(holder):
        return sum(map(sum, splitter.pack_for(holder, with_costs=True).costs.values()))

    assert spent(None) == pytest.approx(plan.ledger.money)
    assert sum(map(spent, ("", "Alpha", "Beta", "Secret Fund"))) == pytest.approx(plan.ledger.logistics)
