import datetime
from dataclasses import replace

import pytest

from hscp_excel import words
from hscp_excel.errors import Finding
from hscp_excel.plan.identity import plan_id
from hscp_excel.plan.plan import Status
from hscp_excel.sheets.layout import Chart, ChartKind, Link, Paragraph, SideBySide, Tone
from hscp_excel.sheets.results import PLAN_SHEETS, plan_sheets, problems_sheet, story
from hscp_excel.sheets.results.summary_charts import summary_charts
from tests.books import row, sheets
from tests.sheets.helpers import facts_of, records_of, replanned, solved, two_towns, usual_plan


def sheet(name, plan=None):
    return next(found for found in plan_sheets(plan or usual_plan()) if found.name == name)


def test_every_sheet_names_the_plan_its_time_and_its_inputs():
    plan = usual_plan()
    assert {found.name for found in plan_sheets(plan)} == {*PLAN_SHEETS, "Problems"} - {
        "Rounds",
        "Stock cover",
        "Shipments by lot",
        "Expiry",
        "Pipeline",
        "Grant spending",
        "Supply drawn",
        "Dispatch",
        "Dispatch charts",
    }
    for found in plan_sheets(plan):
        for part in (plan_id(plan), f"{plan.made_at:%H:%M}", plan.problem.fingerprint):
            assert part in found.stamp


def test_the_identifier_follows_the_decisions_and_the_inputs_but_not_the_clock():
    plan = usual_plan()
    other_decisions = replace(
        plan, decisions=replace(plan.decisions, supply=plan.decisions.supply * (1 + 1e-12))
    )
    other_inputs = replace(plan, problem=replace(plan.problem, fingerprint="other"))
    later = replace(plan, made_at=plan.made_at + datetime.timedelta(hours=1))
    assert len({plan_id(plan), plan_id(other_decisions), plan_id(other_inputs)}) == 3
    assert plan_id(later) == plan_id(plan)


@pytest.mark.parametrize(
    ("name", "key"), [("Shipments", "shipments"), ("Trips", "trips"), ("Orders", "supply")]
)
def test_the_sheets_list_what_the_json_does(name, key):
    listed = usual_plan().to_dict()[key]
    shown = [{field: record[field.capitalize()] for field in listed[0]} for record in records_of(sheet(name))]
    assert sorted(map(repr, (tuple(map(_plain, r.values())) for r in shown))) == sorted(
        map(repr, (tuple(map(_plain, r.values())) for r in listed))
    )


def _plain(value):
    return value if isinstance(value, str) else float(value)


def test_a_shipment_shows_when_it_leaves_and_when_it_arrives():
    first = next(record for record in records_of(sheet("Shipments")) if record["To"] == "Village")
    assert (first["Period"], first["Dispatch date"]) == (1, datetime.date(2027, 3, 1))
    assert (first["Arrival period"], first["Arrival date"]) == (2, datetime.date(2027, 3, 8))


def test_there_are_no_dates_without_a_start_date():
    assert "Dispatch date" not in records_of(sheet("Shipments", solved(sheets())))[0]


def test_a_trip_shows_its_mixed_load_and_how_full_it_is():
    first = records_of(sheet("Trips"))[0]  # 10 litres and a third of a 3 kg blanket, in 8 kg trucks
    assert (first["Trips"], first["Load kg"], first["How full"]) == pytest.approx((2, 11, 11 / 16))


def test_coverage_gives_each_periods_share_and_quantities():
    village = next(record for record in records_of(sheet("Coverage")) if record["Area"] == "Village")
    # The Village gets the 5 litres that the Town leaves in periods 1 and 2, each a period later.
    assert [village[h] for h in ("Needed", "Delivered", "Unmet", "Share")] == pytest.approx(
        [30, 10, 20, 1 / 3]
    )
    assert [village[f"Period 2 {h}"] for h in ("needed", "delivered", "unmet")] == pytest.approx([10, 5, 15])
    assert village["Period 2\n8 Mar"] == pytest.approx(0.25)


def test_inventory_balances():
    plan = solved(two_towns(Stock=[row(site="Depot", item="Water", quantity=100)]))
    records = records_of(sheet("Inventory", plan))
    assert records[0]["Opening"] == 100
    for r in records:
        assert r["Opening"] + r["Drawn"] + r["Arrived"] - r["Dispatched"] == pytest.approx(r["Closing"])


def test_costs_by_period_add_up_to_the_totals():
    costs, facts = records_of(sheet("Costs")), facts_of(sheet("For analysts"))
    assert sum(r["All money (USD)"] for r in costs) == pytest.approx(facts["All money"].value)
    assert sum(r["Deprivation"] for r in costs) == pytest.approx(facts["Deprivation (P3)"].value)
    assert facts["All money"].value == pytest.approx(31 + 20 + 40 * 0.5 + 3 * 5)


