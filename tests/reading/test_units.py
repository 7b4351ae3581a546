"""Whatever qualifies a figure is understood or refused."""

import pytest

from hscp_excel.problem.cells import Formatted, Grid
from hscp_excel.reading.reader import read_problem, read_tables
from tests.reading.depot import assert_said, book, quietly, routes, said
from tests.reading.operation import cells_of, read


def stock_of(item, quantity, unit, way):
    rows = {
        "header": [["Site", "Item", f"Quantity ({unit})"], ["Port", item, quantity]],
        "column": [["Site", "Item", "UoM", "Quantity"], ["Port", item, unit, quantity]],
        "text": [["Site", "Item", "Quantity"], ["Port", item, f"{quantity} {unit}"]],
        "format": [["Site", "Item", "Quantity"], ["Port", item, Formatted(quantity, f'0" {unit}"')]],
        "beneath": [["Site", "Item", "Quantity"], [None, None, unit], ["Port", item, quantity]],
        "matrix": [["Site", f"{item} ({unit})"], ["Port", quantity]],
    }[way]
    return {"Stock": rows, "Supply": [["Site", "Item", "Quantity"], ["Port", "Rice", 100]]}


WAYS = ["header", "column", "text", "format", "beneath", "matrix"]


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("item", "unit", "units"),
    [
        *(("Rice", unit, 5000) for unit in ("MT", "metric tons", "toneladas", "طن", "thousands", "k")),
        ("Rice", "sacs", 250),
        ("Rice", "Kgs", 5),
        ("Oil", "t", 2500),
        ("Oil", "cartons", 60),
        ("Oil", "bottles", 5),
        ("Oil", "pcs", 5),
    ],
)
def test_a_quantity_is_converted_through_its_item(item, unit, units, way):
    assert quietly(**stock_of(item, 5, unit, way)).stock.sum() == units


@pytest.mark.parametrize(
    ("unit", "kg"),
    [("25 kg bags", 125), ("sac de 25kg", 125), ("'000 MT", 5e6), ("in M.T.", 5000), ("est. 2027", 5)],
)
def test_longer_units(unit, kg):
    assert quietly(**stock_of("Rice", 5, unit, "header")).stock.sum() == kg


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    "unit", ["quintals", "pallets", "litres", "pcs", "short tons", "USD", "per week", "€"]
)
def test_a_unit_that_cannot_be_converted_is_refused_by_name(unit, way):
    (message,) = said(**stock_of("Rice", 5, unit, way))
    assert message.startswith("refused Stock!") and unit in message


def test_one_pack_cannot_be_both_a_bag_and_a_carton():
    rows = [["Site", "Item", "Quantity", "Unit"], ["Port", "Rice", 1, "bags"], ["Hub", "Rice", 1, "cartons"]]
    assert_said("refused Stock!D3", Stock=rows)


def test_units_that_disagree():
    rows = [["Site", "Item", "Quantity (MT)", "Unit"], ["Port", "Rice", 1, "kg"]]
    assert_said('refused Stock!C2: This Quantity is said to be both in "MT" and in "kg"', Stock=rows)


def test_a_unit_merged_down_its_column():
    rows = [["Site", "Item", "Quantity", "Unit"], ["Port", "Rice", 1, "MT"], ["Hub", "Rice", 2]]
    assert quietly(Stock=Grid("Stock", rows, [(1, 3, 2, 3)])).stock.sum() == 3000


@pytest.mark.parametrize(
    ("header", "figures"),
    [
        (["Quantity", "Price per MT"], [2000, 450]),
        (["Quantity", "Unit cost (USD/t)"], [2000, 450]),
        (["Quantity", "Unit", "Unit cost"], [2, "MT", 450]),
        (["Quantity", "Unit", "Unit cost (per kg)"], [2, "MT", 0.45]),
        (["Quantity", "Unit", "Price", "Currency"], [40, "bag", 22.5, "US$"]),
    ],
)
def test_a_price_for_another_unit(header, figures):
    problem = quietly(Supply=[["Site", "Item", *header], ["Port", "Rice", *figures]])
    assert (problem.supply[0, 0, 0], problem.supply_cost[0, 0, 0]) == (2000, 0.45)


@pytest.mark.parametrize(
    "rows",
    [
        [["Vehicle", "Capacity (MT)"], ["Truck", 7]],
        [["Vehicle", "Capacity in tonnes"], ["Truck", 7]],
        [["Véhicule", "Charge utile (t)"], ["Truck", 7]],
        [["Vehicle", "Payload"], ["Truck", Formatted(7, '0 "t"')]],
        [["Vehicle", "Payload"], ["Truck", Formatted(7000, '0.0,"t"')]],
        [["Vehicle", "Payload", "Unit", "Trips per period"], ["Truck", 7, "t", 3]],
        [["Vehicle", "Payload unit", "Payload"], ["Truck", "t", 7]],
        [[None, "tonnes"], ["Vehicle", "Payload"], ["Truck", 7]],
        [["Vehicle", "Capacity"], [None, "(MT)"], ["Truck", 7]],
    ],
    ids=str,
)
def test_a_payload_in_tonnes(rows):
    assert quietly(Vehicles=rows).vehicles[0].payload_kg == 7000


