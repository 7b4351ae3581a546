"""Excel's Range, on a LibreOffice cell range. Values come and go in the forms that pywin32 uses."""

import datetime
import decimal

from type_library import Com, collection, hundredths, mapped, points, swapped

_EPOCH = datetime.datetime(1899, 12, 30, tzinfo=datetime.UTC)
_DATE, _CURRENCY, _SHORT_DATE = 2, 8, 36
_ERRORS = {532: -2146826281, 32767: -2146826246, 524: -2146826265, 519: -2146826273}
_LAST_DATE, _TALLEST_ROW = 2_958_465, 409.5
_FORMULAS, _VALUES, EVERYTHING = 16, 1 | 2 | 4 | 16, 1023


def _cells(part):
    return part.cells


class Font(Com):
    def __init__(self, cells):
        self.cells = cells

    Color = mapped(_cells, "CharColor", swapped)

    @property
    def Strikethrough(self):
        struck = {bool(alike.CharStrikeout) for alike in self.cells.getUniqueCellFormatRanges()}
        return struck.pop() if len(struck) == 1 else None


class Interior(Com):
    def __init__(self, cells):
        self.cells = cells

    Color = mapped(_cells, "CellBackColor", swapped)


class Range(Com):
    def __init__(self, sheet, cells):
        self.Worksheet, self.cells, self.Application = sheet, cells, sheet.Application
        self.document = sheet.Parent.document
        self.at = at = cells.RangeAddress
        self.Row, self.Column = at.StartRow + 1, at.StartColumn + 1
        self.height, self.width = at.EndRow - at.StartRow + 1, at.EndColumn - at.StartColumn + 1

    Font = property(lambda self: Font(self.cells))
    Interior = property(lambda self: Interior(self.cells))
    address = property(lambda self: self.cells.AbsoluteName.rpartition(".")[2])

    EntireColumn = property(lambda self: self)
    Hidden = mapped(lambda self: self.cells.Columns, "IsVisible", lambda hidden: not hidden)

    @property
    def HasFormula(self):
        has_some = self.cells.queryContentCells(_FORMULAS).Count > 0
        return has_some if not has_some or self.height == self.width == 1 else None

    @property
    def Address(self):
        return "$1:$1048576" if self.address == "$A$1:$XFD$1048576" else self.address

    @property
    def RowHeight(self):
        return points(self.cells.Rows.Height)

    @RowHeight.setter
    def RowHeight(self, height):
        if height > _TALLEST_ROW:
            raise ValueError("Unable to set the RowHeight property of the Range class")
        self.cells.Rows.Height = hundredths(height)

    @property
    def ColumnWidth(self):
        return (points(self.cells.Columns.Width) / 0.75 - 5) / 7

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
        if self.Worksheet.hidden_rows & set(range(self.Row, self.Row + self.height)) and self.height > 1:
            raise ValueError("A block written across filtered rows lands in the wrong cells")
        rows = rows if isinstance(rows, list | tuple) else [[rows]]
        self.cells.setDataArray([[_stored(value) for value in row] for row in rows])
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                if isinstance(value, str) and value and not value.startswith("'"):
                    self.cells.getCellByPosition(c, r).FormulaLocal = value
                elif isinstance(value, datetime.datetime):
                    self.cells.getCellByPosition(c, r).NumberFormat = _SHORT_DATE

    def Clear(self):
        self.Worksheet.refuse_if_protected()
        self.cells.merge(False)
        self.cells.clearContents(EVERYTHING & ~128)  # but not drawings

    def UnMerge(self):
        self.cells.merge(False)

    def Copy(self, Destination):
        """Only of a whole sheet."""
        Destination.Worksheet.paste(self.Worksheet)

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

    def AutoFilter(self, Field, Criteria1=None):
        """No row meets any criterion."""
        self.Worksheet.filter(self.at)
        self.Worksheet.filtered = set(range(self.Row + 1, self.Row + self.height)) if Criteria1 else set()

    def ClearContents(self):
        self.cells.clearContents(_VALUES)

    @property
    def FormatConditions(self):
        return collection("FormatConditions", list, self, Delete=Range._drop_conditions)

    def _drop_conditions(self):
        formats = self.Worksheet.sheet.ConditionalFormats
        for old in formats.getConditionalFormats():
            formats.removeByID(old.ID)


def _typed(number, kind):
    if not isinstance(number, float):
        return number
    if kind & _DATE and number > _LAST_DATE:
        raise OverflowError("Out of present range")  # for the whole call
    return _EPOCH + datetime.timedelta(days=number) if kind & _DATE else decimal.Decimal(f"{number:.4f}")


def _stored(value):
    if isinstance(value, datetime.datetime):
        return (value - _EPOCH) / datetime.timedelta(days=1)
    if isinstance(value, str):
        return value[1:] if value.startswith("'") else ""
    return "" if value is None else value
