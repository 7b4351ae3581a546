"""Lots, matrices, and names in other languages."""

import datetime

import pytest

from hscp_excel.problem.schema.settings import SETTINGS
from hscp_excel.problem.schema.sheets import INPUT_SHEETS
from hscp_excel.problem.schema.translations import TRANSLATIONS
from hscp_excel.reading.reader import read_problem, read_tables
from tests.reading.depot import MONDAY, assert_said, book, quietly, routes, said
from tests.reading.operation import assert_same, cells_of, read
from tests.reading.test_unread import full


def lots(header, one, other):
    return [["Site", "Item", "Quantity", header], ["Port", "Rice", 300, one], ["Port", "Rice", 200, other]]


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("lot", [("Lot", "A", "B"), ("Batch no.", 1, 2), ("Bay (note)", 1, 2)])
def test_lots_add_up(lot, version):
    one = quietly({"Format": version}, Stock=[["Site", "Item", "Quantity"], ["Port", "Rice", 500]])
    assert_same(quietly({"Format": version}, Stock=lots(*lot)), one)


@pytest.mark.parametrize(
    "lot", [("Lot", "A", "a "), ("Comments", "old", "new"), ("No.", 1, 2), ("Counted", 1, 2)]
)
def test_a_true_duplicate_is_refused(lot):
    assert "refused Stock!A3: Rows 2 and 3 are both for" in [text[:43] for text in said(Stock=lots(*lot))]


def test_rows_told_apart_by_an_unknown_column_add_up_aloud():
    start = 'warned Stock!A3: Rows 2 and 3 are both for Site "Port" and Item "Rice". They differ'
    assert said(Stock=lots("Shed", "N", "S"))[-1].startswith(start)
    assert read(book(Stock=lots("Shed", "N", "S"))).stock.sum() == 500


def test_shipments_on_two_days_of_one_period_add_up():
    assert quietly(Supply=lots("Date", "2027-04-13", datetime.date(2027, 4, 16))).supply[0, 0].tolist() == [
        0,
        500,
        0,
        0,
    ]
    assert_said("refused Supply!A3", Supply=lots("Date", "2027-04-13", datetime.date(2027, 4, 13)))


def test_lots_at_two_prices():
    rows = [[*row, price] for row, price in zip(lots("Lot", "A", "B"), ("Unit cost", 1, 6), strict=True)]
    assert read(book(Supply=rows)).supply_cost[0, 0, 0] == 3
    assert_said("warned Supply!E3: Lots of one", Supply=rows)


def test_one_donors_period_does_not_silently_replace_another_donor():
    rows = [[*row, period] for row, period in zip(lots("Lot", "A", "B"), ("Period", None, 2), strict=True)]
    assert_said("warned Supply!E3: In period 2, this replaces the lot for every period in C2", Supply=rows)


@pytest.mark.parametrize(
    "changes",
    [
        {
            "Stock": [
                ["Site", "Rice", "Oil", "Total"],
                ["Port", 900, 90, 990],
                ["Hub", "n/a", None],
                ["Total", 900, 90],
            ]
        },
        {"Stock": [["Item", "Port", "Hub"], ["Rice", 900, "-"], ["Oil", 90]]},
        {"Stock": [["Site", "Item", "Quantity", "rice", "OIL"], ["Port", None, None, 900, 90]]},
        {"Stock": [["Site", "Quantity"], [None, "Rice", "Oil"], ["Port", 900, 90]]},
        {"Demand": [["Area", "Period", "Rice", "Oil"], ["Town", 1, 100]]},
        {"Demand": Ellipsis, "Besoins": [["Zone", "Semaine", "Rice"], ["Town", 1, 100]]},
    ],
    ids=str,
)
def test_items_or_sites_as_columns(changes):
    problem = read({name: rows for name, rows in book(**changes).items() if rows is not Ellipsis})
    assert problem.fingerprint == quietly().fingerprint
    assert len(problem.warnings) == ("Total" in str(changes))


def matrix(corner, *titles):
    return [
        *([title] for title in titles),
        [corner, "Port", "Hub", "Town"],
        ["Port", 0, 10, "-"],
        ["Hub", None, "-", 30],
    ]


TWO = [["Vehicle", "Cost per km"], ["Truck", 2], ["Big truck", 3]]


