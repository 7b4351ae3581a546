"""Orders and grants through re-plans, worked by hand."""

import pytest

from hscp_excel.errors import InputError
from hscp_excel.sheets.layout import Table
from tests.books import row
from tests.features.buying import MILL, RECORDS, day, solved
from tests.sheets.helpers import facts_of, records_of


def replanned(book, period, *actuals, **changes):
    book.records |= {"Actuals": [*book.records.get("Actuals", ()), *actuals], **changes}
    return book.run("replan", from_period=period)


def orders(plan):
    return [(o["period"], o["quantity"], o["cost"]) for o in plan["orders"]]


def listed(book, *headers):
    return [tuple(record.get(header) for header in headers) for record in records_of(book.shown["Orders"])]


def handed_out(plan):
    return {each["period"]: each["quantity"] for each in plan["handed_out"]}


def test_a_plan_from_period_1_warns_that_it_cannot_use_news_of_an_order():
    book = solved()
    (warning,) = replanned(book, 1, row(period=1, order="ORD-01", received=0))["warnings"]
    assert warning.startswith("Actuals!") and "ORD-01" in warning
    assert orders(replanned(book, 2))[0][0] == 4


def test_orders_tells_the_buyer_what_to_order_and_when():
    book = solved(Grants=[row(grant="Early", amount=500, until=4), row(grant="Late", amount=900)])
    assert listed(book, "Order", "Status", "Order by", "Packs", "Cost (USD)", "Ready by")[:2] == [
        ("ORD-01", "Order now", day(1), 10, 200, day(15)),
        ("ORD-02", "Order later", day(8), 10, 200, day(22)),
    ]
    assert listed(book, "Grant") == [("Early",), ("Early 150; Late 50",), ("Late",), ("Late",)]


@pytest.mark.slow
def test_an_order_whose_day_has_passed_stands_at_its_price_though_the_need_has_gone():
    book = solved()
    fewer = [row(area="Town", item="Rice", quantity=10)]
    plan = replanned(book, 3, Demand=fewer, Supply=[MILL | row(unit_cost=9, quantity=30)])
    assert orders(plan) == [(3, 100, 200), (4, 100, 200)]
    assert listed(book, "Order", "Status") == [("ORD-01", "Placed"), ("ORD-02", "Placed")]


@pytest.mark.slow
def test_more_need_cannot_be_ordered_for_within_the_lead_time():
    book = solved()
    more = {"Demand": [row(area="Town", item="Rice", quantity=150)], "Supply": [MILL | row(quantity=500)]}
    plan = replanned(book, 3, **more)
    assert handed_out(plan) == {1: 100, 2: 100, 3: 100, 4: 100, 5: 150, 6: 150}
    assert [each["cause"] for each in plan["shortfalls"]] == ["lead time"]
    assert [number for (number,) in listed(book, "Order")] == ["ORD-03", "ORD-04", "ORD-01", "ORD-02"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("news", "came"),
    [
        ([row(arrival_period=4)], {4: 100}),
        ([row(received=60)], {3: 60}),
        ([row(received=0)], {}),
        ([row(received=30), row(arrival_period=5)], {3: 30, 5: 70}),
        ([row(arrival_period=9)], {}),
    ],
)
def test_an_order_that_is_late_or_short_is_one_row_and_stays_so(news, came):
    book = solved()
    replanned(book, 2, *(row(period=1, order="ord-01") | each for each in news))
    book.records["Actuals"] = []
    plan = replanned(book, 4)
    first = [o for o in plan["orders"] if o["order_by"] == 1]
    assert {o["period"]: (o["quantity"], o["cost"]) for o in first} == {
        t: (n, 2 * n) for t, n in came.items()
    }
    assert handed_out(plan).get(3, 0) == came.get(3, 0)


