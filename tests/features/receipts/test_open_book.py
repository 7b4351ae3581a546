from hscp_excel.features.receipts import FEATURE, RETURNED_FOLDER
from hscp_excel.reading.reader import read_tables
from hscp_excel.sheets.editing.edits import applied
from hscp_excel.watch import Watch
from tests.features.receipts.partners import Operation


class OpenBook:
    def __init__(self, path, cells):
        self.path, self.grids, self.shown = path, cells, []

    def cells(self):
        return self.grids

    def apply(self, edits, read):
        self.grids = applied(read, edits)

    def publish(self, sheets, label):
        self.shown = [sheet.name for sheet in sheets]


def test_the_button_changes_the_open_workbook_and_a_second_press_corrects_it(tmp_path):
    (folder := tmp_path / RETURNED_FOLDER).mkdir()
    op = Operation(folder)
    book, first = OpenBook(tmp_path / "book.xlsm", op.book.cells()), op.numbers(1)[0]
    for typed, period in (({"sent": 100, "sent_on": "P2"}, 2), ({"sent": 75, "sent_on": "P1"}, 1)):
        op.returned("Alpha", (first, "Rice", typed))
        assert FEATURE.run(book, Watch()).path is None
        rows = [row for row in read_tables(book.cells())["Actuals"] if row["Waybill"] == first]
        assert {row["Period"]: row["Dispatched"] for row in rows} == {1: 0} | {period: typed["sent"]}
    assert book.shown == ["Receipts report"] and list(tmp_path.iterdir()) == [folder]
    assert {row["Period"] for row in read_tables(book.cells())["Actuals"]} == {1}
