from dataclasses import replace

import pytest

from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.notes import notes_on
from hscp_excel.plan.plan import Status
from hscp_excel.sheets.layout import Table, Tone
from hscp_excel.sheets.placement.canvas import plain
from hscp_excel.sheets.results import plan_sheets
from tests.books import problem, row
from tests.sheets.helpers import facts_of, records_of
from tests.sheets.results.operations import by_hand, rains, rains_problem, sheet_of


def words_of(plan):
    facts = facts_of(sheet_of(plan, "Summary")) | facts_of(sheet_of(plan, "Plan overview"))
    return {label: fact.value for label, fact in facts.items()}


def each_period(plan):
    table = [block for block in sheet_of(plan, "Plan overview").blocks if isinstance(block, Table)][1]
    return {c.header: [plain(r[n]) for r in table.rows] for n, c in enumerate(table.columns)}


def test_summary_speaks_of_people_and_tonnes():
    said = words_of(rains())
    assert (
        said["People"]
        == "Of 300 people, 100 to 300 are reached in each period, with 97% of a full ration of Food "
        "on average. 100 to 300 get a full one."
    )
    assert said["Worst served"] == "Camp in period 1, with 0% of its Food."
    assert (
        said["Moved"] == "3 trips, with 3.4 t to areas. Trips are 57% full on average, by weight or volume."
    )
    assert said["Fleet"] == "Truck: 47% of its hours, and fully used in period 1."
    assert said["Left in store"] == "At the end, 400 kg at stores."


def test_the_scarcest_part_sets_the_full_rations_and_the_worst_served_beside_them():
    shown = each_period(rains())
    assert shown["People with a full ration"] == [100, 100, 300]
    assert shown["People reached"] == [100, 300, 300]
    assert shown["Their average ration"] == pytest.approx([1, 14 / 15, 1])
    assert shown["Tonnes handed out"] == [0.5, 1.4, 1.5]
    assert shown["Worst-served area"] == ["Camp (0%)", "Camp (50%)", None]


def test_where_all_get_nine_tenths_no_one_has_a_full_ration():
    areas = [row(site="Depot", type="Government"), row(site="Town", type="Affected area", population=500)]
    stock = [row(site="Depot", item="Water", quantity=9)]
    case = problem(Sites=areas, Items=[row(item="Water", carry_over="no")], Supply=[], Stock=stock)
    assert words_of(by_hand(case, (0, 0, 1, 9)))["People"] == (
        "All 500 people are reached, with 90% of a full ration of Water on average. No one gets a full one."
    )


def typed_demand(**sites):
    return rains(
        Items=[row(item=name, weight_kg=1, carry_over="no") for name in ("Rice", "Beans")],
        Demand=[
            row(area=area, item=item, quantity=people * each)
            for area, people in (("Town", 100), ("Camp", 200))
            for item, each in (("Rice", 4), ("Beans", 1))
        ],
        **sites,
    )


def test_with_no_ration_named_the_items_that_recur_stand_for_one():
    assert "of a full ration of Rice and Beans" in words_of(typed_demand())["People"]


def test_with_no_population_areas_are_counted():
    areas = [row(site=name, type="Affected area") for name in ("Town", "Camp")]
    plan = typed_demand(Sites=[row(site="Depot", type="Government"), *areas])
    assert "People" not in words_of(plan)
    assert each_period(plan)["Areas with a full ration"] == [1, 1, 2]


def test_with_no_weights_or_fleet_nothing_is_made_up():
    case = problem(Items=[row(item="Water")], Supply=[], Stock=[row(site="Depot", item="Water", quantity=25)])
    said = words_of(by_hand(case, (0, 0, 1, 10)))
    assert (said["Moved"], said["Left in store"]) == ("1 trip.", "At the end, 15 Water at stores.")
    assert not {"People", "Fleet", "Worst served"} & set(said)


def test_hand_outs_follows_the_stock_sent_ahead():
    rows = sheet_of(rains(), "Hand-outs").blocks[-1].rows
    shown = {(r[0], r[1], r[3]): [plain(value) for value in r[4:]] for r in rows}
    assert shown["Town", "Rice", "Arrives"] == [1200, None, None]
    assert shown["Town", "Rice", "Handed out"] == [400, 400, 400]
    assert shown["Town", "Rice", "In store"] == [800, 400, None]
    assert shown["Camp", "Beans", "Handed out"] == [0, 100, 200]


