"""An Excel of plain dictionaries, for tests that press the button a thousand times. It holds values only."""

import copy
import datetime
import io
import types
from functools import cache
from pathlib import Path

import openpyxl
from openpyxl.utils import range_boundaries
from openpyxl.utils.datetime import to_excel
from xlsxwriter.utility import xl_range_abs

from tests.excel.stand_in import type_library
from tests.excel.stand_in.type_library import Collection, Com, Recorded, answer, collection
from tests.excel.stand_in.windows import ComError, Connection, Dispatch, bare, type_library_file


class InMemory(Connection):
    def __init__(self):
        super().__init__()
        if not type_library.MEMBERS:
            type_library.load(type_library_file())
        self.excel = Application()
        self.app = Dispatch(self, self.excel)

    def send(self, request):
        try:
            return self._outward(answer(*self._inward(request)))
        except Exception as error:
            raise ComError(repr(error)) from error

    def _inward(self, value):
        if isinstance(value, tuple):
            return tuple(map(self._inward, value))
        return bare(value).number if isinstance(bare(value), Dispatch) else value

    def _outward(self, value):
        if isinstance(value, list):
            return [*map(self._outward, value)]
        is_method = isinstance(value, types.MethodType)
        return Dispatch(self, value, is_method) if is_method or isinstance(value, Com) else value


class Application(Com):
    Hwnd, Calculation, StatusBar = 4242, -4105, False
    ScreenUpdating = EnableEvents = DisplayAlerts = PrintCommunication = True
    CopyObjectsWithCells, International = False, type_library.ENGLISH

    def __init__(self):
        self.books, self.ActiveWindow = [], Recorded("Window")
        self.Workbooks = collection("Workbooks", lambda: self.books, self, Open=Application.open)
        self.WorksheetFunction = WorksheetFunction()

    def restart(self):
        vars(self).clear()
        self.__init__()

    def open(self, path, *_):
        self.books.append(Workbook(self, Path(path)))
        return self.books[-1]


class WorksheetFunction(Com):
    def CountA(self, cells):
        return float(len(cells.sheet.cells))


@cache
def _parsed(content):
    def stored(value):
        if isinstance(value, datetime.date):
            return to_excel(value)
        return float(value) if type(value) is int else value

    return [
        (
            sheet.title,
            {(c.row, c.column): stored(c.value) for row in sheet.rows for c in row if c.value is not None},
            [len(chart.series) for chart in sheet._charts],
        )
        for sheet in openpyxl.load_workbook(io.BytesIO(content))
    ]


class Workbook(Com):
    ProtectStructure = Date1904 = False
    AutoSaveOn = True

    def __init__(self, application, path):
        self.Application, self.Name, self.FullName = application, path.name, str(path)
        self.sheets = [Worksheet(self, *sheet) for sheet in _parsed(path.read_bytes())]
        self.Worksheets = self.Sheets = Collection("Sheets", lambda: self.sheets)
        self.status = Worksheet(self, "", {}, []).Range("A1")

    def Names(self, name):
        found = Recorded("Name")
        found.RefersToRange = self.status
        return found

    def Activate(self):
        pass

    def Close(self, SaveChanges):
        self.Application.books.remove(self)


class ChartObject(Recorded):
    def __init__(self, sheet, count):
        super().__init__("ChartObject")
        self.sheet, self.count = sheet, count
        self.Chart.SeriesCollection = Collection("SeriesCollection", lambda: [Recorded("Series")] * count)

    def Delete(self):
        self.sheet.charts.remove(self)


class Worksheet(Com):
    Visible, ProtectContents, FilterMode = -1, False, False

    def __init__(self, book, name, cells, charts):
        self.book, self.Application, self.Name, self.cells = book, book.Application, name, copy.copy(cells)
        self.charts = [ChartObject(self, count) for count in charts]
        self.PageSetup, self.Hyperlinks = Recorded("PageSetup"), Recorded("Hyperlinks")

    ListObjects = property(lambda self: Collection("ListObjects", list))
    Shapes = property(lambda self: Collection("Shapes", lambda: self.charts))
    HPageBreaks = property(lambda self: collection("HPageBreaks", list, self, Add=lambda *_: None))
    Cells = property(lambda self: self.Range("A1:XFD1048576"))

    @property
    def UsedRange(self):
        rows, columns = zip((1, 1), *self.cells, strict=True)
        return self.Range(xl_range_abs(0, 0, max(rows) - 1, max(columns) - 1))

    def Range(self, address):
        return Range(self, address)

    def ChartObjects(self):
        return Collection("ChartObjects", lambda: self.charts)

    def Pictures(self):
        return Collection("Pictures", list)

    def Copy(self, Before, After):
        twin = Worksheet(After.book, self.Name, self.cells, [chart.count for chart in self.charts])
        After.book.sheets.insert(After.book.sheets.index(After) + 1, twin)

    def Activate(self):
        pass

    ResetAllPageBreaks = Activate


class Range(Com):
    NumberFormat, MergeCells, ColumnWidth, Row = "General", False, 80.0, 3

    def __init__(self, sheet, address):
        self.sheet, self.Address = sheet, address
        self.Font, self.Interior, self.FormatConditions = map(
            Recorded, ("Font", "Interior", "FormatConditions")
        )
        self.Font.Strikethrough = False

    @property
    def Value(self):
        left, top, right, bottom = range_boundaries(self.Address)
        cells = self.sheet.cells
        rows = tuple(tuple(cells.get((r, c)) for c in range(left, right + 1)) for r in range(top, bottom + 1))
        return rows[0][0] if (left, top) == (right, bottom) else rows

    @Value.setter
    def Value(self, text):
        column, row, *_ = range_boundaries(self.Address)
        self.sheet.cells[row, column] = text.removeprefix("'")

    Value2 = Value

    def Copy(self, Destination):
        target = Destination.sheet
        target.cells = dict(self.sheet.cells)
        if target.Application.CopyObjectsWithCells:
            target.charts += [ChartObject(target, chart.count) for chart in self.sheet.charts]

    def UnMerge(self, *_):
        pass

    AutoFilter = UnMerge
