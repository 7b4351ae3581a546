"""Excel's Range, on a LibreOffice cell range. Values come and go in the forms that pywin32 uses."""

import datetime
import decimal

import uno
from com.sun.star.lang import Locale
from type_library import Collection, Com, Recorded, hundredths, mapped, points, swapped

_EPOCH = datetime.datetime(1899, 12, 30, tzinfo=datetime.UTC)
_DATE, _CURRENCY = 2, 8
_ERRORS = {532: -2146826281, 32767: -2146826246, 524: -2146826265, 519: -2146826273}
_ACROSS = {-4131: "LEFT", -4108: "CENTER", -4152: "RIGHT"}
_DOWN = {-4160: 1, -4108: 2, -4107: 3}
_SIDES = {
    7: "LeftLine",
    8: "TopLine",
    9: "BottomLine",
    10: "RightLine",
    11: "VerticalLine",
    12: "HorizontalLine",
}
EVERYTHING = 1023


def _cells(part):
    return part.cells


class Font(Com):
    def __init__(self, cells):
        self.cells = cells

    Name = mapped(_cells, "CharFontName")
    Size = mapped(_cells, "CharHeight")
    Bold = mapped(_cells, "CharWeight", lambda bold: 150 if bold else 100)
    Color = mapped(_cells, "CharColor", swapped)
    Underline = mapped(_cells, "CharUnderline", {2: 1, -4142: 0}.__getitem__)

    @property
    def Strikethrough(self):
        struck = {bool(alike.CharStrikeout) for alike in self.cells.getUniqueCellFormatRanges()}
        return struck.pop() if len(struck) == 1 else None


class Interior(Com):
    def __init__(self, cells):
        self.cells = cells

    Color = mapped(_cells, "CellBackColor", swapped)
    ColorIndex = mapped(_cells, "CellBackColor", {-4142: -1}.__getitem__)


class Border(Com):
    def __init__(self, cells, side):
        self.cells, self.side = cells, side

    def _draw(self, colour):
        line = uno.createUnoStruct("com.sun.star.table.BorderLine2")
        line.Color, line.LineWidth = swapped(colour), 26
        borders = uno.createUnoStruct("com.sun.star.table.TableBorder2")
        setattr(borders, self.side, line)
        setattr(borders, f"Is{self.side}Valid", True)
        self.cells.TableBorder2 = borders

    Color = property(None, _draw)


