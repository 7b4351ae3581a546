"""The sheet What was read."""

import openpyxl

from hscp_excel.apps.cli import main
from hscp_excel.features.check.totals import headline_facts
from hscp_excel.features.new.create import write_workbook
from hscp_excel.problem.cells import Grid
from hscp_excel.sheets.layout import Tone
from tests.reading.depot import book, routes
from tests.reading.operation import cells_of, read


def operation(**changes):
    sheets = {
        "Sites": [
            ["Site", "Type", "Population"],
            ["Port", "Supplier"],
            ["Hub", "DC"],
            ["Town", "Area", 500],
        ],
        "Vehicles": [["Vehicle", "Payload (t)", "Number"], ["Truck", 2, 1]],
        "Routes": routes(["Round trip hours"], [28]),
        "Stock": [
            ["Site", "Item", "Quantity", "Unit", "ETA", "Keeper"],
            ["Port", "Rice", 3, "MT", None, "Ali"],
            ["Port", "Oil", 500, None, 2],
        ],
        "Supply": [["Site", "Item", "Quantity"], ["Port", "Rice", 500]],
        "Demand": [["Area", "Item", "Quantity"], ["Town", "Rice", 1750]],
    }
    return book({"Budget": 1400}, **{**sheets, **changes})


def test_the_totals():
    facts = headline_facts(read(operation()))
    assert {fact.label: fact.value for fact in facts[1:]} == {
        "People": 500,
        "Tonnes needed": 7,
        "Tonnes in stock": 3,
        "Tonnes coming": 1,
        "Tonnes on offer": 2,
        "Tonnes the fleet can move": 16,
        "Budget, USD": 1400,
    }
    assert (facts[2].note, facts[-1].note) == ("0.5 kg a person a day.", "200 USD for each tonne needed.")
    assert {fact.tone for fact in facts} == {Tone.PLAIN}


def test_a_figure_out_by_a_thousand_is_shaded():
    facts = headline_facts(read(operation(Vehicles=[["Vehicle", "Payload kg", "Number"], ["Truck", 2.5, 1]])))
    (shaded,) = (fact for fact in facts if fact.tone is Tone.WARNING)
    assert shaded.label == "Tonnes the fleet can move" and shaded.note.startswith(
        "The need is 350 times this."
    )


def test_check_writes_how_each_column_was_taken_and_what_was_not(tmp_path):
    path = write_workbook(tmp_path / "book.xlsx", [*cells_of(operation()), Grid("Phones", [["Ali", 1]])])
    assert main(["check", str(path)]) == 0
    sheet = openpyxl.load_workbook(tmp_path / "book check.xlsx")["What was read"]
    lines = [" | ".join(str(cell) for cell in row if cell is not None) for row in sheet.values]
    assert 'Stock!C1 | Quantity | Quantity | 2 cells | 500 to 3,000 units. Converted: "MT" x 1,000' in lines
    assert any(
        line.startswith("Sites!B1 | Type | Type | 3 cells | Government, port or supplier") for line in lines
    )
    assert "Stock!D1 | ETA | Arrives | 1 cell | Period 2 (12 Apr 2027 to 18 Apr 2027)" in lines
    assert "Stock!F1 | Column: Keeper | See Problems" in lines
    assert "Phones!A1 | Sheet: Phones | See Problems" in lines
