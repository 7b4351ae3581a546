import csv
import datetime

import openpyxl
import pytest

from hscp_excel.errors import InputError
from hscp_excel.features.export.forms.receipts_form import receipts_sheets
from hscp_excel.features.export.split import Splitter
from hscp_excel.features.receipts.follow_up import Matter
from hscp_excel.features.receipts.receipts_report import headline, warnings
from hscp_excel.operation.reading_log import read_log
from tests.books import row
from tests.features.receipts.partners import Operation, day, filled, said
from tests.features.replan.test_area_stock import goods

TO_TOWN = {"from_": "Hub", "to": "Town", "item": "Rice"}


@pytest.fixture
def op(tmp_path):
    return Operation(tmp_path)


def test_one_trucks_loss_leaves_the_others_and_the_rest_of_the_period_as_planned(op):
    one, two, three = op.numbers(1)
    op.bring_in(op.returned("Beta", (two, "Rice", {"received": 75, "received_on": day(2)})))
    assert [op.actuals(n) for n in (one, two, three)] == [None, (1, 100, 75, 2), None]
    op.book.run("replan", from_period=3)
    past = op.plan.problem.past
    assert (past.shipments[:, :, 0].tolist(), past.receipts[0, :, 1].tolist()) == (
        [[250, 20], [50, 0]],
        [225, 20],
    )