class Range(Com):
    def __init__(self, sheet, cells):
        self.Worksheet, self.cells, self.Application = sheet, cells, sheet.Application
        self.document = sheet.Parent.document
        self.at = at = cells.RangeAddress
        self.Row, self.Column = at.StartRow + 1, at.StartColumn + 1
        self.height, self.width = at.EndRow - at.StartRow + 1, at.EndColumn - at.StartColumn + 1

    Rows = property(lambda self: self._counted(self.height))
    Columns = property(lambda self: self._counted(self.width))
    Top = property(lambda self: points(self.cells.Position.Y))
    Font = property(lambda self: Font(self.cells))
    Interior = property(lambda self: Interior(self.cells))
    WrapText = mapped(_cells, "IsTextWrapped")
    IndentLevel = mapped(_cells, "ParaIndent", lambda level: level * 265)
    VerticalAlignment = mapped(_cells, "VertJustify", _DOWN.__getitem__)
    HorizontalAlignment = mapped(
        _cells, "HoriJustify", lambda side: uno.Enum("com.sun.star.table.CellHoriJustify", _ACROSS[side])
    )
    RowHeight = mapped(lambda self: self.cells.Rows, "Height", hundredths)
    address = property(lambda self: self.cells.AbsoluteName.rpartition(".")[2])

    def __call__(self, row, column):
        return Range(
            self.Worksheet,
            self.Worksheet.sheet.getCellByPosition(self.Column + column - 2, self.Row + row - 2),
        )

    def _counted(self, count):
        return Collection("Range", lambda: range(count))

    def Borders(self, index):
        if (index == 12 and self.height == 1) or (index == 11 and self.width == 1):
            raise ValueError("Unable to set the LineStyle property of the Border class")
        return Border(self.cells, _SIDES[index])

    @property
    def ColumnWidth(self):
        return (points(self.cells.Columns.Width) / 0.75 - 5) / 7

    @ColumnWidth.setter
    def ColumnWidth(self, characters):
        self.cells.Columns.IsVisible = bool(characters)
        if characters:
            self.cells.Columns.Width = hundredths((characters * 7 + 5) * 0.75)

    def _set_format(self, code):
        self.Worksheet.local_formats.add(code)
        formats, locale = self.document.NumberFormats, Locale(*self.Application.language, "")
        key = formats.queryKey(code, locale, False)
        self.cells.NumberFormat = (
            key if key >= 0 else formats.addNewConverted(code, locale, Locale("en", "US", ""))
        )

    NumberFormatLocal = property(None, _set_format)

    @property
    def NumberFormat(self):
        formats = self.document.NumberFormats
        codes = {
            formats.getByKey(c.NumberFormat).FormatString for c in self.cells.getUniqueCellFormatRanges()
        }
        return codes.pop() if len(codes) == 1 else None

    def _shaped(self, rows):
        return rows[0][0] if self.height == self.width == 1 else tuple(map(tuple, rows))

    def _numbers(self):
        if self.height * self.width > 5_000_000:
            raise MemoryError("Not enough storage is available to complete this operation")
        return [
            [
                self._error(r, c) if value is None else None if value == "" else value
                for c, value in enumerate(row)
            ]
            for r, row in enumerate(self.cells.getDataArray())
        ]

    def _error(self, row, column):
        return _ERRORS[self.cells.getCellByPosition(column, row).getError()]

    Value2 = property(lambda self: self._shaped(self._numbers()))

    @property
    def Value(self):
        rows = self._numbers()
        for alike in self.cells.getUniqueCellFormatRanges():
            kind = self.document.NumberFormats.getByKey(alike.NumberFormat).Type
            for at in alike.RangeAddresses if kind & (_DATE | _CURRENCY) else ():
                for row in rows[at.StartRow - self.Row + 1 : at.EndRow - self.Row + 2]:
                    for column in range(at.StartColumn - self.Column + 1, at.EndColumn - self.Column + 2):
                        row[column] = _typed(row[column], kind)
        return self._shaped(rows)

    @Value.setter
    def Value(self, rows):
        """As in Excel, text is taken as typed unless it starts with an apostrophe."""
        self.Worksheet.refuse_if_protected()
        rows = rows if isinstance(rows, list | tuple) else [[rows]]
        self.cells.setDataArray([[_stored(value) for value in row] for row in rows])
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                if isinstance(value, str) and value and not value.startswith("'"):
                    self.cells.getCellByPosition(c, r).FormulaLocal = value

    def Clear(self):
        self.Worksheet.refuse_if_protected()
        self.cells.merge(False)
        self.cells.clearContents(EVERYTHING & ~128)  # but not drawings
        self.Worksheet.links.clear()
        self.Worksheet.scales.clear()

    def Merge(self):
        self.cells.merge(True)

    @property
    def MergeArea(self):
        cursor = self.Worksheet.sheet.createCursorByRange(self.cells)
        cursor.collapseToMergedArea()
        return Range(self.Worksheet, cursor)

    @property
    def MergeCells(self):
        area = self.MergeArea
        if (area.height, area.width) != (self.height, self.width) or self.cells.getIsMerged():
            return True if self.height == self.width == 1 else None
        return False

    def AutoFilter(self, Field):
        self.Worksheet.filter(self.at)

    @property
    def FormatConditions(self):
        scales = self.Worksheet.scales
        return FormatConditions(self, scales)


class FormatConditions(Com):
    def __init__(self, cells, scales):
        self.cells, self.scales = cells, scales

    def AddColorScale(self, ColorScaleType):
        self.scales[self.cells.address] = ColorScale()
        return self(1)

    def __call__(self, index):
        return self.scales[self.cells.address]


class ColorScale(Recorded):
    def __init__(self):
        super().__init__("ColorScale")

    def SetFirstPriority(self):
        pass


def _typed(number, kind):
    if not isinstance(number, float):
        return number
    return _EPOCH + datetime.timedelta(days=number) if kind & _DATE else decimal.Decimal(f"{number:.4f}")


def _stored(value):
    if isinstance(value, datetime.datetime):
        return (value - _EPOCH) / datetime.timedelta(days=1)
    if isinstance(value, str):
        return value[1:] if value.startswith("'") else ""
    return "" if value is None else value
