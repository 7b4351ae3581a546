"""Excel's Application, Workbook and Worksheet, on LibreOffice documents."""

from pathlib import Path

import uno
from cells import EVERYTHING, Range
from com.sun.star.beans import PropertyValue
from drawings import USUAL_HEIGHT, PageSetup, read_into
from type_library import ENGLISH, Collection, Com, Recorded, collection, mapped

_MANUAL, _AUTOMATIC, _RIGHT_TO_LEFT = -4135, -4105, -5004


def _options(**values):
    return tuple(PropertyValue(name, 0, value, 0) for name, value in values.items())


class Application(Com):
    Hwnd, Version, Build, OperatingSystem = 4242, "16.0", 0, "the stand-in"

    def __init__(self, services):
        self.services, self.books = services, []
        self.desktop = services.createInstance("com.sun.star.frame.Desktop")
        self.reset()

    def reset(self):
        while self.books:
            self.books.pop().document.close(True)
        self.ScreenUpdating = self.EnableEvents = self.DisplayAlerts = self.PrintCommunication = True
        self.ActiveWorkbook, self.International = None, ENGLISH
        self.StatusBar, self.said, self.language = False, [], ("en", "US")
        self.CopyObjectsWithCells, self.printer_waits, self.forgets = True, 0, ()
        self.DefaultSheetDirection, self.has_quit = -5003, False

    def Quit(self):
        self.has_quit = True

    def _open(self, Filename, UpdateLinks=None, ReadOnly=None):
        return self.open(Filename)

    def open(self, path, run_macros=False):
        options = _options(MacroExecutionMode=4 if run_macros else 0)
        self.ActiveWorkbook = Workbook(
            self, self.desktop.loadComponentFromURL(Path(path).as_uri(), "_blank", 0, options), Path(path)
        )
        self.books.append(self.ActiveWorkbook)
        return self.ActiveWorkbook

    def __setattr__(self, name, value):
        super().__setattr__(name, value)
        if name == "StatusBar" and value:
            self.said.append(value)

    @property
    def Workbooks(self):
        books = collection("Workbooks", lambda: self.books, self, Open=Application._open)
        books.Application = self
        return books

    Application = property(lambda self: self)
    ActiveWindow = property(lambda self: Window(self.ActiveWorkbook))
    WorksheetFunction = property(lambda self: WorksheetFunction())

    @property
    def Calculation(self):
        return _AUTOMATIC if self.ActiveWorkbook.document.isAutomaticCalculationEnabled() else _MANUAL

    @Calculation.setter
    def Calculation(self, mode):
        self.ActiveWorkbook.document.enableAutomaticCalculation(mode == _AUTOMATIC)

    def Calculate(self):
        self.ActiveWorkbook.document.calculateAll()


class WorksheetFunction(Com):
    def CountA(self, cells):
        return cells.cells.computeFunction(uno.Enum("com.sun.star.sheet.GeneralFunction", "COUNT"))


class Window(Com):
    SplitRow = SplitColumn = 0

    def __init__(self, book):
        self.sheet = book.Worksheets(book.active_name)

    def _freeze(self, on):
        self.sheet.frozen = [self.SplitColumn * on, self.SplitRow * on]

    FreezePanes = property(None, _freeze)


