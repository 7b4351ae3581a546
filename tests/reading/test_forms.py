"""Ordinary ways of writing a workbook, each of which must mean what the clean one does."""

import datetime
import unicodedata

import pytest

from hscp_excel.problem.cells import Grid, Unreadable
from tests.reading.operation import START, assert_same, clean, errors, put, read, typed, warnings

WEEKS = [START + datetime.timedelta(days=7 * n) for n in range(3)]


def assert_same_but_for(sheets, *unread):
    """`unread` are the sheets on which something is named."""
    assert_same(problem := read(sheets))
    assert [(finding.sheet, finding.is_unread) for finding in problem.warnings] == [(s, True) for s in unread]


def assert_quietly_same(sheets):
    assert_same(read(sheets))
    assert warnings(sheets) == []


@pytest.mark.parametrize(
    "respell",
    [
        str.upper,
        str.lower,
        lambda text: f"  {text} ",
        lambda text: text.replace(" ", "\xa0") + "\xa0",
        lambda text: text.replace(" ", " \n"),
        lambda text: f"\u200f{text}\u200b",
        lambda text: unicodedata.normalize("NFD", text),
    ],
    ids=["upper", "lower", "spaces", "no-break", "line breaks", "invisible", "decomposed"],
)
@pytest.mark.parametrize("where", ["everywhere", "all but the lists"])
def test_text_in_any_case_spacing_or_unicode_form(respell, where):
    kept = ("Sites", "Items", "Vehicles") if where != "everywhere" else ()
    sheets = {
        respell(name): [
            [respell(c) if isinstance(c, str) and name not in kept else c for c in r] for r in rows
        ]
        for name, rows in clean().items()
    }
    assert_quietly_same(sheets)


@pytest.mark.parametrize(
    "cells",
    [
        *({"Sites_B4": word} for word in ("center", "DC", "warehouse", "Distribution Center", "entrepot")),
        *({"Items_F3": word} for word in ("oui", True, "TRUE", "Y", 1, "Sí")),
        *({"Items_F2": word} for word in ("non", False, 0)),
        {"Demand_D1": "Qty", "Demand_A1": "Site", "Routes_A1": "Origin", "Sites_D1": "PCODE"},
        {"Settings_B6": "Needs-First", "Settings_A5": "equity_tolerance:", "Capacities_B2": "Kilograms"},
        {"Items_C1": "Weight (kg)", "Items_D1": "Volume [m³]", "Routes_D1": "Cost per tonne (USD)"},
        {"Demand_D1": "Quantity (units)", "Routes_E1": "Transit (weeks)", "Routes_D1": "Cost/tonne"},
        {"Items_G1": "Need per person (per period)", "Settings_A4": "Period length (days)"},
        {"Vehicles_C1": "Payload (tonnes)", "Vehicles_C2": 10},
        {"Vehicles_C1": "Payload MT", "Vehicles_C2": 10},
        {"Vehicles_C2": "10 t", "Items_C3": "250 g"},
        {"Vehicles_D1": "Minimum load (%)", "Vehicles_D2": 30},
        {"Settings_A5": "Equity tolerance (%)", "Settings_B5": 40},
        {"Settings_A4": "Period length (weeks)", "Settings_B4": 1},
        {"Stock_C1": "Quantity ('000)", "Stock_C2": 0.3, "Stock_C3": 1.2},
        {"Capacities_C1": "Storage (t)", "Capacities_C2": 50, "Capacities_B2": None},
        *(
            {"Demand_D3": text}
            for text in ("1 200", "1\u202f200", "١٢٠٠", "۱٬۲۰۰", "1'200", "1.2E+03", "1200,00")
        ),
        *({"Routes_D3": text} for text in ("1,200.5", "1.200,5", "1 200,50 €", "١٢٠٠٫٥", "USD 1200.5")),
        *({"Vehicles_B2": text} for text in ("1,5", "$1.50", "1.5")),
        *({"Vehicles_D2": text} for text in ("30 %", "30%", "٣٠٪", "0,3", ".3", "0,300")),
        {"Demand_D6": "-", "Routes_E2": " - ", "Sites_H6": "-", "Sites_C6": "-"},
        {"Capacities_D2": "no limit"},
        {"Demand_D3": "1,200", "Demand_D2": "100.0"},
        {"Demand_D3": "1.200", "Demand_D2": "100,00"},
        {"Items_C2": "25,000", "Items_C3": "0,25"},
        {"Sites_G5": "1,200"},
        {"Sites_E2": "18.15 S", "Sites_F2": "49°24'E", "Sites_E4": "−18,9"},
        {"Sites_A6": 101, "Routes_B5": 101.0, "Demand_A5": 101},
        {"Demand_C2": "Week 1", "Demand_C3": "2", "Demand_C4": 3.0, "Periods_A2": "P2"},
        {"Demand_C2": WEEKS[0], "Demand_C3": datetime.datetime(2027, 3, 10, 9), "Routes_F4": WEEKS[1]},
        {"Demand_C2": "2027-03-01", "Demand_C3": "8 March 2027", "Demand_C4": "Mar 15, 2027"},
        {"Demand_C2": "01/03/2027", "Demand_C4": "15/03/2027"},
        {"Demand_C3": "3/8/2027"},
        *({"Settings_B3": day} for day in ("2027-03-01", "1 mars 2027", "01-Mar-27", 46447)),
    ],
    ids=str,
)
def test_other_spellings_of_cells(cells):
    assert_quietly_same(typed(**cells))