@pytest.mark.parametrize(
    ("header", "merged"),
    [
        ([["Area", "Item", "Quantity (MT)"], [None, None, "Week 1", "Week 2"]], [(0, 2, 0, 3)]),
        ([[None, None, "Needs in tonnes"], ["Area", "Item", 1, 2]], [(0, 2, 0, 3)]),
        ([[None, None, "MT"], ["Area", "Item", 1, 2]], []),
        ([["Area", "Item", "P1", "P2"], [None, None, "MT", "MT"]], []),
        ([["Area", "Item", "Week 1 (thousands)", "Week 2 ('000)"]], []),
        ([["Area", "Item", "5 Apr 2027 (t)", "12 Apr 2027 (t)"]], []),
    ],
    ids=str,
)
def test_a_unit_over_a_wide_table(header, merged):
    demand = Grid("Demand", [*header, ["Town", "Rice", 1, 2]], merged)
    assert quietly(Demand=demand).demand[2, 0].tolist() == [1000, 2000, 0, 0]


def test_dates_in_a_periods_brackets_are_no_unit():
    demand = [["Area", "Item", "Week 1 (5-11 Apr)", "Week 2 (12/04)"], ["Town", "Rice", 1, 2]]
    assert quietly(Demand=demand).demand.sum() == 3


def test_a_name_split_over_two_rows():
    rows = routes(["Cost"], [10, 5])
    rows.insert(1, [None, None, None, "per trip", "per tonne"])
    route = quietly(Routes=Grid("Routes", rows, [(0, 3, 0, 4)])).routes[0]
    assert (route.cost_per_trip, route.cost_per_tonne) == (10, 5)


@pytest.mark.parametrize(
    "rows",
    [
        [["Site", "Measure", "Storage"], ["Hub", "MT", 3]],
        [["Site", "Storage"], ["Hub", "3 t"]],
        [["Site", "Storage (t)", "Measure"], ["Hub", 3, "kg"]],
    ],
)
def test_storage_in_tonnes(rows):
    (limit,) = quietly(Capacities=rows).capacities
    assert (limit.measure, limit.storage[0]) == ("kg", 3000)


@pytest.mark.parametrize(
    ("currency", "cost", "amount"),
    [
        ("BRL", "R$ 350,00", 350),
        ("KES", "KSh 1,200.50", 1200.5),
        ("Zorkmid", "7 zorkmid", 7),
        ("USD", "$1.5M", 1.5e6),
        ("XOF", "10k FCFA", 1e4),
    ],
)
def test_the_workbooks_own_currency(currency, cost, amount):
    assert (
        quietly({"Currency": currency}, Routes=routes(["Cost per trip"], [cost])).routes[0].cost_per_trip
        == amount
    )


def test_a_settings_unit_in_its_own_column():
    rows = [
        ["Setting", "Value", "Unit"],
        ["Periods", 4, "periods"],
        ["Period length", 2, "weeks"],
        ["Budget", 3, "million USD"],
    ]
    settings = quietly(Settings=rows).settings
    assert (settings.period_length_days, settings.budget) == (14, 3e6)