class Workbook(Com):
    def __init__(self, application, document, path):
        self.Application, self.document = application, document
        self.Name, self.full_name = path.name, str(path)
        self.sheets = [Worksheet(self, sheet) for sheet in document.Sheets]
        self.has_autosave, self.autosaved_changes, self.Date1904 = None, 0, document.NullDate.Year == 1904
        read_into(self.sheets, path)

    @property
    def AutoSaveOn(self):
        return bool(self.has_autosave)

    @AutoSaveOn.setter
    def AutoSaveOn(self, on):
        if self.has_autosave is None:
            raise ValueError("AutoSave is only for workbooks in the cloud")
        self.has_autosave = on

    ActiveSheet = property(lambda self: self.Worksheets(self.active_name))

    def _add(self, Before, After):
        self.document.Sheets.insertNewByName("Sheet999", After.Index)
        sheet = Worksheet(self, self.document.Sheets.getByName("Sheet999"))
        sheet.DisplayRightToLeft = self.Application.DefaultSheetDirection == _RIGHT_TO_LEFT
        self.sheets.insert(After.Index, sheet)
        return sheet

    def SaveCopyAs(self, Filename):
        self.save_copy(Filename)

    def protect(self):
        self.document.protect("")

    def Close(self, SaveChanges):
        app = self.Application
        app.books.remove(self)
        self.document.close(True)
        if app.ActiveWorkbook is self:
            app.ActiveWorkbook = app.books[-1] if app.books else None

    FullName = property(lambda self: self.full_name)
    ProtectStructure = property(lambda self: self.document.isProtected())
    Worksheets = Sheets = property(
        lambda self: collection("Sheets", lambda: self.sheets, self, Add=Workbook._add)
    )
    active_name = property(lambda self: self.document.CurrentController.ActiveSheet.Name)

    def Activate(self):
        self.Application.ActiveWorkbook = self

    def Names(self, name):
        cells = self.document.NamedRanges.getByName(name).ReferredCells
        found = Recorded("Name")
        found.RefersToRange = Range(self.sheets[cells.RangeAddress.Sheet], cells)
        return found

    def run_macro(self, name):
        address = f"vnd.sun.star.script:VBAProject.{name}?language=Basic&location=document"
        self.document.ScriptProvider.getScript(address).invoke((), (), ())

    def save_copy(self, path):
        view = self.document.CurrentController
        self.Application.desktop.setActiveFrame(view.Frame)
        view.Frame.activate()
        active = view.ActiveSheet
        for sheet in self.sheets:  # only now: LibreOffice loses track of panes as sheets are inserted
            if any(sheet.frozen) and sheet.Visible:
                view.setActiveSheet(sheet.sheet)
                view.freezeAtPosition(*sheet.frozen)
        view.setActiveSheet(active)
        kind = "calc_pdf_Export" if path.endswith(".pdf") else "Calc MS Excel 2007 XML"
        self.document.storeToURL(Path(path).as_uri(), _options(FilterName=kind))


class AutoFilter(Com):
    def __init__(self, hidden):
        self.hidden, self.FilterMode = hidden, bool(hidden)

    def ShowAllData(self):
        self.hidden.clear()


class ListObject(Com):
    """A Table, whose filter hides rows that neither AutoFilterMode nor ShowAllData brings back."""

    ShowTotals = False

    def __init__(self, sheet, rows, address):
        self.sheet, self.rows, self.Range = sheet, set(rows), sheet.Range(address)

    ShowAutoFilter = property(lambda self: True, lambda self, on: on or self.rows.clear())
    AutoFilter = property(lambda self: AutoFilter(self.rows))

    def Resize(self, Range):
        self.Range = Range

    def Unlist(self):
        self.sheet.tables.remove(self)
        self.sheet.left_hidden |= self.rows