def test_fleet_hours_sets_each_period_against_the_hours_there_are():
    shown = [
        (r["Hours"], r["Hours available"], r["How busy"])
        for r in records_of(sheet_of(rains(), "Fleet hours"))
    ]
    assert shown == [(70, 70, 1), (14, 70, 0.2), (14, 70, 0.2)]


def test_inventory_counts_a_ship_as_arrived():
    rice = [r for r in records_of(sheet_of(rains(), "Inventory")) if r["Item"] == "Rice"]
    assert [(r["Opening"], r["Arrived"], r["Dispatched"], r["Closing"]) for r in rice] == [
        (1200, 0, 1200, 0),
        (0, 2000, 800, 1200),
        (1200, 0, 800, 400),
    ]


@pytest.mark.parametrize("status", Status)
def test_a_draft_says_so_on_every_page_and_never_gives_a_gap_of_all(status):
    plan = replace(rains(), status=status, bound=0.0)
    summary = sheet_of(plan, "Summary")
    assert (summary.title, summary.blocks[0].tone) == ("DRAFT: Relief plan", Tone.BAD)
    assert "is not known" in summary.blocks[0].text
    assert facts_of(sheet_of(plan, "For analysts"))["Gap"].value == "not known"
    assert all("DRAFT" in sheet.stamp for sheet in plan_sheets(plan))
    assert (plan.to_dict()["draft"], rains().to_dict()["draft"]) == (True, False)


def notes(plan):
    return " ".join(notes_on(plan.ledger, Baseline(plan.problem), is_proven=True))


def test_an_area_that_can_be_stocked_ahead_is_not_cut_off():
    plan = rains()
    assert "cannot get to" not in notes(plan)
    assert "cannot get to" not in notes(by_hand(plan.problem))
    sites = [row(site="Depot", type="Government")]
    sites += [
        row(site=name, type="Affected area", population=100, stock_ahead_days=7) for name in ("Town", "Camp")
    ]
    assert "cannot get to Town (period 3)" in notes(by_hand(rains_problem(Sites=sites)))


def test_a_ship_that_comes_after_the_need_has_lapsed_is_not_idle():
    def note(arrives):
        case = problem(
            {"Format": 2, "Periods": 2},
            Items=[row(item="Water", carry_over="no")],
            Supply=[],
            Stock=[row(site="Depot", item="Water", quantity=50, arrives=arrives)],
            Demand=[row(area="Town", item="Water", quantity=10, period=1)],
        )
        return notes(by_hand(case))

    assert "Water (10 unmet, 50 in stock or on offer)" in note(arrives=1)
    assert "idle" not in note(arrives=2)


@pytest.mark.parametrize(("budget", "is_idle"), [(5, False), (50, True)])
def test_an_offer_that_there_is_no_money_for_is_not_idle(budget, is_idle):
    case = problem(
        {"Budget": budget},
        Supply=[row(site="Depot", item="Water", quantity=100, unit_cost=1)],
        Stock=[row(site="Depot", item="Water", quantity=5)],
    )
    assert ("lie idle" in notes(by_hand(case, (0, 0, 1, 5)))) == is_idle


def test_worst_served_tells_of_a_part_that_is_scarcer_than_the_whole_ration():
    needs = {"Rice": 90, "Oil": 10}
    case = problem(
        {"Format": 2, "Periods": 1},
        Items=[row(item=item, weight_kg=1, need_per_person=1, ration="Food") for item in needs],
        Demand=[row(area="Town", item=item, quantity=need) for item, need in needs.items()],
        Stock=[row(site="Depot", item=item, quantity=need) for item, need in needs.items()],
        Supply=[],
    )
    said = words_of(by_hand(case, (0, 0, 1, 90), (0, 1, 1, 5)))["Worst served"]
    assert (
        said == "Town, with 95% of its Food, all parts taken together. "
        "Single parts of the ration fall as low as 50%."
    )