def people(header, value=5):
    return [["Site", "Type", header], ["Port", "Government"], ["Hub", "DC"], ["Town", "Area", value]]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"Routes": routes(["Cost per trip (RWF)"], [1])}, "refused Routes!D1: This is in RWF"),
        (
            {"Routes": routes(["Cost per trip (cedis)"], [1])},
            "refused Routes!D1: Cost per trip cannot be given",
        ),
        (
            {"Routes": routes(["Cost per trip", "Devise"], [1, "USD"], [1, "MGA"])},
            "refused Routes!E3: This is in MGA",
        ),
        (
            {"Routes": routes(["Cost per trip"], [1], [Formatted(1, "[$€-40C]0")])},
            "refused Routes!D3: This cell's",
        ),
        ({"Routes": routes(["Cost per trip (per day)"], [1])}, "refused Routes!D1"),
        ({"Routes": routes(["Cost per trip €"], [1])}, "refused Routes!D1: This is in EUR"),
        ({"Sites": people("Population %")}, "refused Sites!C1"),
        (
            {"Stock": [["MT in store"], *book()["Stock"]]},
            "warned Stock!A1: The plan takes no account of row 1",
        ),
        (
            {"Demand": [["Monthly needs"], *book()["Demand"]]},
            'warned Demand!A1: The plan takes no account of row 1 ("Monthly needs")',
        ),
        ({"Stock": [["Site", "Item (MT)", "Quantity"], ["Port", "Rice", 90]]}, "warned Stock!B1"),
        ({"Demand": [["Area", "Item", "Qty", "Unit"], ["Town", "Rice", 1, "kg total"]]}, "refused Demand!C2"),
        (
            {"Demand": [[None, "Week 1"], ["Area", "Rice"], ["Town", 1]]},
            'warned Demand!B1: The plan takes no account of row 1 ("Week 1")',
        ),
        (
            {"Demand": [["Area", "Item", "Qty (t)", "Low"], ["Town", "Rice", 2, 1]]},
            "warned Demand!D2: Quantity is in",
        ),
        (
            {"Supply": [["Site", "Item", "Qty", "Price"], ["Port", "Rice", "2 t", 450]]},
            "warned Supply!D2: Quantity is in",
        ),
        (
            {"Settings": [["Setting", "Value"], ["Periods", 4], ["Budget", 5, "million"]]},
            "warned Settings!C1",
        ),
        (
            {"Settings": [["Setting", "Value"], ["Horizon (months)", 3], ["Period length", 7]]},
            "refused Settings!B2",
        ),
        ({"Routes": routes(["Transit (días)"], [1])}, "refused Routes!D1: Transit periods goes by periods"),
        ({"Routes": routes(["Transit (siku)"], [1])}, "refused Routes!D1: Transit periods cannot be given"),
        ({"Routes": routes(["Max kg (total)"], [1e6])}, 'refused Routes!D1: This says "total"'),
        ({"settings": {"Budget (per week)": 5}}, "refused Settings!B7: Budget cannot be given"),
        ({"settings": {"Budget": "€5"}}, "refused Settings!B7: This is in EUR"),
        ({"Sites": people("Population (HHs)")}, "refused Sites!C1: Population cannot be given"),
        ({"Sites": people("Population (%)")}, "refused Sites!C1"),
        ({"Sites": people("Population", Formatted(0.35, "0%"))}, "refused Sites!C4"),
        ({"Sites": people("Priority (1 = highest)")}, 'warned Sites!C4: "1 = highest" is not understood'),
        ({"Demand": [["Area", "Item", "Quantity (total)"], ["Town", "Rice", 1]]}, "refused Demand!C1"),
        (
            {"Stock": [["All figures in MT"], [], *book()["Stock"]]},
            "warned Stock!A1: The plan takes no account of row 1",
        ),
        (
            {"Stock": [*book()["Stock"], ["Note: quantities in cartons"]]},
            "warned Stock!A4: The plan takes no account of row 4",
        ),
        (
            {"Stock": Grid("Stock", [[None, None, "Quintals"], *book()["Stock"]], [(0, 2, 0, 3)])},
            'warned Stock!C1: The plan takes no account of row 1 ("Quintals")',
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_understood_is_said(changes, message):
    assert_said(message, **changes)


def test_a_title_that_changes_nothing_is_only_named():
    warnings = said(
        Stock=[["Weekly stock report"], *book()["Stock"]],
        Demand=[["Needs of the Town, in kg"], *book()["Demand"]],
        Routes=[["Costs in USD"], *routes(["Cost per trip"], [1])],
    )
    assert ["takes no account of row 1" in warning for warning in warnings] == [True] * 3


def test_a_tidied_copy_means_the_same():
    sheets = book(**stock_of("Rice", 5, "MT", "column"))
    assert read_problem(read_tables(cells_of(sheets)).to_cells()).fingerprint == read(sheets).fingerprint


def test_a_tidied_copy_does_not_lose_a_unit_that_was_refused():
    sites = read_tables(cells_of(book(Sites=people("Population (HHs)"))))["Sites"]
    assert "5 HHs" in sites.to_grid().rows[3]


def test_advice_on_a_converted_cell_is_in_the_cells_own_unit():
    (row,) = read_tables(cells_of(book(**stock_of("Rice", 5, "MT", "column"))))["Stock"]
    assert row.as_typed("Quantity", 6000) == 6


def test_coordinates_do_not_settle_a_decimal_mark():
    sheets = {name: [[str(cell) for cell in row] for row in rows] for name, rows in book().items()}
    sheets["Demand"][1][3] = "1.234"
    sheets["Sites"] = [
        [*sheets["Sites"][0], "Lat", "Lon"],
        *([*row, "-8.05", "34.9"] for row in sheets["Sites"][1:]),
    ]
    assert_said('refused Demand!D2: "1.234" could mean', **sheets)
    sheets["Items"][2][2] = "2.5"
    assert_said("warned Demand!D2: Figures such as this", **sheets)
    sheets["Demand"][1][3] = "1.200"
    assert_said('refused Demand!D2: "1.200" could mean', **sheets)
