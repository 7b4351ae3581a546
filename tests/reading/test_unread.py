"""Nothing that could change the plan is passed over in silence."""

import datetime
import random

import pytest

from hscp_excel.errors import InputError
from hscp_excel.problem.cells import MARK, Grid
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem, read_tables
from hscp_excel.reading.records.table import column_letters
from hscp_excel.sheets.file.saved_book import write_results
from tests.books import shared
from tests.reading.depot import MONDAY, assert_said, book, quietly, routes, said
from tests.reading.operation import cells_of, clean, put, read

DAY, ONE_DAY = datetime.date(2027, 4, 20), datetime.timedelta(days=1)


def supply(header, value):
    return [["Site", "Item", "Quantity", header], ["Port", "Rice", 500, value]]


def stock(headers, *rows):
    return [["Site", "Item", *headers], *(["Port", "Rice", *row] for row in rows), ["Port", "Oil", *rows[0]]]


def meanings(*rows):
    return [["Sheet", "Text", "Means"], *map(list, rows)]


NO_ACCOUNT = "The plan takes no account of"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"Supply": supply("ETA", DAY)}, f'Supply!D1: {NO_ACCOUNT} the column "ETA" (2027-04-20).'),
        ({"Supply": supply("Only for", "Town")}, "Supply!D1: Only for is not read, because this workbook"),
        (
            {"Supply": supply("Notes", "Dry since May")},
            f'Supply!D1: {NO_ACCOUNT} the column "Notes" ("Dry since',
        ),
        ({"Supply": supply("Remarks", "Wet")}, f'Supply!D1: {NO_ACCOUNT} the column "Remarks"'),
        ({"Supply": supply(None, 7)}, f'Supply!D1: {NO_ACCOUNT} the column "Column D" (7).'),
        (
            {"Routes": [["Roads in April"], *routes(["Tariff", "Firm"], [90, "A"], [80, "A"]), ["Total"]]},
            f'Routes!D2: {NO_ACCOUNT} the column "Tariff" (90, 80), the column "Firm" ("A") and rows 1, 5 (',
        ),
        ({"Contacts": [["Name", "Phone"], ["Port", 123]]}, 'Contacts!A1: The sheet "Contacts" is not read'),
        ({"Requirements": book()["Demand"]}, 'Requirements!A1: The sheet "Requirements" is not read'),
        (
            {"Routes": routes(["Status"], ["Open"], ["Not approved"])},
            'Routes!D1: The column "Status" is not read, so the plan uses row 3, marked "Not approved".',
        ),
        (
            {"Routes": routes(["Passable?"], ["yes"], ["no"])},
            'Routes!D1: The column "Passable?" is not read, so the plan uses row 3, marked "no".',
        ),
        (
            {"Routes": routes(["On hold"], [False], [True])},
            'Routes!D1: The column "On hold" is not read, so the plan uses row 3, marked "TRUE".',
        ),
        (
            {"Routes": routes(["Notes"], ["Tarmac"], ["Closed until the bridge is mended"])},
            'Routes!D1: The column "Notes" is not read, so the plan uses row 3, marked "Closed',
        ),
        (
            {"Stock": stock(["Quantity", "Lot"], [100, "A"], [250, "B (quarantine)"])},
            'Stock!D1: The column "Lot" is not read, so the plan uses row 3, marked "B (quarantine)".',
        ),
        ({"Stock": stock(["Quantity", "ETA"], [900, "n/a"])}, 'Stock!D2: "n/a" under Arrives is read as'),
        (
            {"Supply": [*supply("Unit cost", 2), ["Port", "Oil", 50]]},
            'Supply!D3: Unit cost is blank, so the plan takes this "Oil" to be free.',
        ),
        (
            {"Stock": [*book()["Stock"], ["Prepared by: stores", None, "Date: 3 April"]]},
            f'Stock!A4: {NO_ACCOUNT} row 4 ("Prepared by: stores',
        ),
        (
            {"Stock": stock(["Quantity", "Available"], [900, 600])},
            'Stock!D1: Two columns could be the Quantity, and they differ: "Available", and "Quantity"',
        ),
        (
            {"Stock": stock(["Quantity", "Pack size"], [900, 12])},
            'Stock!D1: The column "Pack size" is not read. It differs from Items for "Rice".',
        ),
        (
            {
                "Stock": stock(
                    ["Quantity", "Period"], [900, MONDAY - 40 * ONE_DAY], [700, MONDAY - 9 * ONE_DAY]
                )
            },
            'Stock!C3: Rows 2 and 3 are both for Site "Port" and Item "Rice". Both are there when',
        ),
        (
            {"Stock": stock(["Quantity", "Lot"], [100, "A"], [250, "B"], [350, "Jumla"])},
            "Stock!C4: This Quantity is the sum of the other rows",
        ),
        (
            {"Stock": stock(["Quantity", "ETA"], [900, datetime.date(2019, 8, 1)])},
            "Stock!D2: A date under Arrives is more than a year from the plan",
        ),
        (
            {"Routes": routes(["Cost per trip"], [80], [99999])},
            "Routes!D3: This figure is read as a real route",
        ),
        (
            {"Vehicles": [["Vehicle", "Cost per km"], ["Truck", 2]]},
            'Routes!A2: This route costs nothing in the plan, although "Truck" has a Cost per km. '
            "The same goes for A3.",
        ),
        (
            {
                "Sites": [*book()["Sites"], ["Mill", "Supplier"]],
                "Supply": [["Site", "Item", "Quantity"], ["Mill", "Rice", 500]],
            },
            'Sites!A5: "Mill" has goods, but no route leaves it.',
        ),
        (
            {"Demand": [["Area", "Rice", "Oill"], ["Town", 1, 2]]},
            'Demand!C1: The column "Oill" is not in Items, so it is not read. Did you mean "Oil"?',
        ),
        (
            {
                "Demand": [
                    ["Period", "Area", "Item", "Quantity"],
                    [1, "Town", "Rice", 1],
                    [None, "Town", "Oil", 1],
                ]
            },
            "Demand!A3: Period is blank",
        ),
        (
            {"Capacities": [["Site", "Measure", "Storage"], ["Port", "kg", 1000]]},
            'Stock!C2: The Stock that "Port" gets in period 1 is 1,080 kg, more than its Storage of 1,000.',
        ),
        (
            {
                "Capacities": [["Site", "Item", "Storage"], ["Hub", "Rice", 70]],
                "Stock": [
                    ["Site", "Item", "Quantity", "ETA"],
                    ["Hub", "Rice", 70],
                    ["Hub", "Oil", 99, 3],
                    ["Hub", "Rice", 71, 3],
                ],
            },
            'Stock!C4: The Stock that "Hub" gets in period 3 is 71 units',
        ),
    ],
    ids=lambda value: value[:50] if isinstance(value, str) else "",
)
def test_a_warning_names_it(changes, message):
    assert_said(f"warned {message}", **changes)


