from hscp_excel.features.receipts import FEATURE, RETURNED_FOLDER
from hscp_excel.watch import Watch
from tests.features.receipts.partners import Operation


def test_the_button_records_in_the_open_workbook_and_a_second_press_corrects_it(tmp_path):
    (folder := tmp_path / RETURNED_FOLDER).mkdir()
    op = Operation(folder)
    op.book.path, first = tmp_path / "book.xlsm", op.numbers(1)[0]
    for typed in ({"sent": 100, "sent_on": "P2"}, {"sent": 75, "sent_on": "P1"}):
        op.returned("Alpha", (first, "Rice", typed))
        assert FEATURE.run(op.book, Watch()).path is None
    assert "Receipts report" in op.book.shown and list(tmp_path.iterdir()) == [folder]
    assert op.book.run("replan")["from"] == 2 and op.plan.problem.past.shipments[0, 0, 0] == 225