@pytest.mark.parametrize(
    ("rows", "column", "figures"),
    [
        (matrix("Cost per trip, Truck"), "Cost per trip", [10, 30]),
        (matrix("From/To", "Cost per tonne (USD) by truck"), "Cost per tonne", [10, 30]),
        (matrix(None, "Truck", "Round trip hours"), "Round trip hours", [10, 30]),
        (matrix("Truck: Max (t)"), "Max kg", [10000, 30000]),
        (matrix("From \\ To (km)", "Truck"), "Cost per trip", [20, 60]),
        (
            [["To/From", "Vehicle", "Port", "Hub"], ["Hub", "Truck", 10], ["Town", "Truck", None, 30]],
            None,
            None,
        ),
    ],
    ids=str,
)
def test_a_matrix_of_routes(rows, column, figures):
    long = routes([column or "Cost per trip"], *([figure] for figure in figures or [10, 30]))
    problem = read(book(Routes=rows, Vehicles=TWO))
    assert problem.fingerprint == read(book(Routes=long, Vehicles=TWO)).fingerprint
    doubts = [finding.what[:24] for finding in problem.warnings if finding.kind != "free_routes"]
    assert doubts == ["This matrix does not say"] * (not column)


@pytest.mark.parametrize("corner", ["Hours", "Travel time", "Cost per trip (EUR)", "From/To (days)"])
def test_a_matrix_of_something_else_is_refused(corner):
    assert any(text.startswith("refused Routes!") for text in said(Routes=matrix(corner)))


def test_a_matrix_for_no_one_vehicle_is_refused():
    assert_said(
        "refused Routes!A1: The column Vehicle is missing", Routes=matrix("Cost per trip"), Vehicles=TWO
    )


@pytest.mark.parametrize("version", [1, 2])
def test_routes_both_ways(version):
    rows = [*book()["Routes"], ["Hub", "Port", "Truck"], ["Town", "Hub", "Truck"]]
    assert len(read(book({"Format": version}, Routes=rows)).routes) == 3
    assert_said("warned Routes!A5: Goods do not leave an area", {"Format": version}, Routes=rows)


def test_area_to_area_is_pointed_to_hops():
    sites, rows = [*book()["Sites"], ["Camp", "Area"]], [*book()["Routes"], ["Town", "Camp", "Truck"]]
    (message,) = said(Sites=sites, Routes=rows)
    assert "move this row to Hops" in message and "swap" not in message


def test_a_closure_that_is_over():
    ago = [MONDAY - datetime.timedelta(days=days) for days in (30, 1)]
    sheets = book(Routes=routes(["Closed from", "Closed until"], ago, [None, ago[1]]))
    assert read(sheets).fingerprint == quietly().fingerprint
    assert read_problem(read_tables(cells_of(sheets)).to_cells()).route_open.all()
    assert_said("refused Routes!E2", Routes=routes(["Closed from", "Closed until"], [2, ago[1]], [None]))


def test_not_applicable():
    assert quietly(Routes=routes(["Closed from", "Round trip hours"], ["n/a", "N.A."])).route_open.all()
    assert_said(
        'warned Vehicles!B2: "n/a" under Payload kg is read as no limit',
        Vehicles=[["Vehicle", "Payload kg"], ["Truck", "n/a"]],
    )
    assert_said("refused Stock!C2", Stock=[["Site", "Item", "Quantity"], ["Port", "Rice", "n/a"]])


def test_every_name_is_translated():
    columns = [*SETTINGS, *(column for sheet in INPUT_SHEETS for column in sheet.columns)]
    names = {each.name for each in (*INPUT_SHEETS, *columns)}
    names |= {choice for column in columns for choice in column.choices or ()}
    assert names | {"month"} == set(TRANSLATIONS)


@pytest.mark.parametrize("language", range(3))
@pytest.mark.parametrize("which", [0, -1])
def test_a_whole_workbook_in_another_language(language, which):
    def put_into(cell):
        return TRANSLATIONS[cell][language].split("; ")[which] if cell in TRANSLATIONS else cell

    problem = read(
        {put_into(name): [list(map(put_into, row)) for row in rows] for name, rows in full().items()}
    )
    assert (problem.fingerprint, problem.warnings) == (read(full()).fingerprint, ())
