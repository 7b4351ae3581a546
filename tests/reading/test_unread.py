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
from tests.reading.depot import assert_said, book, quietly, routes, said
from tests.reading.operation import cells_of, clean, put, read

DAY = datetime.date(2027, 4, 20)


def supply(header, value):
    return [["Site", "Item", "Quantity", header], ["Port", "Rice", 5, value]]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"Supply": supply("ETA", DAY)},
            'Supply!D1: The column "ETA" is not read. Assumed in its place: Period (every period).',
        ),
        (
            {"Supply": supply("When", "Week 2")},
            'Supply!D1: The column "When" is not read. Assumed in its place: Period',
        ),
        (
            {"Routes": routes(["Journey (days)"], [14])},
            'Routes!D1: The column "Journey (days)" is not read. '
            "Assumed in its place: Round trip hours (unknown) and Transit periods (0).",
        ),
        ({"Routes": routes(["Cost per trip", "Tariff"], [None, "$90"])}, 'Routes!E1: The column "Tariff"'),
        (
            {"Routes": routes(["Status"], ["Open"], ["Flooded"])},
            'Routes!D1: The column "Status" is not read, so rows that say "Flooded"',
        ),
        (
            {"Routes": routes(["Passable?"], ["yes"], ["no"])},
            'Routes!D1: The column "Passable?" is not read, so rows that say "no"',
        ),
        ({"Routes": routes(["Closed?"], ["no"], ["yes"])}, 'Routes!D1: The column "Closed?" is not'),
        ({"Supply": supply("Kipimo", "50 kg bags")}, 'Supply!D1: The column "Kipimo" is not read'),
        ({"Supply": supply("How often", "once")}, 'Supply!D1: The column "How often" is not read, so'),
        (
            {"Stock": [[*row, more] for row, more in zip(book()["Stock"], ("May", 400, 500), strict=True)]},
            'Stock!D1: The column "May" is not read.',
        ),
        ({"Supply": supply("Packing", "MT")}, 'Supply!D1: The column "Packing" is not read, so "MT"'),
        ({"Supply": supply("Paid in", "EUR")}, 'Supply!D1: The column "Paid in" is not read, so "EUR"'),
        (
            {"Demand": [["Area", "Rice", "Oyl"], ["Town", 1, 2]]},
            'Demand!C1: The column "Oyl" is not read: it stands among the items',
        ),
        (
            {"Requirements": book()["Demand"]},
            'Requirements!A1: The sheet "Requirements" has the headers of Demand',
        ),
        (
            {"North": [["Needs"], ["Area", "Rice", "Oil"], ["Town", 1, 2]]},
            'North!A2: The sheet "North" has the headers of Demand',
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
        {"Supply": supply("Contact", "Amina")},
        {"Supply": supply("Batch no.", 1)},
        {"Routes": routes(["Status"], ["Open"])},
        {"Last year (note)": book()["Demand"], "Stock (note)": book()["Stock"]},
        {"Supply drawn": [["Supply drawn"], [MARK], *book()["Stock"]]},
        {"Contacts": [["Name", "Phone"], ["Amina", 123]]},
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
