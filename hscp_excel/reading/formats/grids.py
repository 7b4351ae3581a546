"""What the readers share: building grids within the limits."""

from hscp_excel.errors import Finding, InputError
from hscp_excel.problem.cells import Value
from hscp_excel.problem.schema import maximums

SHEET_ROWS, SHEET_COLUMNS = 1_048_576, 16_384  # the size of an Excel sheet
SHRINK = "Copy only the input sheets to a new workbook, or use longer periods and fewer areas."


class Allowance:
    """What one workbook may still take. A sheet's empty rows are free, so a huge used range costs nothing."""

    def __init__(self) -> None:
        self.cells = maximums.MAX_CELLS

    def check(self, sheet: str, rows: int, cells: int) -> None:
        if rows > maximums.MAX_ROWS:
            what = f"This sheet has more than {maximums.MAX_ROWS:,} filled rows, which is the limit."
            raise InputError([Finding(sheet, "", what, SHRINK)])
        if cells > self.cells:
            what = f"The workbook has more than {maximums.MAX_CELLS:,} cells, which is the limit."
            raise InputError([Finding(sheet, "", what, SHRINK)])


class Rows:
    """The rows of one sheet, as they are read."""

    def __init__(self, sheet: str, allowance: Allowance) -> None:
        self.sheet, self.allowance = sheet, allowance
        self.rows: list[list[Value] | tuple[()]] = []
        self.filled = 0

    def put(self, index: int, row: list[Value], times: int = 1) -> None:
        if not row:
            return
        gap = max(index - len(self.rows), 0)
        cost = len(row) * times + gap // 16  # a gap takes a little memory too
        self.filled += times
        self.allowance.check(self.sheet, self.filled, cost)
        self.allowance.cells -= cost
        if index < len(self.rows) or index + times > 16 * SHEET_ROWS:
            raise ValueError("rows out of order or off the sheet")
        self.rows += [()] * gap + [row] * times


def padded_code(number: float, digits: int) -> Value:
    """A code such as 00101 that is stored as 101 and only shown with its zeros."""
    is_padded = 0 <= number < 10 ** (digits - 1) and number == int(number)
    return f"{int(number):0{digits}}" if is_padded else number
