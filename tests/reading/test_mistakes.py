"""Each mistake gets one message, with its cell."""

import datetime

import pytest

from hscp_excel.problem.cells import Unreadable
from hscp_excel.problem.schema import maximums
from tests.reading.operation import START, clean, errors, put, typed, warnings

PUBLISHED = {"Settings_A7": "Rules", "Settings_B7": "published", "Routes_A3": "Relief Aid"}


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"Routes_B4": "Beloha"}, 'Routes!B4: "Beloha" is not in Sites. Did you mean "Béloha"?'),
        ({"Stock_B2": "Tents"}, 'Stock!B2: "Tents" is not in Items. Add it to Items'),
        ({"Demand_A2": "Total Béloha"}, 'Demand!A2: "Total Béloha" is not in Sites.'),
        ({"Demand_A3": None}, "Demand!A3: Area is blank."),
        ({"Demand_D3": None}, "Demand!D3: Quantity is blank."),
        ({"Demand_D3": -5}, "Demand!D3: Quantity is negative"),
        ({"Demand_D3": "(5)"}, "Demand!D3: Quantity is negative"),
        ({"Demand_D3": Unreadable("#REF!")}, "Demand!D3: The cell shows the error #REF!."),
        ({"Sites_C2": "#N/A"}, "Sites!C2: The cell shows the error #N/A."),
        ({"Demand_D3": Unreadable("=A1", is_unsaved_formula=True)}, "Demand!D3: This formula has no saved"),
        ({"Demand_D3": "1,200"}, 'Demand!D3: "1,200" could mean 1200 or 1.2'),
        (
            {"Demand_D3": "4,000"},
            'Demand!D3: "4,000" could mean 4000 or 4, and its column does not show which. If you mean 4000, '
            "type it with no comma or point. If you mean 4, type 4.",
        ),
        ({"Demand_D3": "1.200"}, 'Demand!D3: "1.200" could mean 1200 or 1.2'),
        ({"Demand_D3": "1,200", "Demand_D2": "1,5", "Demand_D4": "1.5"}, 'Demand!D3: "1,200" could mean'),
        ({"Demand_D3": "1,200", "Vehicles_B2": "1,5"}, 'Demand!D3: "1,200" could mean'),
        *(
            ({"Demand_D3": value}, 'Demand!D3: "')
            for value in (
                "12 00",
                "1,2,3",
                "k 5",
                "10-20",
                "~5",
                "5 l",
                "50%",
                "$5",
                "1/2",
                "nan",
                "10²",
                True,
            )
        ),
        *(({"Demand_D3": value}, 'Demand!D3: "') for value in (float("nan"), float("inf"), 10**400, START)),
        ({"Demand_D3": 1e20}, "Demand!D3: Quantity is 1e+20, above the most allowed"),
        ({"Demand_D3": 9e11, "Demand_D2": 9e11}, 'Items!A2: The need for "Rice" adds up to 1.8e+12'),
        ({"Sites_H5": 1e12, "Items_H1": "Shortfall cost", "Items_H2": 1e9}, "Items!A2: Moving or lacking"),
        ({"Demand_C3": 1}, 'Demand!A3: Rows 2 and 3 are both for Area "Béloha", Item "Rice" and Period "1".'),
        ({"Items_A4": "RICE ", "Items_C4": 1}, "Items!A4: Rows 2 and 4 are both for"),
        ({"Demand_C3": 4}, "Demand!C3: Period 4 is past the end of the plan, which has 3."),
        ({"Demand_C3": 0}, "Demand!C3: Period is 0, but periods are counted from 1."),
        ({"Demand_C3": 1.5}, 'Demand!C3: "1.5" is not a period.'),
        ({"Demand_C3": datetime.date(2027, 2, 1)}, "Demand!C3: 2027-02-01 is before the Start date"),
        ({"Demand_C2": START, "Settings_B3": None}, "Demand!C2: A date stands for a period here, but"),
        ({"Demand_C2": START, "Settings_B3": "1/3/2027"}, 'Settings!B3: "1/3/2027" could mean 03 January'),
        ({"Demand_A2": datetime.datetime(2027, 1, 2)}, "Demand!A2: Area holds a date or time"),
        (
            {"Settings_B5": 30},
            "Settings!B5: Equity tolerance is 30, which would be 3,000%. Did you mean 30%?",
        ),
        ({"Settings_B2": None}, "Settings!B2: Periods is blank."),
        ({"Settings_B2": 2.5}, "Settings!B2: Periods cannot be 2.5."),
        ({"Settings_B2": 367}, "Settings!B2: Periods cannot be 367. Type a whole number from 1 to 366."),
        ({"Settings_A2": "Perids"}, 'Settings!A2: "Perids" is not a setting. Did you mean "Periods"?'),
        ({"Settings_A2": None, "Settings_B2": None}, "Settings: The setting Periods is missing."),
        ({"Settings_A7": "periods", "Settings_B7": 3}, "Settings!A7: Rows 2 and 7 are both for"),
        (
            {"Settings_A7": "Format", "Settings_B7": 4, "Demand_D2": -1},
            "Settings!B7: This workbook is in format 4",
        ),
        (
            {"Sites_B4": "Distrbution centre"},
            'Sites!B4: "Distrbution centre" is not a choice for Type. Did you',
        ),
        ({"Sites_A4": Unreadable("#REF!")}, "Sites!A4: The cell shows the error"),
        ({"Sites_E2": 95}, "Sites!E2: Latitude cannot be 95."),
        ({"Items_F2": "maybe"}, 'Items!F2: "maybe" is not one of the choices.'),
        ({"Items_F2": -1}, 'Items!F2: "-1" is not one of the choices.'),
        ({"Items_E3": 0}, "Items!E3: Pack size cannot be 0."),
        (
            {"Items_C2": None},
            'Items!C2: "Rice" has no Weight kg, and Payload kg in Vehicles!C2 depends on it.',
        ),
        ({"Items_C2": "heavy"}, 'Items!C2: "heavy" is not a number.'),
        ({"Items_D2": None, "Capacities_B2": "m3"}, 'Items!D2: "Rice" has no Volume m3, and the limit in'),
        ({"Vehicles_C2": None}, "Vehicles!D2: Minimum load is a share of Payload kg, which is blank."),
        ({"Routes_A2": "101"}, "Routes!A2: Goods cannot go from an affected area"),
        ({"Routes_B2": "Port"}, "Routes!B2: The route starts and ends at"),
        ({"Routes_F4": 3}, "Routes!G4: The closure ends in period 2, before it begins"),
        ({**PUBLISHED, "Routes_A3": "Port"}, "Routes!B3: Goods cannot go from a government"),
        ({**PUBLISHED, "Supply_A2": "Main store"}, 'Supply!A2: "Main store" is a distribution centre; under'),
        ({**PUBLISHED, "Stock_A2": "Port"}, 'Stock!A2: "Port" is a government; under published'),
        ({**PUBLISHED, "Settings_A8": "Clock", "Settings_B8": "since delivery"}, "Settings!B8: The clock"),
        *(
            ({f"{s}_A2": "101"}, f'{s}!A2: "101" is an affected area')
            for s in ("Supply", "Stock", "Capacities")
        ),
        ({"Demand_A2": "Port"}, 'Demand!A2: "Port" is a government, and only an affected area has Demand.'),
        ({"Demand_E1": "Low", "Demand_E2": 101}, "Demand!E2: Low (101) is above Quantity (100)."),
        ({"Demand_E1": "High", "Demand_E2": 99}, "Demand!E2: High (99) is below Quantity (100)."),
        ({"Demand_D1": "Quantty"}, 'Demand!D1: The column "Quantty" is not one of ours'),
        ({"Sites_A1": "Whatever"}, "Sites!B1: The column Site is missing."),
        ({"Stock_D1": "quantity", "Stock_D2": 1}, "Stock!D1: This column and C1 both mean Quantity."),
        ({"Routes_E1": "Transit (days)"}, "Routes!E1: Transit periods goes by periods, which last 7"),
        ({"Items_G1": "Need per person (per day)"}, "Items!G1: Need per person goes by periods"),
        ({"Routes_D1": "Cost per tonne (USD/km)"}, 'Routes!D1: Cost per tonne cannot be given in "USD/km".'),
        ({"Items_C1": "Weight (litres)"}, 'Items!C1: Weight kg cannot be given in "litres".'),
        ({"Items_G1": "Need per person (litres)"}, 'Items!G1: "Soap" is counted in "bar"'),
        ({"Sites_G1": "Population (households)"}, "Sites!G1: Population cannot be given in"),
        ({"Demand_D1": "Quantity (bales)"}, 'Demand!D1: "Rice" is counted in "bag"'),
        (
            {"Capacities_C1": "Storage (m3)"},
            "Capacities!B2: This row's limits are counted both in kg and in m3.",
        ),
        ({"Routes_D2": "$10", "Routes_D4": "80 €"}, "Routes!D4: This is in EUR, but other money"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_one_mistake_gives_one_error(cells, message):
    assert [text[: len(message)] for text in errors(typed(**cells))] == [message]


def test_since_delivery_is_allowed_under_published_with_a_minimum_service():
    clock = {"Settings_A8": "Clock", "Settings_B8": "since delivery"}
    assert warnings(typed(**PUBLISHED, **clock, Settings_A9="Minimum service", Settings_B9=0.1)) == []


def test_all_mistakes_come_at_once_in_sheet_order():
    sheets = typed(Demand_D2="x", Routes_A2="101", Settings_B5=30, Items_C2=None, Stock_A2="Mian store")
    places = [text.split(":")[0] for text in errors(sheets)]
    assert places == ["Settings!B5", "Items!C2", "Routes!A2", "Stock!A2", "Demand!D2"]


@pytest.mark.parametrize("sheet", ["Settings", "Sites", "Items", "Vehicles", "Routes"])
def test_a_missing_sheet_is_one_error(sheet):
    sheets = clean()
    del sheets[sheet]
    assert [text.split(". ")[0] for text in errors(sheets)] == [f"The sheet {sheet} is missing"]


def test_a_sheet_with_no_header_is_not_taken_for_empty():
    assert errors({**clean(), "Stock": clean()["Stock"][1:]})[0].startswith("Stock!A1: No header row")


def test_a_sheet_whose_only_known_column_is_empty_is_not_taken_for_empty():
    supply = [["Where", "What", "Period", "How many"], ["Port", "Rice", None, 5]]
    assert "Supply!C1: The column Item is missing" in errors({**clean(), "Supply": supply})[0]


def test_data_sorted_above_the_header_is_not_lost():
    header, first, second = clean()["Stock"]
    assert errors({**clean(), "Stock": [first, header, second]})[0].startswith(
        "Stock!A1: This row looks like"
    )


def test_two_sheets_of_one_name_are_refused():
    assert "could both be Stock" in errors({**clean(), "stock ": clean()["Stock"]})[0]


def test_a_workbook_with_no_need_is_refused():
    assert errors({**typed(Items_G3=None), "Demand": []})[0].startswith("Demand: No area needs anything.")


def test_another_kind_of_workbook_gets_one_message():
    assert [text[:28] for text in errors({"Budget": [["Line", "USD"]]})] == ["This is not an HSCP workbook"]


@pytest.mark.parametrize(
    ("header", "message"),
    [
        (["Area", "Item", 1, 4], "Demand!D1: Period 4 is past the end"),
        (["Area", "Item", 0, 1], "Demand!C1: Periods are counted from 1."),
        (["Area", "Item", 1, "Week 1"], "Demand!D1: This column and C1 are both period 1."),
        (["Area", "Item", "Quantity", 2], "Demand!D1: There are figures both under Quantity and under"),
    ],
)
def test_a_wrong_wide_header_is_one_error(header, message):
    sheets = {**clean(), "Demand": [header, ["Béloha", "Rice", 1, 2], ["101", "Rice", 3, 4]]}
    assert [text[: len(message)] for text in errors(sheets)] == [message]


def test_a_mistake_in_a_wide_table_names_its_own_cell():
    sheets = {**clean(), "Demand": [["Area", "Item", 1, 2], ["Beloha", "Rice", 1, 2], ["101", "Rice", 3, -4]]}
    assert [text.split(":")[0] for text in errors(sheets)] == ["Demand!A2", "Demand!D3"]


def test_a_long_run_of_one_mistake_does_not_bury_the_others():
    sheets = typed(Handling_C2=-1)
    sheets["Demand"] += [["Nowhere", "Rice", 1, 1]] * 500
    found = errors(sheets)
    assert (len(found), found[-1][:11]) == (11, "Handling!C2")
    assert "490 more" in found[-2]


def many_areas(areas, items, periods, routes_each):
    sheets = {name: clean()[name] for name in ("Settings", "Sites", "Vehicles")}
    sheets["Sites"] += [[f"A{n}", "Affected area", None, None, None, None, 100] for n in range(areas)]
    sheets["Items"] = [["Item", "Weight kg", "Need per person"], *([f"I{n}", 1, 1] for n in range(items))]
    origins = ("Port", "Main store", "Relief Aid")[:routes_each]
    sheets["Routes"] = [
        ["From", "To", "Vehicle"],
        *([o, f"A{n}", "Truck"] for n in range(areas) for o in origins),
    ]
    return put(sheets, Settings_B2=periods)


@pytest.mark.parametrize(
    ("shape", "limit"),
    [
        ((100, 20, 366, 3), maximums.MAX_ROUTE_ITEM_PERIODS),
        ((150, 20, 366, 1), maximums.MAX_SITE_ITEM_PERIODS),
    ],
)
def test_too_large_a_model_is_refused_with_what_to_do(shape, limit):
    (message,) = errors(many_areas(*shape))
    assert f"the limit is {limit:,}. Use longer periods" in message


def test_two_thousand_areas_are_accepted():
    assert len(warnings(many_areas(2000, 8, 12, 3))) == 1  # only that no one supplies each item