def test_a_period_of_no_stated_length_may_be_a_week_but_not_an_hour():
    undated = {"Settings_B3": None, "Settings_B4": None}
    assert_same(read(typed(**undated, Demand_D1="Quantity (per week)")), read(typed(**undated)))
    assert errors(typed(**undated, Routes_E1="Transit (hours)"))[0].startswith("Routes!E1:")


def test_columns_in_any_order():
    assert_quietly_same({name: [row[::-1] for row in rows] for name, rows in clean().items()})


def test_titles_notes_and_blank_rows_and_columns():
    def dressed(name, rows):
        spaced = [[None, row[0], None, *row[1:]] for row in rows]
        return [[name], ["Prepared by", "Logistics", 2027], [], spaced[0], [None, " "], *spaced[1:], []]

    assert_same_but_for({name: dressed(name, rows) for name, rows in clean().items()}, *clean())


def test_a_row_of_hxl_tags():
    tags = ["#adm2 +name", "#item", "#date+week", "#inneed"]
    tagged = {name: [rows[0], tags[: len(rows[0])], *rows[1:]] for name, rows in clean().items()}
    assert_same_but_for(tagged, *clean())


def test_cells_merged_down_key_columns():
    sheets = typed(
        **{f"Demand_{cell}": None for cell in ("A3", "A4", "A6", "A7", "B3", "B4", "B5", "B6", "B7")}
    )
    sheets["Demand"] = Grid("Demand", sheets["Demand"], [(1, 0, 3, 0), (4, 0, 6, 0), (1, 1, 6, 1)])
    assert_quietly_same(sheets)


def test_a_quantity_merged_over_rows_is_refused():
    sheets = typed(Demand_D3=None)
    sheets["Demand"] = Grid("Demand", sheets["Demand"], [(1, 3, 2, 3)])
    assert [text[:40] for text in errors(sheets)] == ["Demand!D2: One Quantity is merged over s"]


@pytest.mark.parametrize(
    ("sheet", "row"),
    [
        ("Demand", ["Total", None, None, 1560]),
        ("Demand", ["GRAND TOTAL:", None, None, Unreadable("=SUM(D2:D7)", is_unsaved_formula=True)]),
        ("Demand", ["101 Total", None, None, 120]),
        ("Demand", ["Total", "Rice", None, 1560]),
        ("Demand", ["101", "Rice", "Total", 120]),
        ("Demand", [None, None, "Total", 1560]),
        ("Demand", [None, None, None, 1560]),
        ("Demand", ["Source: district survey"]),
        ("Demand", ["Area", "Item", "Period", "Quantity"]),
        ("Sites", ["Total", None, None, None, None, None, 2000]),
        ("Items", ["Total", None, 25.25]),
    ],
    ids=str,
)
def test_rows_that_are_not_records(sheet, row):
    sheets = clean()
    sheets[sheet].append(row)
    assert_same_but_for(sheets, sheet)