@pytest.mark.parametrize(
    "changes",
    [
        {"Supply": supply("ETA (note)", DAY)},
        {"Supply": supply("Unit cost (note)", 3)},
        {"Supply": supply("Notes (note)", "On hold")},
        {"Supply": supply("Notes", "On hold"), "Meanings": meanings(("Supply", "Notes", "my own"))},
        {"Stock": [*book()["Stock"], ["Counted twice (note)"]]},
        {
            "Stock": [*book()["Stock"], ["Subtotal Port", None, 990], ["Counted twice"]],
            "Meanings": meanings(("Stock", "Subtotal Port", "my own"), ("Stock", "Counted twice", "my own")),
        },
        {"Supply": supply("Firm", "Mill"), "Meanings": meanings(("supply", "firm", "My own"))},
        {"Supply": supply(None, 7), "Meanings": meanings(("Supply", "Column D", "my own"))},
        {"Routes": [["Roads (note)"], *book()["Routes"]]},
        {
            "Routes": [["Roads", "April"], *book()["Routes"]],
            "Meanings": meanings(("Routes", "Roads, April", "my own")),
        },
        {"Last year (note)": book()["Demand"], "Stock (note)": book()["Stock"]},
        {"Supply drawn": [["Supply drawn"], [MARK], *book()["Stock"]]},
        {"Contacts": [["Name"], ["Port"]], "Meanings": meanings(("Contacts", None, "my own"))},
        {"settings": {"Version (note)": 3}},
        {
            "Demand": [
                ["Period", "Area", "Item", "Quantity"],
                [1, "Town", "Rice", 1],
                ["every period", "Town", "Oil", 1],
            ]
        },
    ],
    ids=str,
)
def test_the_users_own_draws_no_warning(changes):
    assert not quietly(**changes).supply_cost.any()