class Worksheet(Com):
    frozen = (0, 0)

    def __init__(self, book, sheet):
        self.Parent, self.sheet, self.Application = book, sheet, book.Application
        self.PageSetup, self.DisplayPageBreaks = PageSetup(book.Application), False
        self.links, self.drawn, self.tables, self.filtered, self.left_hidden = {}, [], [], set(), set()

    Name = mapped(lambda self: self.sheet, "Name")
    Visible = mapped(lambda self: self.sheet, "IsVisible", bool, lambda shown: -1 if shown else 0)
    DisplayRightToLeft = mapped(lambda self: self.sheet, "TableLayout", int, bool)
    Index = property(lambda self: self.Parent.sheets.index(self) + 1)
    Cells = property(lambda self: Range(self, self.sheet))
    ProtectContents = property(lambda self: self.sheet.isProtected())
    HPageBreaks = property(lambda self: collection("HPageBreaks", list, self, Add=Worksheet._break))
    ListObjects = property(lambda self: Collection("ListObjects", lambda: self.tables))
    Shapes = property(lambda self: Collection("Shapes", lambda: self.drawn))
    FilterMode = property(lambda self: bool(self.filtered))
    drawings = property(lambda self: len(self.drawn))
    hidden_rows = property(lambda self: self.filtered.union(self.left_hidden, *(t.rows for t in self.tables)))

    @property
    def Hyperlinks(self):
        links = [Recorded("Hyperlink") for _ in self.links]
        for link, target in zip(links, self.links.values(), strict=True):
            link.Address, link.SubAddress = "", target
        return collection("Hyperlinks", lambda: links, self, Delete=lambda sheet: sheet.links.clear())

    def add_filtered_table(self, rows, address="A1"):
        self.tables.append(ListObject(self, rows, address))

    def Delete(self):
        self.Parent.document.Sheets.removeByName(self.Name)
        self.Parent.sheets.remove(self)

    def ShowAllData(self):
        if not self.filtered:
            raise ValueError("ShowAllData method of Worksheet class failed")
        self.filtered = set()

    def Copy(self, Before, After):
        book, at = After.Parent, After.Index
        book.autosaved_changes += book.AutoSaveOn
        book.document.Sheets.insertNewByName(self.Name, at)
        copy = Worksheet(book, book.document.Sheets.getByIndex(at))
        book.sheets.insert(at, copy)
        copy.take_cells(self)
        copy.frozen, copy.sheet.TabColor = self.frozen, self.sheet.TabColor
        copy.Visible, copy.links = self.Visible, dict(self.links)
        copy.drawn = [drawing.copied_to(copy, with_sheet=True) for drawing in self.drawn]
        vars(copy.PageSetup).update(vars(self.PageSetup))
        ranges = self.Parent.document.getPropertyValue("UnnamedDatabaseRanges")
        if ranges.hasByTable(self.Index - 1):
            address = ranges.getByTable(self.Index - 1).DataArea
            address.Sheet = at
            copy.filter(address)
        book.Activate()

    def take_cells(self, source):
        """By LibreOffice's own copy and paste, which needs both sheets in view."""
        shown = [(sheet.sheet, sheet.sheet.IsVisible) for sheet in (self, source)]
        self.sheet.IsVisible = source.sheet.IsVisible = True
        theirs, ours = (sheet.Parent.document.CurrentController for sheet in (source, self))
        self.sheet.clearContents(EVERYTHING)
        used = source.UsedRange.at
        theirs.select(source.sheet.getCellRangeByPosition(0, 0, used.EndColumn, used.EndRow))
        self.Range(f"A1:A{used.EndRow + 1}").RowHeight = USUAL_HEIGHT
        for row, height in source.heights.items():
            self.Range(f"A{row}").RowHeight = height
        ours.select(self.sheet.getCellByPosition(0, 0))
        ours.insertTransferable(theirs.getTransferable())
        for column in range(used.EndColumn + 1):
            new, old = (sheet.sheet.Columns.getByIndex(column) for sheet in (self, source))
            new.Width, new.IsVisible = old.Width, old.IsVisible
        for sheet, was_shown in shown:
            sheet.IsVisible = was_shown

    def paste(self, source):
        """Cells, widths and heights, but no filter, pane or page set-up. Filtered rows are passed over."""
        self.refuse_if_protected()
        self.Parent.autosaved_changes += self.Parent.AutoSaveOn
        spared = {row: self.Range(f"A{row}:Z{row}").cells.getDataArray() for row in self.hidden_rows}
        self.take_cells(source)
        for row, values in spared.items():
            self.Range(f"A{row}:Z{row}").cells.setDataArray(values)
        self.links |= source.links
        if self.Application.CopyObjectsWithCells:
            self.drawn += [drawing.copied_to(self, with_sheet=False) for drawing in source.drawn]

    def Range(self, first, last=None):
        return Range(
            self, self.sheet.getCellRangeByName(f"{first.address}:{last.address}" if last else first)
        )

    @property
    def UsedRange(self):
        if "stretched_to" in vars(self):  # as formatting far from the data leaves it in Excel
            return self.Range(f"A1:{self.stretched_to}")
        cursor = self.sheet.createCursor()
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        return Range(self, cursor)

    def protect(self):
        self.sheet.protect("")

    def refuse_if_protected(self):
        if self.ProtectContents:
            raise PermissionError("The cell you're trying to change is on a protected sheet.")

    def Activate(self):
        if not self.Visible:
            raise ValueError("Activate method of Worksheet class failed")
        self.Parent.document.CurrentController.setActiveSheet(self.sheet)

    def filter(self, address):
        ranges = self.Parent.document.getPropertyValue("UnnamedDatabaseRanges")
        ranges.setByTable(address)
        ranges.getByTable(address.Sheet).AutoFilter = True

    def _unfilter(self, on):
        ranges = self.Parent.document.getPropertyValue("UnnamedDatabaseRanges")
        if ranges.hasByTable(self.Index - 1):
            ranges.getByTable(self.Index - 1).AutoFilter = on

    AutoFilterMode = property(None, _unfilter)

    def ResetAllPageBreaks(self):
        self.sheet.removeAllManualPageBreaks()

    def _break(self, Before):
        Before.cells.Rows.IsStartOfNewPage = self.DisplayPageBreaks = True

    def ChartObjects(self):
        return Collection("ChartObjects", lambda: [d for d in self.drawn if d.kind == "ChartObject"])

    def Pictures(self):
        return Collection("Pictures", lambda: [d for d in self.drawn if d.kind == "Picture"])