def test_the_timetable_waits_for_the_day_on_which_a_late_order_comes():
    fleet = {"Vehicles": [row(vehicle="Truck", number=1, payload_kg=500)]}
    book = solved(**fleet, Routes=[RECORDS["Routes"][0] | row(round_trip_hours=4)])
    plan = replanned(book, 3, row(period=2, order="ORD-01", arrival_period=day(18)))
    assert listed(book, "Order", "Ready by")[-2] == ("ORD-01", day(18))
    assert [trip["leaves"] // 8 + 1 for trip in plan["timetable"] if trip["period"] == 3] == [18]


def test_an_order_may_come_early_with_a_warning_but_not_before_it_is_placed():
    plan = replanned(solved(), 3, row(period=2, order="ORD-02", arrival_period=2))
    assert any("It is taken to come early" in warning for warning in plan["warnings"])
    with pytest.raises(InputError, match="before the day to order it"):
        replanned(solved(), 3, row(period=2, order="ORD-02", arrival_period=1))


def test_goods_that_no_order_brought_are_warned_of_and_not_charged():
    sent = row(period=3, from_="Mill", to="Town", item="Rice", dispatched=100)
    plan = replanned(
        solved(), 4, row(period=1), row(period=2), row(period=3, order="ORD-01", received=60), sent
    )
    assert orders(plan)[0] == (3, 60, 120) and all(period > 3 for period, _, _ in orders(plan)[1:])
    assert any("More left than the workbook shows was there: 40 Rice" in each for each in plan["warnings"])


@pytest.mark.slow
def test_an_order_that_was_placed_early_stands_too():
    book = solved()
    little = [row(area="Town", item="Rice", quantity=10)]
    assert orders(replanned(book, 2, row(period=1, order="ORD-04"), Demand=little)) == [
        (3, 100, 200),
        (6, 100, 200),
    ]


@pytest.mark.slow
def test_placed_orders_count_against_the_contract():
    book = solved(Supply=[MILL | row(contract_total=400)])
    plan = replanned(book, 3, Supply=[MILL | row(contract_total=250, unit_cost=3)])
    assert orders(plan) == [(3, 100, 200), (4, 100, 200), (5, 50, 150)]


@pytest.mark.parametrize(
    ("mistake", "cell"), [(row(order="ORD-77"), "B2"), (row(order="ORD-01", dispatched=5), "C2")]
)
def test_a_wrong_row_about_an_order_is_refused_by_its_cell(mistake, cell):
    with pytest.raises(InputError, match=f"Actuals!{cell}"):
        replanned(solved(), 2, row(period=1) | mistake)


def test_what_a_grant_has_paid_stays_with_it_when_another_comes():
    book = solved(Grants=[row(grant="First", amount=5000)])
    grants = [row(grant="First", amount=5000), row(grant="Short", amount=300, until=4)]
    plan = replanned(book, 3, Grants=grants)
    assert {p["grant"] for p in plan["grants"] if p["period"] < 3} == {"First"}
    totals = next(block for block in book.shown["Grant spending"].blocks if isinstance(block, Table))
    assert [each[:6] for each in totals.rows] == [
        ("Short", 300, 0, 250, 50, 0),
        ("First", 5000, 100, 150, 550, 4200),
    ]


def test_a_renamed_item_keeps_its_orders_and_its_payments():
    book = solved(Grants=[row(grant="First", amount=5000)])
    replanned(book, 4)
    renamed = {
        sheet: [each | row(item="Long rice") for each in book.records[sheet]]
        for sheet in ("Items", "Supply", "Stock", "Demand")
    }
    plan = replanned(
        book, 4, **renamed, Grants=[*book.records["Grants"], row(grant="Short", amount=900, until=6)]
    )
    assert [(p["grant"], p["for"]) for p in plan["grants"] if p["period"] == 3] == [
        ("First", "Long rice"),
        ("First", "transport"),
    ]
    assert listed(book, "Order", "Status")[-1] == ("ORD-01", "Past")


@pytest.mark.slow
def test_a_grant_that_is_cut_below_its_orders_leaves_them_unfunded_and_buys_no_more():
    book = solved(
        Grants=[
            row(grant="Rice", amount=800, pays_for="Rice"),
            row(grant="Fuel", amount=900, pays_for="transport"),
        ]
    )
    plan = replanned(book, 3, Grants=[book.records["Grants"][0] | row(amount=250), book.records["Grants"][1]])
    assert orders(plan) == [(3, 100, 200), (4, 100, 200)]
    assert (
        facts_of(book.shown["Summary"])["Not funded"].value
        == 'No grant can pay 150 USD for "Rice" in period 4.'
    )
    assert listed(book, "Grant")[1] == ("Rice 50; not funded 150",)
    totals = next(block for block in book.shown["Grant spending"].blocks if isinstance(block, Table))
    assert totals.rows[-1][0] == "Not funded" and totals.rows[-1][2:5] == (0, 150, 0)


def test_summary_keeps_what_has_gone_apart_from_what_is_planned():
    book = solved()
    replanned(book, 3)
    facts = facts_of(book.shown["Summary"])
    assert "Handed out so far: 200 kg. Still to hand out: 400 kg." in facts["Delivered"].value
    assert "Of that, 100 USD is spent already." in facts["Cost"].value