@pytest.mark.parametrize(
    "headers", [("Opening stock", "Closing stock"), ("On hand", "Available"), ("Stock", "Usable stock")]
)
def test_two_versions_of_a_figure_stop_the_plan_until_one_is_chosen(headers):
    report = stock(headers, [900, 600])
    assert_said("refused Stock!D1: Two columns could be the Quantity", Stock=report)
    assert quietly(Stock=report, Meanings=meanings(("Stock", headers[1], "Quantity"))).stock.max() == 600
    assert quietly(Stock=report, Meanings=meanings(("Stock", headers[1], "my own"))).stock.max() == 900
    assert_said(f"warned Stock!D1: {NO_ACCOUNT}", Stock=stock(headers, [900, 900]))


def test_a_revised_date_is_asked_about_and_may_have_a_time_zone():
    report = stock(
        ["Quantity", "ETA", "Revised ETA"], [900, MONDAY + 7 * ONE_DAY, "2027-04-20T09:30:00+03:00"]
    )
    assert_said("refused Stock!E1: Two columns could be the Arrives", Stock=report)
    problem = quietly(Stock=report, Meanings=meanings(("Stock", "Revised ETA", "Arrives")))
    assert problem.incoming[0, 0].tolist() == [0, 0, 900, 0]


@pytest.mark.parametrize("header", ["Bakiye (MT)", "Bakiye MT"])
def test_a_sheet_and_its_headers_are_read_as_they_are_said_to_be_and_keep_their_units(header):
    answers = meanings(("Depo", None, "Stock"), ("Depo", "Yer", "Site"), ("Depo", header, "Quantity"))
    depot = [["Yer", "Item", header], ["Port", "Rice", 2], ["Port", "Oil", 1]]
    problem = quietly(Stock=book()["Stock"][:1], Depo=depot, Meanings=answers)
    assert problem.stock[0].tolist() == [2000, 500]


def test_a_sheet_that_is_said_to_be_ours_does_not_push_out_a_filled_one():
    both = 'refused Stock: The sheets "Depo" and "Stock" could both be Stock.'
    assert_said(both, Depo=book()["Stock"], Meanings=meanings(("Depo", None, "Stock")))


def test_a_row_with_no_revised_date_does_not_lose_its_date_unseen():
    dates = [900, MONDAY + 7 * ONE_DAY, DAY], [50, MONDAY + 7 * ONE_DAY, None]
    report = stock(["Quantity", "ETA", "Revised ETA"], *dates)
    blank = "Stock!E3: Arrives is blank on this row, although column D is not."
    assert_said(f"refused {blank}", Stock=report, Meanings=meanings(("Stock", "Revised ETA", "Arrives")))
    assert_said(f"warned {blank}", Stock=stock(["Quantity", "ETA (note)", "Arrives"], *dates))


def test_an_amount_is_not_taken_for_the_quantity_beside_a_column_that_says_quantity():
    order = [["Site", "Item", "Qty ordered", "Unit price", "Amount"], ["Port", "Rice", 300, 2, 600]]
    assert_said("refused Supply!C1: Two columns could be the Quantity", Supply=order)
    assert quietly(Supply=order, Meanings=meanings(("Supply", "Qty ordered", "Quantity"))).supply.max() == 300


def test_a_header_that_is_given_a_meaning_keeps_its_span_of_time():
    offer = [["Site", "Item", "Monthly capacity"], ["Port", "Rice", 3000]]
    assert_said("refused Supply!C1", Supply=offer, Meanings=meanings(("Supply", offer[0][2], "Quantity")))


def test_balances_of_a_stock_card_are_not_added_up_unseen():
    card = stock(["Date", "Balance", "Ref"], [MONDAY - 9 * ONE_DAY, 900, "A"], [MONDAY - ONE_DAY, 600, "B"])
    assert 'Stock!C1: Rows for "Rice" at "Port" differ in "Date", and add up.' in said(Stock=card)[0]