@pytest.mark.parametrize(
    ("language", "quantity", "date"),
    [
        ("English", "17.5 litres", "16 March"),
        ("French", "17,5", "16/03/2021"),
        ("Spanish", "17,50", "16 de marzo de 2021"),
        ("Arabic", "١٧٫٥", "١٦/٠٣/٢٠٢١"),
        ("Arabic", "۱۷.۵", "\u200f16 مارس 2021"),
    ],
)
def test_a_sheet_comes_back_in_any_language_sorted_and_saved_as_csv(op, language, quantity, date):
    third = op.numbers(1)[2]
    book = filled(op.sheet("Beta", language), (third, "Oil", {"received": quantity, "received_on": date}))
    rows = sorted(
        (line[::-1] for line in book.worksheets[1].values), key=str
    )  # the header too, and the columns turned
    with (path := op.folder / "back.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=";").writerows(rows)
    receipts = op.bring_in(path)
    assert op.actuals(third, "Oil") == (1, 20, 17.5, 3) and not said(receipts, Matter.NOT_TAKEN)
    assert op.actuals(third) == (1, 50, None, 3)  # on the same late truck


def test_columns_are_known_by_their_order_if_the_headers_are_gone(op):
    first = op.numbers(1)[0]
    book = filled(op.sheet("Beta"), (first, "Rice", {"received": 50}))
    bare = openpyxl.Workbook()
    for line in book.worksheets[1].values:
        if line[0] == first:
            bare.active.append([None, *line])
    op.bring_in(op.save(bare))
    assert op.actuals(first) == (1, 100, 50, 2)


def test_a_sheet_sent_twice_or_brought_in_again_counts_once(op):
    entry = op.numbers(1)[0], "Rice", {"received": 75, "received_on": day(2)}
    files = op.returned("Beta", entry), op.returned("Beta", entry, entry)
    op.bring_in(*files)
    again = op.bring_in(*files)
    assert op.actuals(entry[0]) == (1, 100, 75, 2) and not again.news and not again.follow_ups


def test_a_later_sheet_corrects_an_earlier_and_a_blank_takes_nothing_back(op):
    one, two, _ = op.numbers(1)
    early = op.returned("Beta", (one, "Rice", {"received": 50}), (two, "Rice", {"received": 100}))
    receipts = op.bring_in(op.returned("Beta", (one, "Rice", {"received": 75})), early)
    assert (op.actuals(one), op.actuals(two)) == ((1, 100, 75, 2), (1, 100, 100, 2))
    assert "and then that 75 arrived" in said(receipts, Matter.CHECK)[0]


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_each_end_is_believed_about_its_own_end_whoever_writes_first(op, order):
    first = op.numbers(1)[0]
    files = (
        op.returned("Alpha", (first, "Rice", {"sent": 75, "sent_on": day(1), "received": 75})),
        op.returned("Beta", (first, "Rice", {"sent": 100, "received": 50, "received_on": day(2)})),
    )
    receipts = [op.bring_in(files[at]) for at in order][-1]
    assert op.actuals(first) == (1, 75, 50, 2)
    assert [what[:45] for what in said(receipts, Matter.DISAGREE)][:3] == [
        "The sender says that 75 left in period 1, and",
        "The receiver says that 50 arrived in period 2",
        "75 left and 50 arrived. Taken as lost: 25.",
    ]


def test_a_truck_that_left_short_is_listed(op):
    one, _, three = op.numbers(1)
    entries = (one, "Rice", {"sent": 75}), (three, "Rice", {"sent": 50})
    assert said(op.bring_in(op.returned("Alpha", *entries)), Matter.DISAGREE) == [
        "75 left, of the waybill's 100. The rest counts as still at the store."
    ]


def test_nothing_is_overdue_from_a_period_that_the_user_says_went_as_planned(op):
    def overdue():
        receipts = op.bring_in(op.returned("Beta", (op.numbers(1)[0], "Rice", {"received": 100})), as_of="3")
        return {
            each.waybill.arrival
            for each in (*receipts.follow_ups, *receipts.told_before)
            if each.matter is Matter.OVERDUE
        }

    assert overdue() == {1, 2}
    op.book.records["Actuals"] = [row(period=2)]
    assert overdue() == {1}


def test_files_of_no_use_are_listed_and_alone_are_refused(op):
    (note := op.folder / "letter.txt").write_text("Dear all")
    stranger = op.sheet("Beta")
    stranger.active["A1"] = "PK-00000000-1"
    useless = note, op.save(stranger), op.folder / "missing.xlsx"
    with pytest.raises(InputError, match=r"(?s)no file.*no pack of this plan.*not a receipts sheet"):
        op.bring_in(*useless)
    assert len(said(op.bring_in(*useless, op.returned("Beta")), Matter.NOT_TAKEN)) == 3


@pytest.mark.slow
@pytest.mark.parametrize(
    ("typed", "why"),
    [
        ("4 bags", "is not in the unit of Rice"),
        (4, "looks like a count of packs"),
        (3, "looks like a count of packs"),
        (0.1, "looks like thousands or tonnes"),
        (10_000, "is far too much"),
        (-5, "is below 0"),
        ("ok", "is not a quantity"),
        (datetime.date(2021, 3, 9), "is not a quantity"),
    ],
)
def test_a_doubtful_quantity_is_not_taken_and_its_cell_is_named(op, typed, why):
    first = op.numbers(1)[0]
    receipts = op.bring_in(op.returned("Beta", (first, "Rice", {"received": typed, "received_on": day(2)})))
    (refused,) = receipts.follow_ups
    assert why in refused.what and refused.where == "returned 1.xlsx, Differences!J8" and not receipts.news


@pytest.mark.parametrize(
    ("typed", "period"),
    [("3/10/2021", 2), ("10/3/21", 2), ("P3", 3), (44271, 3), (16, None), (day(90), None)],
)
def test_a_date_is_read_by_the_plan_or_not_at_all(op, typed, period):
    first = op.numbers(1)[0]
    receipts = op.bring_in(op.returned("Beta", (first, "Rice", {"received": "1,00", "received_on": typed})))
    assert op.actuals(first) == (1, 100, 1, period or 2)
    assert len(said(receipts, Matter.NOT_TAKEN)) == (period is None)


def test_with_no_start_date_partners_type_periods(tmp_path):
    op = Operation(tmp_path, has_dates=False)
    first = op.numbers(1)[0]
    op.bring_in(op.returned("Beta", (first, "Rice", {"received": 100, "received_on": "٣"})))
    assert op.actuals(first) == (1, 100, 100, 3)


def test_a_truck_that_arrives_in_a_later_period_is_listed_as_late(op):
    one, two, _ = op.numbers(1)
    lines = (
        (one, "Rice", {"received_on": day(3, 1)}),
        (two, "Rice", {"received": 100, "received_on": day(2, 1)}),
    )
    assert said(op.bring_in(op.returned("Beta", *lines)), Matter.LATE) == [
        "It was due in period 2, and arrives in period 3."
    ]


def test_a_truck_that_did_not_leave_is_listed_and_one_that_left_short_is_not(op):
    one, two, _ = op.numbers(1)
    lines = (one, "Rice", {"sent": 50, "sent_on": day(1)}), (two, "Rice", {"sent": 0, "sent_on": day(1)})
    receipts = op.bring_in(op.returned("Alpha", *lines))
    assert [each.waybill.number for each in receipts.follow_ups if each.matter is Matter.NOT_SENT] == [two]
    assert "did not leave: 1" in headline(receipts)[2]


def test_what_is_overdue_is_listed_until_it_is_counted(op):
    one, two, three = op.numbers(1)
    files = (
        op.returned("Alpha", (one, "Rice", {"sent": 100}), (two, "Rice", {"sent": 0})),
        op.returned("Beta", (three, "Rice", {"received": 50})),
    )

    def overdue(as_of):
        listed = op.bring_in(*files, as_of=as_of).follow_ups
        return [
            (f.waybill.number, f.item, f.what[:19])
            for f in listed
            if f.matter is Matter.OVERDUE and f.waybill.route[1] == "Town"
        ]

    assert overdue(str(day(2, 6))) == []
    assert overdue("3") == [(one, "Rice", "It left in period 1"), (three, "Oil", "Only part of it has")]


def test_a_load_that_its_receiver_passed_over_leads_the_overdue_and_its_remark_is_shown(op):
    *counted, missing = op.numbers(1)
    lines = [(number, "Rice", {"received": 100}) for number in counted]
    file = op.returned(
        "Beta", *lines, *((missing, item, {"remarks": "Broken axle"}) for item in ("Rice", "Oil"))
    )
    receipts = op.bring_in(file, as_of="3")
    overdue = [each for each in receipts.follow_ups if each.matter is Matter.OVERDUE]
    assert overdue[0].waybill.number == missing
    assert overdue[-1].waybill.partners[1] != "Beta"
    assert sum("Broken axle" in warning for warning in warnings(receipts)) == 1


@pytest.mark.slow
def test_a_truck_that_leaves_late_joins_the_next_periods_and_keeps_its_number(op):
    late = op.numbers(1)[1]
    op.bring_in(op.returned("Alpha", (late, "Rice", {"sent": 100, "sent_on": day(2, 1)})))
    op.book.run("replan")
    assert op.plan.problem.past.shipments[0, 0].tolist() == [150, 350, 0, 0, 0]
    on_road = [trip.waybill for trip in Splitter(op.plan).pack_for("Beta").trips if not trip.dispatch]
    assert on_road == [late, *op.numbers(2)]


@pytest.mark.slow
def test_a_truck_that_leaves_early_is_not_sent_again(op):
    early = op.numbers(2)[0]
    receipts = op.bring_in(op.returned("Alpha", (early, "Rice", {"sent": 100, "sent_on": day(1, 5)})))
    op.book.run("replan")
    trips = [trip for trip in Splitter(op.plan).trips if trip.waybill == early]
    assert [(trip.dispatch, trip.arrival.number) for trip in trips] == [(None, 2)]
    assert op.plan.problem.past.shipments[0, 0, 0] == 350 and "left early" in said(receipts, Matter.CHECK)[-1]


@pytest.mark.slow
def test_a_sheet_from_an_earlier_plan_may_tell_of_a_waybill_since_revised_or_cancelled(op):
    _, second, third = op.numbers(2)
    op.book.records["Demand"] = [
        row(area="Town", item="Rice", period=p, quantity=n) for p, n in ((2, 250), (3, 175))
    ]
    op.book.run("replan", from_period=2)
    entries = (second, "Rice", {"received": 100}), (third, "Rice", {"received": 50})
    receipts = op.bring_in(op.returned("Beta", *entries, plan=op.first_plan))
    assert (op.actuals(second), op.actuals(third)) == ((2, 100, 100, 3), (2, 50, 50, 3))
    assert said(receipts, Matter.CHECK) == [
        "100 travelled, and the waybill has 75.",
        "This waybill was cancelled, but the goods travelled. They are counted.",
    ]


def test_zeros_typed_against_loads_still_to_come_are_not_losses(op):
    lost, *later = (op.numbers(period)[0] for period in (1, 2, 4))
    zeros = ((number, "Rice", {"received": 0}) for number in (lost, *later))
    receipts = op.bring_in(
        op.returned("Beta", *zeros, (op.numbers(1)[1], "Rice", {"received": 100, "received_on": day(3)}))
    )
    assert [op.actuals(number) for number in (lost, *later)] == [(1, 100, 0, 2), None, None]
    assert receipts.now == 3 and len(said(receipts, Matter.NOT_TAKEN)) == 2


def test_quantities_filled_in_ahead_of_today_are_not_taken(op):
    due, ahead = op.numbers(2)[0], op.numbers(4)[0]
    entries = ((number, "Rice", {"received": 100}) for number in (due, ahead))
    receipts = op.bring_in(op.returned("Beta", *entries), as_of="2")
    assert (op.actuals(due), op.actuals(ahead)) == ((2, 100, 100, 2), None)
    assert "is for period 4, but it is only period 2" in said(receipts, Matter.NOT_TAKEN)[0]


def test_a_file_speaks_only_for_the_waybills_and_sites_of_its_own_pack(op):
    first, (own,) = op.numbers(1)[0], op.numbers(1, "Camp")
    book = filled(
        op.sheet("Gamma"), (own, "Rice", {"received": 25}), ("Camp", "Rice", {"site": "Town", "counted": 25})
    )
    theirs = filled(op.sheet("Beta"), (first, "Rice", {"received": 0})).worksheets[1]
    book.worksheets[1].append(next(line for line in theirs.values if line[0] == first))
    receipts = op.bring_in(op.save(book))
    assert (op.actuals(own), op.actuals(first)) == ((1, 50, 25, 1), None)
    assert said(receipts, Matter.NOT_TAKEN) == [
        f"{name} is not in the pack of Gamma, whose file this is." for name in (first, "Town")
    ]


@pytest.mark.slow
@pytest.mark.parametrize(("counted", "arrivals"), [(25, [(2, 50), (4, 25)]), (100, [(4, 100)])])
def test_a_re_plans_sheet_may_give_the_rest_of_a_load_or_all_of_it(op, counted, arrivals):
    first = op.numbers(1)[0]
    parts = {"received": 50, "received_on": day(2)}, {"received": None, "received_on": day(3)}
    op.bring_in(old := op.returned("Beta", *((first, "Rice", part) for part in parts)))
    op.book.run("replan", from_period=3)
    op.bring_in(op.returned("Beta", (first, "Rice", {"received": counted, "received_on": day(4)})))
    assert [a.arrivals for a in op.bring_in(old).accounts if a.waybill.number == first] == [arrivals]


@pytest.mark.parametrize("waybill", [False, True])
def test_the_users_own_row_stands_and_a_difference_is_listed(op, waybill):
    first = op.numbers(1)[0]
    own = (
        row(period=1, item="Rice", waybill=first, received=90)
        if waybill
        else row(period=1, **TO_TOWN, received=240)
    )
    op.book.records["Actuals"] = [own]
    assert len(said(op.bring_in(op.returned("Beta", (first, "Rice", {"received": 75}))), Matter.TYPED)) == 1
    op.book.run("replan", from_period=3)
    assert goods(op.book)["Lost"] == 10


@pytest.mark.slow
def test_a_typed_date_that_is_corrected_counts_once(op):
    for period in (2, 1):
        op.book.records["Actuals"] = [row(period=period, waybill=op.numbers(1)[0])]
        op.book.run("replan", from_period=3)
    assert op.plan.problem.past.shipments[0, 0, :2].tolist() == [250, 250]


def test_one_trucks_loss_stays_when_another_is_reported_after_a_re_plan(op):
    one, two, _ = op.numbers(1)
    op.bring_in(op.returned("Beta", (one, "Rice", {"received": 25})))
    op.book.run("replan", from_period=3)
    op.bring_in(op.returned("Beta", (two, "Rice", {"received": 50})))
    op.book.run("replan")
    assert goods(op.book)["Lost"] == 75 + 50


def test_a_truck_reported_in_a_period_that_is_planned_again_waits(op):
    first, *others = op.numbers(2)
    receipts = op.bring_in(op.returned("Alpha", (first, None, {"as_planned": "yes"})))
    assert "no word yet of 3 of period 2's 4 waybills" in said(receipts, Matter.CHECK)[0]
    answer = op.book.run("replan", from_period=2)
    assert any(first in warning and "wait for the next" in warning for warning in answer["warnings"])
    assert {trip.waybill for trip in Splitter(op.plan).trips if trip.dispatch} >= {first, *others}
    assert op.book.run("replan")["from"] == 3


def test_a_load_that_is_only_assumed_stays_on_the_next_sheet_of_its_two_ends(op):
    one, two, three = op.numbers(1)
    op.bring_in(op.returned("Beta", (one, None, {"as_planned": "x"}), (three, "Rice", {"received": 50})))
    op.book.run("replan", from_period=3)
    assert "1 confirmed" not in op.book.text("Changes") and "4 only assumed" in op.book.text("Changes")
    splitter = Splitter(op.plan, log=read_log(op.book.cells()))
    for partner, expected in (("Beta", [two, three]), ("Gamma", [])):
        rows = receipts_sheets(splitter.pack_for(partner))[0].blocks[-1].rows
        assert [line[0] for line in rows if line[0] in (one, two, three)] == expected


@pytest.mark.parametrize(
    ("language", "tick"), [("English", "Yes"), ("French", "oui"), ("Spanish", "sí"), ("Arabic", "نعم")]
)
def test_one_cell_confirms_a_whole_truck_at_the_partners_own_end(op, language, tick):
    third = op.numbers(1)[2]
    receipts = op.bring_in(
        op.returned(
            "Beta", (third, None, {"as_planned": tick}), (third, "Oil", {"received": 15}), language=language
        )
    )
    assert (op.actuals(third), op.actuals(third, "Oil")) == ((1, 50, 50, 2), (1, 20, 15, 2))
    assert not any(account.sent for account in receipts.accounts)


def test_a_tick_does_not_cover_a_figure_that_is_in_doubt(op):
    first = op.numbers(1)[0]
    op.bring_in(
        op.returned("Beta", (first, None, {"as_planned": "yes"}), (first, "Rice", {"received": "3 bags"}))
    )
    assert op.actuals(first) is None


@pytest.mark.parametrize(
    ("typed", "usable"),
    [
        ({"damaged": 25}, 75),
        ({"received": 75, "damaged": 25}, 75),
        ({"received": 90, "damaged": 25}, 65),
        ({"received": "4 kg"}, 4),
    ],
)
def test_damage_and_a_confirmed_great_loss(op, typed, usable):
    op.bring_in(op.returned("Beta", (first := op.numbers(1)[0], "Rice", typed)))
    assert op.actuals(first) == (1, 100, usable, 2)


@pytest.mark.slow
def test_a_diverted_load_needs_a_route_and_then_counts_where_it_went(op):
    first = op.numbers(1)[0]
    files = (
        op.returned("Alpha", (first, None, {"diverted_to": "Camp"})),
        op.returned("Beta", (first, "Rice", {"received": 0, "received_on": day(2)})),
    )
    assert "no row from Hub to Camp" in said(op.bring_in(*files), Matter.NOT_TAKEN)[0]
    op.book.records["Routes"] = [
        *op.book.records["Routes"],
        row(from_="Hub", to="Camp", vehicle="Truck", cost_per_trip=1),
    ]
    op.bring_in(*files)
    op.book.run("replan", from_period=3)
    past = op.plan.problem.past
    assert (past.shipments[:, 0, 0].tolist(), past.trips[:, 0].tolist(), past.receipts[2, 0, 1]) == (
        [150, 50, 100],
        [2, 1, 1],
        100,
    )


@pytest.mark.slow
def test_yes_on_a_later_packs_sheet_does_not_undo_a_diversion(op):
    first = op.numbers(1)[0]
    file = op.returned("Alpha", (first, None, {"diverted_to": "Camp"}))
    op.book.records["Routes"] = [
        *op.book.records["Routes"],
        row(from_="Hub", to="Camp", vehicle="Truck", cost_per_trip=1),
    ]
    op.bring_in(file)
    op.book.run("replan", from_period=3)
    receipts = op.bring_in(op.returned("Alpha", (first, None, {"as_planned": "yes"})))
    assert {each.route[1] for each in receipts.accounts if each.waybill.number == first} == {"Camp"}


@pytest.mark.slow
def test_a_load_that_was_not_on_the_plan_counts_once_though_both_ends_report_it_and_correct_it(op):
    ends = {"from_": "Hub", "to": "Town"}
    op.bring_in(op.returned("Alpha", (None, "Rice", {**ends, "sent": 25, "sent_on": day(2)})))
    op.bring_in(op.returned("Beta", (None, "Rice", {**ends, "received": 25, "received_on": day(2)})))
    op.bring_in(op.returned("Alpha", (None, "Rice", {**ends, "sent": 25, "sent_on": day(1)})))
    op.book.run("replan", from_period=3)
    past = op.plan.problem.past
    assert (past.shipments[0, 0, :2].tolist(), past.trips[0, :2].tolist()) == ([275, 250], [4, 3])


@pytest.mark.slow
def test_each_row_of_a_load_that_was_not_on_the_plan_is_a_trip(op):
    trucks = ({"from_": "Hub", "to": "Town", "sent": 25, "sent_on": day(1, later)} for later in (1, 3))
    op.bring_in(op.returned("Alpha", *((None, "Rice", truck) for truck in trucks)))
    op.book.run("replan", from_period=3)
    past = op.plan.problem.past
    assert (past.shipments[0, 0, 0], past.trips[0, 0]) == (300, 5)


@pytest.mark.slow
def test_a_partner_counts_its_stock_and_the_people_served(op):
    op.bring_in(op.returned("Gamma", ("Camp", "Rice", {"counted": 25}), ("Camp", None, {"served": "1.200"})))
    assert op.book.run("replan")["from"] == 2 and goods(op.book)["Count difference"] == 25
    assert ("Camp", 1, None, 1200) in [
        line for block in op.book.shown["Reconciliation"].blocks for line in getattr(block, "rows", ())
    ]


def test_a_column_of_their_own_another_unit_and_a_row_with_no_waybill_are_queried(op):
    one, two, _ = op.numbers(1)
    book = filled(
        op.sheet("Beta"), (one, "Rice", {"received": 100}), (two, "Rice", {"unit": "sacks", "received": 2})
    )
    sheet = book.worksheets[1]
    sheet["O7"], sheet["O8"] = "Wet", 30
    sheet.append([*[None] * 9, 40])
    receipts = op.bring_in(op.save(book))
    assert (op.actuals(one), op.actuals(two)) == ((1, 100, 100, 2), None)
    assert '"Wet"' in said(receipts, Matter.CHECK)[0] and len(said(receipts, Matter.NOT_TAKEN)) == 2


def test_two_equal_parts_both_count_if_the_waybill_has_room_for_them(op):
    part = op.numbers(1)[0], "Rice", {"received": 50, "received_on": day(2)}
    op.bring_in(op.returned("Beta", part, part))
    assert op.actuals(part[0]) == (1, 100, 100, 2)


@pytest.mark.parametrize("today", [day(1, 5), day(-9)])
def test_a_date_far_ahead_is_not_taken_whether_the_clock_is_right_or_behind(op, today, monkeypatch):
    monkeypatch.setattr("hscp_excel.features.receipts.the_present.today", lambda: today)
    one, two, _ = op.numbers(1)
    op.bring_in(
        op.returned(
            "Alpha", (one, "Rice", {"sent": 100, "sent_on": day(5)}), (two, None, {"as_planned": "yes"})
        )
    )
    assert op.actuals(one) is None and op.book.run("replan")["from"] == 2


YES, NO = {"as_planned": "yes"}, {"as_planned": "no"}


def test_no_with_a_figure_confirms_the_rest_of_the_load_which_is_not_asked_for_again(op):
    mixed = op.numbers(1)[2]
    receipts = op.bring_in(
        op.returned("Beta", (mixed, None, NO), (mixed, "Rice", {"damaged": 25})), as_of="3"
    )
    assert (op.actuals(mixed), op.actuals(mixed, "Oil")) == ((1, 50, 25, 2), (1, 20, 20, 2))
    assert mixed not in {each.waybill.number for each in receipts.follow_ups if each.matter is Matter.OVERDUE}


def test_yes_on_a_later_packs_sheet_does_not_undo_a_figure_but_a_corrected_file_does(op):
    mixed, first_plan = op.numbers(1)[2], op.plan
    op.bring_in(op.returned("Beta", (mixed, "Rice", {"received": 25})), as_of="2")
    op.book.run("replan", from_period=3)
    later = op.sheet("Beta")
    line = next(line for line in later.worksheets[0].rows if str(line[0].value).startswith("WB-"))
    line[0].value = mixed
    op.bring_in(op.save(filled(later, (mixed, None, YES))), as_of="3")
    assert (op.actuals(mixed), op.actuals(mixed, "Oil")) == ((1, 50, 25, 2), (1, 20, 20, 2))
    op.bring_in(op.returned("Beta", (mixed, None, YES), plan=first_plan), as_of="3")
    assert op.actuals(mixed) == (1, 50, 50, 2)


def test_yes_for_a_load_that_is_not_due_yet_does_not_bring_it_early(op):
    one = op.numbers(1)[0]
    op.bring_in(op.returned(None, (one, None, YES)), as_of="1")
    assert op.actuals(one) == (1, 100, None, 2)
