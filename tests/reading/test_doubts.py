"""Warnings about what is valid but surely unintended."""

import pytest

from tests.reading import second_format
from tests.reading.operation import clean, typed, warnings


def cleared(sheet, row):
    return {f"{sheet}_{letter}{row}": None for letter in "ABCDEFG"}


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (cleared("Routes", 5), 'Sites!A6: Nothing can reach "101".'),
        ({"Routes_F5": 1}, 'Sites!A6: Nothing can reach "101".'),
        ({"Routes_E5": 3}, 'Sites!A6: Nothing can reach "101".'),
        ({"Stock_C3": 0, "Routes_E3": 9}, 'Sites!A5: "Soap" cannot reach "Béloha".'),
        ({"Stock_C3": 0, "Supply_D4": 0}, 'Items!A3: "Soap" is needed, but no one supplies or stocks it.'),
        (
            {
                "Stock_C3": 100,
                "Supply_D4": 0,
                "Settings_A7": "Minimum service",
                "Settings_B7": 0.5,
                "Periods_C2": None,
            },
            'Items!A3: The minimum delivery of "Soap" to "Béloha" and "101" is 200 or more',
        ),
        ({"Demand_D4": 140_000}, "Demand!D4: Quantity is 140,000, about 1,400 times its neighbours."),
        ({"Routes_D5": 90_000}, "Routes!D5: Cost per tonne is 90,000"),
        ({"Items_C3": 2000}, 'Items!C3: One pack of "Soap" weighs 20,000 kg'),
        ({"Sites_A7": "Far", "Sites_B7": "area"}, 'Sites!A7: "Far" is an affected area with no need'),
        ({"Items_E2": None}, 'Items!E2: Pack size is blank, so "Rice" may be sent in fractions.'),
        ({"Items_E2": None, "Items_B2": "25 kg bag"}, "Items!E2: Pack size is blank"),
        ({"Items_H2": None}, 'Items!H2: No item has a Deprivation rate, so 1 bag of "Rice" counts the same'),
        ({"Sites_F2": None}, 'Sites!F2: "Port" has a Latitude but no Longitude.'),
        (
            {"Sites_H1": "Priorty"},
            'Sites!H1: The column "Priorty" is not one of ours, so it is not read. Did',
        ),
        ({"Routes_E1": None}, 'Routes!E1: The plan takes no account of the column "Column E"'),
        ({"Stock_D1": "Quantity (old)", "Stock_D2": 1}, "Stock!D1: Two columns could be the Quantity"),
        (
            {"Sites_I1": "Beneficiaries", "Sites_I5": 9, "Sites_G5": None, "Sites_G6": None},
            "Sites!I1: Two columns could be the Population",
        ),
        ({"Settings_A7": "Colour", "Settings_B7": "red"}, 'Settings!A7: "Colour" is not a setting'),
        ({"Capacities_D2": "-"}, "Capacities!D2: A dash under Throughput is read as no limit."),
        ({"Vehicles_D1": "Minimum load (%)"}, "Vehicles!D2: Under a header with %"),
        ({"Demand_C2": "Day 1"}, "Demand!C2: Labels here are read as period numbers, not as days"),
        ({"Supply_C2": None, "Supply_E3": None}, "Supply!E3: Unit cost is blank, so the plan takes"),
        (
            {"Settings_B6": "weighted", "Settings_A7": "Deprivation weight", "Settings_B7": 0},
            "Settings!B7: Deprivation weight is 0",
        ),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_doubt_is_named_with_its_cell(cells, message):
    assert warnings(typed(**cells))[0].startswith(message)


def test_a_note_column_draws_no_warning():
    assert (
        warnings(typed(Demand_E1="Why (note)", Demand_E2="checked", Demand_F1="2026 (note)", Demand_F2=90))
        == []
    )


@pytest.mark.parametrize("name", ["Suply", "Supply (2)"])
def test_a_misnamed_optional_sheet_is_pointed_out(name):
    sheets = clean()
    sheets[name] = sheets.pop("Supply")
    assert f'{name}!A1: The sheet "{name}" is not read' in warnings(sheets)[0]


def test_a_mistyped_period_header_is_pointed_out():
    sheets = {**clean(), "Demand": [["Area", "Item", "Week 1", "Wek 2"], ["101", "Rice", 1, 2]]}
    assert warnings(sheets)[0].startswith('Demand!D1: The plan takes no account of the column "Wek 2"')


def test_many_doubts_of_one_kind_are_summed_up():
    sheets = clean()
    sheets["Sites"] += [[f"Far {number}", "area"] for number in range(12)]
    found = warnings(sheets)
    assert len(found) == 1 and '"Far 10" (A17) and "Far 11" (A18).' in found[0]


@pytest.mark.parametrize("unit", [None, "kg", "MT", "Litres", "m³", "metric tons"])
def test_bulk_goods_need_no_pack_size(unit):
    assert warnings(typed(Items_E2=None, Items_B2=unit)) == []


@pytest.mark.parametrize("units", [("kit", "Kits"), ("kg", "kilos"), ("kit", None)])
def test_items_in_one_unit_need_no_deprivation_rate(units):
    assert warnings(typed(Items_H2=None, Items_B2=units[0], Items_B3=units[1])) == []


def test_a_column_of_expiry_dates_is_queried():
    said = second_format.warnings(Stock=[{**second_format.stock(5, 1), "Best before": "2027-03-09"}])
    assert ["may go out after that date" in warning for warning in said] == [True]


def expiry_warning(*dates, quantity=5):
    """For a plan from 1 to 21 March 2027."""
    lots = [{**second_format.stock(quantity), "Lot": f"L{n}", "Expiry": day} for n, day in enumerate(dates)]
    (said,) = (text for text in second_format.warnings(Stock=lots) if "may go out after that date" in text)
    return said


def test_every_lot_that_expires_too_soon_is_named():
    said = expiry_warning("2027-03-20", "2027-02-28", "2027-03-21", "2027-03-01", None, "soon")
    before_start, before_end = said.split("before it starts")[1].split("before the plan ends")
    assert '"Water" at "Depot" on 28 Feb 2027 (row 3)' in before_start
    assert 'on 1 Mar 2027 and "Water" at "Depot" on 20 Mar 2027 (rows 2, 5)' in before_end


@pytest.mark.parametrize(
    ("dates", "named"),
    [
        (["03/2027"], "28 Feb 2027 (row 2)"),
        ([46_445], "27 Feb 2027 (row 2)"),
        (["02/12/2027"], "12 Feb 2027 (row 2)"),
        (["02/12/2027", "25/02/2027"], "25 Feb 2027 (row 3)"),
    ],
)
def test_an_expiry_date_that_is_unclear_is_taken_at_its_earliest(dates, named):
    assert f'before it starts: "Water" at "Depot" on {named}' in expiry_warning(*dates)


def test_an_expired_lot_of_which_none_is_left_is_not_named():
    assert "before it starts" not in expiry_warning("2027-01-01", quantity=0)