def test_a_chosen_column_is_not_asked_about_again():
    report = stock(["Opening balance", "Closing balance"], [900, 600])
    messages = said(Stock=report, Meanings=meanings(("Stock", "Closing balance", "Quantity")))
    assert not any("Two columns" in message or "refused" in message for message in messages)


def test_a_marked_remark_does_not_hide_a_misspelt_name():
    report = [*stock(["Quantity", "Why (note)"], [900, None]), ["Prot", "Rice", 5, "New (note)"]]
    assert_said("refused Stock!A4", Stock=report)


def test_a_total_under_a_header_of_the_users_own_is_not_another_lot():
    problem = read(book(Stock=stock(["Quantity", "Lot"], [100, "A"], [250, "B"], [350, "Total"])))
    assert problem.stock[0, 0] == 350
    assert [finding.what for finding in problem.warnings] == [f'{NO_ACCOUNT} row 4 ("Port, Rice, Total").']


def test_a_quantity_of_0_for_one_period_is_not_doubted():
    offers = [["Site", "Item", "Period", "Quantity", "Unit cost"], ["Port", "Rice", None, 500, 2]]
    assert quietly(Supply=[*offers, ["Port", "Rice", 1, 0]]).supply[0, 0].tolist() == [0, 500, 500, 500]


@pytest.mark.parametrize(("corner", "figure"), [("Distance (m)", 160_934.4), ("Distance (miles)", 100)])
def test_distances_are_turned_into_km(corner, figure):
    matrix = [[corner, "Hub", "Town"], ["Port", figure], ["Hub", None, figure]]
    problem = quietly(Routes=matrix, Vehicles=[["Vehicle", "Cost per km"], ["Truck", 2]])
    assert problem.routes[0].cost_per_trip == pytest.approx(321.8688)


def test_advice_on_a_misspelt_header_keeps_its_unit():
    assert 'Did you mean "Payload kg (t)"?' in said(Vehicles=[["Vehicle", "Paylod kg (t)"], ["Truck", 7]])[0]


def struck(*cells):
    return Grid("Routes", [*book()["Routes"], ["Port", "Town", "Truck"]], struck=set(cells))


def test_a_struck_out_row_is_left_out_and_stays_so_in_copies(tmp_path):
    cells = cells_of(book(Routes=struck((3, 0), (3, 1), (3, 2))))
    for copy in (
        cells,
        read_tables(cells).to_cells(),
        read_cells(write_results(tmp_path / "a.xlsx", cells, [], None)),
    ):
        problem = read_problem(copy)
        assert problem.fingerprint == quietly().fingerprint
        assert [str(w)[:50] for w in problem.warnings] == [
            "Routes!A4: This row is struck out, so it is left o"
        ]


def test_a_line_through_part_of_a_row_is_refused():
    assert_said("refused Routes!B4: This cell is struck out", Routes=struck((3, 1)))


def full():
    """Every kind of column, in format 2."""
    sheets = put(clean(), Settings_A7="Format", Settings_B7=2, Items_H2=None, Items_G2=0.1, Items_I1="Needed")
    put(
        sheets,
        Items_I2="each day",
        Items_I3="each day",
        Items_J1="Ration",
        Items_J2="Basket",
        Items_J3="Basket",
    )
    put(
        sheets,
        Stock_D1="Arrives",
        Stock_D3=2,
        Vehicles_E1="Number",
        Vehicles_E2=2,
        Routes_H1="Round trip hours",
    )
    put(sheets, Capacities_E1="Item", Capacities_E2="Rice", Capacities_F1="Period", Capacities_F2=2)
    return put(sheets, Routes_H2=5, Routes_H3=6, Routes_H4=7, Routes_H5=8)


WORDS = [
    "Zork",
    "Info",
    "Figure",
    "Column 7",
    "Details",
    "Planned",
    "Kiasi",
    "Total",
    "Days",
    "Cost",
    "Capacity",
    None,
]
# None of these can be converted, under any header of this workbook.
UNITS = ["quintals", "HHs", "per fortnight", "lakh", "pallets", "gallons", "per km per axle", "cumulative"]


