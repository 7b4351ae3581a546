import csv
import datetime

import openpyxl
import pytest

from hscp_excel.errors import InputError
from hscp_excel.features.export.forms.receipts_form import receipts_sheet
from hscp_excel.features.export.split import Splitter
from hscp_excel.features.receipts.actual_rows import COLUMNS
from hscp_excel.features.receipts.follow_up import Matter
from hscp_excel.features.receipts.receipts_report import headline, warnings
from hscp_excel.reading.reader import read_tables
from tests.books import row
from tests.features.receipts.partners import Operation, day, filled, said

TO_TOWN = {"from_": "Hub", "to": "Town", "item": "Rice"}


@pytest.fixture
def op(tmp_path):
    return Operation(tmp_path)


def test_one_trucks_loss_leaves_the_others_and_the_rest_of_the_period_as_planned(op):
    one, two, three = op.numbers(1)
    op.bring_in(op.returned("Beta", (two, "Rice", {"received": 75, "received_on": day(2)})))
    assert [op.actuals(n) for n in (one, two, three)] == [
        [(1, 100, None, None)],
        [(1, 100, 75, 2)],
        [(1, 50, None, None)],
    ]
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
        (line[::-1] for line in book.active.values), key=str
    )  # the header too, and the columns turned
    with (path := op.folder / "back.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=";").writerows(rows)
    receipts = op.bring_in(path)
    assert op.actuals(third, "Oil") == [(1, 20, 17.5, 3)] and not said(receipts, Matter.NOT_TAKEN)
    assert op.actuals(third) == [(1, 50, None, 3)]  # on the same late truck


def test_columns_are_known_by_their_order_if_the_headers_are_gone(op):
    first = op.numbers(1)[0]
    book = filled(op.sheet("Beta"), (first, "Rice", {"received": 50}))
    bare = openpyxl.Workbook()
    for line in book.active.values:
        if line[0] == first:
            bare.active.append([None, *line])
    op.bring_in(op.save(bare))
    assert op.actuals(first) == [(1, 100, 50, 2)]


def test_a_sheet_sent_twice_or_brought_in_again_counts_once(op):
    entry = op.numbers(1)[0], "Rice", {"received": 75, "received_on": day(2)}
    files = op.returned("Beta", entry), op.returned("Beta", entry, entry)
    op.bring_in(*files)
    again = op.bring_in(*files).update
    assert op.actuals(entry[0]) == [(1, 100, 75, 2)] and not again.added and not again.changed


def test_a_later_sheet_corrects_an_earlier_and_a_blank_takes_nothing_back(op):
    one, two, _ = op.numbers(1)
    early = op.returned("Beta", (one, "Rice", {"received": 50}), (two, "Rice", {"received": 100}))
    receipts = op.bring_in(op.returned("Beta", (one, "Rice", {"received": 75})), early)
    assert (op.actuals(one), op.actuals(two)) == ([(1, 100, 75, 2)], [(1, 100, 100, 2)])
    assert "and then that 75 arrived" in said(receipts, Matter.CHECK)[0]


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_each_end_is_believed_about_its_own_end_whoever_writes_first(op, order):
    first = op.numbers(1)[0]
    files = (
        op.returned("Alpha", (first, "Rice", {"sent": 75, "sent_on": day(1), "received": 75})),
        op.returned("Beta", (first, "Rice", {"sent": 100, "received": 50, "received_on": day(2)})),
    )
    receipts = [op.bring_in(files[at]) for at in order][-1]
    assert op.actuals(first) == [(1, 75, 50, 2)]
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
        return {each.waybill.arrival for each in receipts.follow_ups if each.matter is Matter.OVERDUE}

    assert overdue() == {1, 2}
    op.book.records["Actuals"] = [{**dict.fromkeys(COLUMNS), "Period": 2, "Notes": None}]
    assert overdue() == {1}


def test_a_file_speaks_only_for_the_waybills_of_its_own_pack(op):
    first, (own,) = op.numbers(1)[0], op.numbers(1, "Camp")
    book = filled(op.sheet("Gamma"), (own, "Rice", {"received": 25}))
    theirs = filled(op.sheet("Beta"), (first, "Rice", {"received": 0})).active
    book.active["A1"] = theirs["A1"].value
    book.active.append(next(line for line in theirs.values if line[0] == first))
    receipts = op.bring_in(op.save(book))
    assert (op.actuals(own), op.actuals(first)) == ([(1, 50, 25, 1)], [])
    assert said(receipts, Matter.NOT_TAKEN) == [f"{first} is not in the pack of Gamma, whose file this is."]


def test_files_of_no_use_are_listed_and_alone_are_refused(op):
    (note := op.folder / "letter.txt").write_text("Dear all")
    stranger = op.sheet("Beta")
    stranger.active["A2"] = "PK-00000000-1"
    useless = note, op.save(stranger), op.folder / "missing.xlsx"
    with pytest.raises(InputError, match=r"(?s)no file.*no pack of this plan.*not a receipts sheet"):
        op.bring_in(*useless)
    assert len(said(op.bring_in(*useless, op.returned("Beta")), Matter.NOT_TAKEN)) == 3


@pytest.mark.parametrize(
    ("typed", "why"),
    [
        ("4 bags", "is not in the unit of Rice"),
        (4, "looks like a count of packs"),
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
    assert why in refused.what and refused.where == "returned 1.xlsx, J8" and not receipts.update.added


@pytest.mark.parametrize(
    ("typed", "period"),
    [("3/10/2021", 2), ("10/3/21", 2), ("P3", 3), (44271, 3), (16, None), (day(90), None)],
)
def test_a_date_is_read_by_the_plan_or_not_at_all(op, typed, period):
    first = op.numbers(1)[0]
    receipts = op.bring_in(op.returned("Beta", (first, "Rice", {"received": "1,00", "received_on": typed})))
    assert op.actuals(first) == [(1, 100, 1, period or 2)]
    assert len(said(receipts, Matter.NOT_TAKEN)) == (period is None)


def test_with_no_start_date_partners_type_periods(tmp_path):
    op = Operation(tmp_path, has_dates=False)
    first = op.numbers(1)[0]
    op.bring_in(op.returned("Beta", (first, "Rice", {"received": 100, "received_on": "٣"})))
    assert op.actuals(first) == [(1, 100, 100, 3)]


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
    assert "1 that did not leave" in headline(receipts)[1]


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
    assert overdue[0].waybill.number == missing and "has counted other goods" in overdue[0].what
    assert overdue[-1].waybill.partners[1] != "Beta" and "has counted" not in overdue[-1].what
    assert sum("Broken axle" in warning for warning in warnings(receipts)) == 1


def test_a_truck_that_leaves_late_joins_the_next_periods_and_keeps_its_number(op):
    late = op.numbers(1)[1]
    op.bring_in(op.returned("Alpha", (late, "Rice", {"sent": 100, "sent_on": day(2, 1)})))
    op.book.run("replan")
    assert op.plan.problem.past.shipments[0, 0].tolist() == [150, 350, 0, 0, 0]
    on_road = [trip.waybill for trip in Splitter(op.plan).pack_for("Beta").trips if not trip.dispatch]
    assert on_road == [late, *op.numbers(2)]


def test_a_truck_that_leaves_early_is_not_sent_again(op):
    early = op.numbers(2)[0]
    receipts = op.bring_in(op.returned("Alpha", (early, "Rice", {"sent": 100, "sent_on": day(1, 5)})))
    op.book.run("replan")
    trips = [trip for trip in Splitter(op.plan).trips if trip.waybill == early]
    assert [(trip.dispatch, trip.arrival.number) for trip in trips] == [(None, 2)]
    assert op.plan.problem.past.shipments[0, 0, 0] == 350 and "left early" in said(receipts, Matter.CHECK)[-1]


@pytest.mark.parametrize(
    ("counted", "rows"), [(25, [(1, 75, 50, 2), (1, 25, 25, 4)]), (100, [(1, 100, 100, 4)])]
)
def test_a_re_plans_sheet_may_give_the_rest_of_a_load_or_all_of_it(op, counted, rows):
    first = op.numbers(1)[0]
    parts = {"received": 50, "received_on": day(2)}, {"received": None, "received_on": day(3)}
    old = op.returned("Beta", *((first, "Rice", part) for part in parts))
    op.bring_in(old)
    assert op.actuals(first) == [(1, 50, 50, 2), (1, 50, None, 3)]
    op.book.run("replan", from_period=3)
    op.bring_in(op.returned("Beta", (first, "Rice", {"received": counted, "received_on": day(4)})))
    op.bring_in(old)
    assert op.actuals(first) == rows


def test_a_sheet_from_an_earlier_plan_may_tell_of_a_waybill_since_revised_or_cancelled(op):
    _, second, third = op.numbers(2)
    op.book.records["Demand"] = [
        row(area="Town", item="Rice", period=p, quantity=n) for p, n in ((2, 250), (3, 175))
    ]
    op.book.run("replan", from_period=2)
    entries = (second, "Rice", {"received": 100}), (third, "Rice", {"received": 50})
    receipts = op.bring_in(op.returned("Beta", *entries, plan=op.first_plan))
    assert (op.actuals(second), op.actuals(third)) == ([(2, 100, 100, 3)], [(2, 50, 50, 3)])
    assert said(receipts, Matter.CHECK) == [
        "100 travelled, and the waybill has 75.",
        "This waybill was cancelled, but the goods travelled. They are counted.",
    ]


def test_the_users_own_rows_stand_and_a_difference_is_listed(op):
    own = [row(period=1, **TO_TOWN, received=240), row(period=1)]
    op.book.records["Actuals"] = list(own)
    receipts = op.bring_in(op.returned("Beta", (op.numbers(1)[0], "Rice", {"received": 75})))
    assert op.book.records["Actuals"] == own
    assert said(receipts, Matter.TYPED) == ["By the receipts, 250 left and 225 arrive by period 2."]


def test_a_row_that_the_user_has_changed_is_theirs_but_its_neighbours_are_not(op):
    one, two, _ = op.numbers(1)
    op.bring_in(op.returned("Beta", (one, "Rice", {"received": 75})))
    op.book.records["Actuals"][0]["Received"] = 80
    receipts = op.bring_in(
        op.returned("Beta", (one, "Rice", {"received": 50}), (two, "Rice", {"received": 25}))
    )
    assert (op.actuals(one), op.actuals(two)) == ([(1, 100, 80, 2)], [(1, 100, 25, 2)])
    assert len(said(receipts, Matter.TYPED)) == 1


def test_a_period_that_the_user_has_listed_in_full_is_not_said_to_have_gone_as_planned(op):
    op.book.records["Actuals"] = [row(period=1, from_="Port", to="Camp", item="Rice", dispatched=50)]
    receipts = op.bring_in(op.returned("Beta", (op.numbers(1)[0], "Rice", {"received": 100})))
    assert len(receipts.update.added) == 1 and "nothing else moved" in said(receipts, Matter.CHECK)[0]


def test_a_loss_on_record_is_not_undone_after_its_rows_are_cleared(op):
    one, two, _ = op.numbers(1)
    op.bring_in(op.returned("Beta", (one, "Rice", {"received": 25})))
    op.book.run("replan", from_period=3)
    op.book.records["Actuals"] = []
    receipts = op.bring_in(op.returned("Beta", (two, "Rice", {"received": 100}), plan=op.first_plan))
    assert not receipts.update.added and "all its waybills together" in said(receipts, Matter.NOT_TAKEN)[0]


def test_zeros_typed_against_loads_still_to_come_are_not_losses(op):
    lost, *later = (op.numbers(period)[0] for period in (1, 2, 4))
    zeros = ((number, "Rice", {"received": 0}) for number in (lost, *later))
    receipts = op.bring_in(
        op.returned("Beta", *zeros, (op.numbers(1)[1], "Rice", {"received": 100, "received_on": day(3)}))
    )
    assert [op.actuals(number) for number in (lost, *later)] == [[(1, 100, 0, 2)], [], []]
    assert receipts.now == 3 and len(said(receipts, Matter.NOT_TAKEN)) == 2


def test_quantities_filled_in_ahead_of_today_are_not_taken(op):
    due, ahead = op.numbers(2)[0], op.numbers(4)[0]
    entries = ((number, "Rice", {"received": 100}) for number in (due, ahead))
    receipts = op.bring_in(op.returned("Beta", *entries), as_of="2")
    assert (op.actuals(due), op.actuals(ahead)) == ([(2, 100, 100, 2)], [])
    assert "Period 4 has not come yet" in said(receipts, Matter.CHECK)[-1]


def test_one_truck_reported_early_in_a_period_says_what_becomes_of_the_others(op, monkeypatch):
    monkeypatch.setattr("hscp_excel.questions.history.actuals._A_FEW", 0.5)  # a period has three shipments
    first, others = op.numbers(2)[0], op.numbers(2)[1:]
    receipts = op.bring_in(op.returned("Alpha", (first, "Rice", {"sent": 100, "sent_on": day(2)})))
    assert said(receipts, Matter.CHECK) == [
        "There is no word yet of 3 of period 2's 4 waybills. Re-plan will count them as going as planned, "
        "and start from period 3. To change them too, set Re-plan from to 2 in Settings, for this once."
    ]
    answer = op.book.run("replan", from_period=2)
    assert answer["from"] == 2 and any(first in w and "wait for the next" in w for w in answer["warnings"])
    assert {trip.waybill for trip in Splitter(op.plan).trips if trip.dispatch} >= {first, *others}
    assert op.book.run("replan")["from"] == 3


def test_a_period_that_is_mostly_reported_is_not_planned_again(op):
    op.bring_in(op.returned("Alpha", (op.numbers(2)[0], "Rice", {"sent": 100, "sent_on": day(2)})))
    with pytest.raises(InputError, match="left in period 2, but the re-plan starts in 2"):
        op.book.run("replan", from_period=2)


def test_a_load_that_no_one_has_counted_stays_on_the_next_receipts_sheet_of_its_two_ends(op):
    one, two, three = op.numbers(1)
    op.bring_in(op.returned("Beta", (one, "Rice", {"received": 100}), (three, "Rice", {"received": 50})))
    op.book.run("replan", from_period=3)
    splitter = Splitter(op.plan, actuals=read_tables(op.book.cells())["Actuals"])
    for partner, expected in (("Beta", [(two, "Rice", 100), (three, "Oil", 20)]), ("Gamma", [])):
        rows = receipts_sheet(splitter.pack_for(partner)).blocks[-1].rows
        assert [(r[0], r[4], r[6]) for r in rows if r[0] in (one, two, three)] == expected