def test_a_remark_set_off_under_the_table_is_passed_over_aloud():
    assert warnings(typed(Demand_A10="Ask the mayor"))[0].startswith(
        'Demand!A10: The plan takes no account of row 10 ("Ask the mayor")'
    )


def test_a_site_really_called_total_is_kept():
    sheets = {n: [["Total" if c == "101" else c for c in row] for row in rows] for n, rows in clean().items()}
    assert read(sheets).demand[4, 0].tolist() == [50, 0, 70]


def test_a_name_with_leading_zeros_is_found_after_excel_drops_them():
    sheets = {n: [[7 if c == "101" else c for c in row] for row in rows] for n, rows in clean().items()}
    problem = read(put(sheets, Sites_A6="007"))
    assert (problem.sites[4].name, problem.demand[4, 0, 0]) == ("007", 50)


def test_own_sheets_and_result_sheets_are_never_taken_for_inputs():
    sheets = clean()
    table = sheets.pop("Stock")
    expected = read(sheets)
    for name in ("Inventory", "Supply drawn", "Trips", "Costs", "Coverage", "Shipments", "Stock last year"):
        sheets[name] = table
    problem = read({**sheets, "Needs": sheets["Demand"][:2], "Working": [[Unreadable("#REF!")]]})
    assert_same(problem, expected)
    assert {finding.sheet for finding in problem.warnings} >= {"Inventory", "Stock last year", "Needs"}


def test_everyday_sheet_names():
    names = {"Demand": "Needs", "Sites": "1. Sites", "Stock": "Stocks", "Routes": "Route"}
    assert_quietly_same({names.get(name, name): rows for name, rows in clean().items()})


@pytest.mark.parametrize(
    "headers",
    [
        [1, 2, 3],
        ["1", "2", "3"],
        ["Week 1", "week 2", "W3"],
        WEEKS,
        [str(day) for day in WEEKS],
        ["01/03/2027", "08/03/2027", "15/03/2027"],
    ],
    ids=str,
)
def test_demand_and_supply_in_wide_form(headers):
    sheets = clean()
    sheets["Demand"] = [
        ["Area", "Item", *headers, "Total"],
        ["Béloha", "Rice", 100, "1 200", 140, 1440],
        [101, "Rice", 50, "-", 70, 120],
        ["Total", None, 150, 1200, 210, 1560],
    ]
    sheets["Supply"] = [
        ["Site", "Item", "Unit cost", *headers],
        ["Port", "Rice", 12.5, 1500, 1200],
        ["Port", "Soap", 0, 4000],
    ]
    assert_same_but_for(sheets, "Demand")


@pytest.mark.parametrize(
    "header",
    [
        [["Area", "Item", "Week"], [None, None, 1, 2, 3]],
        [["Area", "Item", "Quantity"], [None, None, 1, 2, 3]],
        [[None, None, "Week"], ["Area", "Item", 1, 2, 3]],
    ],
    ids=str,
)
def test_wide_form_under_a_two_row_header(header):
    rows = [["Béloha", "Rice", 100, 1200, 140], [101, "Rice", 50, 0, 70]]
    assert_quietly_same({**clean(), "Demand": [*header, *rows]})


def test_wide_columns_added_beside_the_templates_empty_ones():
    header = ["Area", "Item", "Period", "Quantity", 1, 2, 3]
    rows = [["Béloha", "Rice", None, None, 100, 1200, 140], [101, "Rice", None, None, 50, 0, 70]]
    assert_quietly_same({**clean(), "Demand": [header, *rows]})


@pytest.mark.parametrize("text", ["divisible", "\N{EN DASH}"])
def test_other_spellings_of_no_pack_size(text):
    assert read(typed(Items_E2=text)).items[0].pack_size is None