def mutated(chance):
    """A workbook with one change, and the texts of which a message about it must hold one."""
    sheets = full()
    name = chance.choice(list(sheets))
    rows = sheets[name] = [[*row, *[None] * (len(sheets[name][0]) - len(row))] for row in sheets[name]]
    at = chance.randrange(len(rows[0]))
    old, word = rows[0][at], chance.choice(WORDS)
    names = [f"{name}!{column_letters(at)}", old]
    match chance.choice(
        ["rename", "rename", "unit", "unit", "move", "lift", "drop", "rename sheet", "move sheet"]
    ):
        case "rename":
            rows[0][at] = word
        case "unit":
            rows[0][at] = f"{old} ({chance.choice(UNITS)})"
            if (
                any(isinstance(row[at], int | float) for row in rows[1:])
                and name != "Settings"
                and not old.startswith(("Period", "Closed", "Arrives"))
            ):
                return sheets, names, True
        case "move":
            to = chance.randrange(len(rows[0]))
            for row in rows:
                row.insert(to, row.pop(at))
        case "lift" | "drop" as way:
            rows[0][at] = None
            rows.insert(way == "drop", [*[None] * at, old])
        case "rename sheet":
            new = chance.choice([f"{name} 2027", f"{name} (MT)", f"My {name}", "Sheet1"])
            return {new if key == name else key: rows for key, rows in sheets.items()}, [new], False
        case _:
            sheets[name] = sheets.pop(name)
    return sheets, names, False


@pytest.mark.slow
def test_any_one_header_or_sheet_changed_gives_the_same_plan_or_a_message_that_names_it():
    expected, silent = read(full()), []
    assert not expected.warnings
    for seed in range(500):
        sheets, names, must_be_said = mutated(random.Random(seed))
        try:
            problem = read(sheets)
            findings, is_same = problem.warnings, problem.fingerprint == expected.fingerprint
        except InputError as error:
            findings, is_same = error.findings, False
        if (must_be_said or not is_same) and not any(name in str(f) for f in findings for name in names):
            silent.append((seed, names, list(map(str, findings))[:1]))
    assert silent == [], "\n".join(map(str, silent))


HEADERS = [
    "Reserved",
    "Only for",
    "Minimum order",
    "Donor",
    "Remarks",
    "#",
    "Kiasi",
    "الكمية المحجوزة",
    "Total",
    "Id",
]
FILLINGS = [7, 0.5, "A-17", "Town", "yes", True, DAY, "kg", "see email"]


@pytest.mark.slow
def test_any_column_added_to_any_sheet_is_named():
    silent = []
    for seed in range(300):
        chance, sheets = random.Random(seed), full()
        name, made_up = chance.choice(list(sheets)), "".join(chance.choices("bdgkmoruz", k=8))
        header, width = chance.choice([*HEADERS, made_up, made_up]), len(sheets[name][0])
        rows = sheets[name] = [[*row, *[None] * (width - len(row))] for row in sheets[name]]
        at, filled = chance.randint(0, width), chance.randrange(1, len(rows))
        for index, row in enumerate(rows):
            is_filled = index == filled or chance.random() < 0.5
            row.insert(at, header if not index else chance.choice(FILLINGS) if is_filled else None)
        try:
            findings = read(sheets).warnings
        except InputError as error:
            findings = error.findings
        said_there = [finding.what for finding in findings if finding.sheet == name]
        if not any(f'"{header}"' in what or what.startswith(f"{header} is not read") for what in said_there):
            silent.append((seed, name, header))
    assert silent == []


def test_a_real_stock_count_is_asked_about_and_then_read():
    count = read_cells(shared("data/stock-by-lot/haiti_pharmacy_2013.xls"))[0]
    name = count.rows[0][1]
    told = "\n".join(said(Stock=count.rows))
    assert "refused" in told and f'"{name}"' in told
    rows = [[*row[:8], "Port" if index else "Site"] for index, row in enumerate(count.rows) if len(row) > 7]
    items = [["Item", "Weight kg"], *([each, 1] for each in {row[1] for row in rows[1:]}), ["Rice", 1]]
    answers = meanings(("Stock", name, "Item"))
    problem = read(book(Stock=rows, Items=items, Meanings=answers))
    assert problem.stock.sum() == sum(row[6] for row in rows[1:])
    assert any('"EXPIRATION" is not read' in finding.what for finding in problem.warnings)