def test_shortfalls_lists_each_cause():
    causes = [(s.area, s.item, s.cause, s.reason) for s in usual_plan().causes]
    assert causes
    assert [(r["Area"], r["Item"], r["Cause"], r["Why"]) for r in records_of(sheet("Shortfalls"))] == causes


def test_idle_goods_are_the_first_thing_on_summary():
    plan = solved(sheets(Routes=[row(from_="Depot", to="Town", vehicle="Truck", cost_per_unit=1000)]))
    assert plan.warnings
    assert sheet("Summary", plan).blocks[0] == Paragraph(plan.warnings[0], Tone.WARNING)
    assert story.headline(plan) == "The plan delivers nothing."


def test_summary_keeps_items_apart():
    assert story.headline(usual_plan()) == "The plan meets from 67% to 100% of need, depending on the item."
    assert "Village, where 33% of the need for Water" in story.not_delivered(usual_plan())


def test_no_area_is_singled_out_from_others_as_badly_served():
    plan = solved(two_towns(Supply=[row(site="Depot", item="Blankets", quantity=9)]))
    assert "in Town and Village, where 0% of the need for Water" in story.not_delivered(plan)


def test_many_items_are_charted_as_best_average_and_least():
    names = [f"Item {n}" for n in range(10)]
    records = sheets(
        Items=[row(item=name) for name in names],
        Supply=[row(site="Depot", item=name, quantity=n) for n, name in enumerate(names)],
        Demand=[row(area="Town", item=name, quantity=10) for name in names],
    )
    charts = next(
        block for block in sheet("Plan overview", solved(records)).blocks if isinstance(block, SideBySide)
    )
    assert charts.charts[0].table.rows == [pytest.approx((1, 0.9, 0.45, 0))]


def test_under_needs_first_the_objective_is_deprivation_alone():
    facts = facts_of(sheet("Summary")) | facts_of(sheet("For analysts"))
    assert facts["Objective"].value == facts["Deprivation (P3)"].value
    assert "better for those in need" in facts["How sure"].value


def test_a_plan_that_is_not_proven_says_so():
    plan = replace(usual_plan(), status=Status.FEASIBLE, bound=usual_plan().objective * 0.95)
    assert story.certainty(plan).startswith("Not proven the best. What might still be gained")
    assert "stopped" in story.certainty(replace(plan, stopped_by_user=True))


def test_deprivation_never_shares_a_chart_with_money():
    blocks = sheet("Plan overview").blocks
    charts = [
        c for b in blocks for c in (b.charts if isinstance(b, SideBySide) else [b]) if isinstance(c, Chart)
    ]
    assert [chart.title for chart in charts][:2] == ["Coverage over time", "Where the money goes"]
    assert sum(cost for _, cost, _ in charts[1].table.rows) == pytest.approx(usual_plan().ledger.money)


@pytest.mark.parametrize(
    ("share", "text"), [(0.9996, "over 99.9%"), (0.996, "99.6%"), (1e-5, "under 0.1%"), (1, "100%")]
)
def test_a_share_is_never_rounded_to_all_or_nothing(share, text):
    assert words.percent(share) == text


def test_a_replan_marks_the_past_and_shows_what_was_received():
    village = [r for r in records_of(sheet("Shipments", replanned())) if r["To"] == "Village"]
    assert [(r["Period"], r["Arrival period"], r["Status"]) for r in village] == [
        (None, 3, "Past"),
        (1, 2, "Past"),
        (2, 3, "Planned"),
    ]
    assert [r["Received"] for r in village[:2]] == pytest.approx([1, 2])


def test_problems_come_before_warnings_and_link_to_their_cells():
    findings = [
        Finding("Sites", "A2", "Odd.", is_warning=True),
        Finding("Items", "", "No sheet."),
        Finding("Routes", "B14", "Bad."),
    ]
    assert [record["Where"] for record in records_of(problems_sheet(findings))] == [
        "Items",
        Link("Routes!B14", "Routes", "B14"),
        Link("Sites!A2", "Sites", "A2"),
    ]


def test_the_gap_is_rounded_up():
    plan = usual_plan()
    facts = facts_of(sheet("For analysts", replace(plan, bound=plan.objective * (1 - 0.00141))))
    assert facts["Gap"].value == 0.0015


def test_large_sums_leave_room_for_the_names_in_the_money_chart():
    plan = solved(
        sheets(
            Supply=[row(site="Depot", item="Water", quantity=10, unit_cost=2e6)],
            settings={"Objective": "needs first"},
        )
    )
    chart = summary_charts(plan)[0].charts[1]
    assert (chart.kind, chart.y_title) == (ChartKind.BAR, "Cost in millions")
    assert ("Supply", 20, "20") in chart.table.rows
