"""What the styles of an .xlsx or .xlsb add to the meaning of a cell. Nothing else in them matters."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from hscp_excel.problem.cells import Value
from hscp_excel.reading.formats.shown_numbers import number_reader

_LOCAL_DATE_FORMATS = {*range(27, 37), *range(50, 59)}  # built into East Asian editions of Excel
_LOCAL_MONEY_FORMATS = (5, 6, 7, 8, 42, 44)  # unless the file spells them out, their sign is the computer's
_BUILT_IN = (
    dict.fromkeys(_LOCAL_DATE_FORMATS, "yyyy-mm-dd")
    | BUILTIN_FORMATS
    | dict.fromkeys(_LOCAL_MONEY_FORMATS, "")
)


@dataclass
class Styles:
    codes: dict[int, str] = field(default_factory=dict)  # the file's own number formats
    struck_fonts: list[bool] = field(default_factory=list)
    of_cells: list[tuple[int, int]] = field(default_factory=list)  # each style's number format and font

    def converters(self, is_1904: bool) -> dict[int, Callable[[float], Value]]:
        """By style, how to read a number whose format changes its meaning."""
        codes, epoch = _BUILT_IN | self.codes, MAC_EPOCH if is_1904 else WINDOWS_EPOCH
        converters: dict[int, Callable[[float], Value]] = {}
        for style, (number_format, _) in enumerate(self.of_cells):
            code = codes.get(number_format, "")
            if is_date_format(code):
                converters[style] = partial(_date, epoch=epoch, is_duration=is_timedelta_format(code))
            elif reader := number_reader(code):
                converters[style] = reader
        return converters

    def strikes(self, font: int) -> bool:
        return any(self.struck_fonts[font : font + 1])

    def struck(self) -> set[int]:
        return {style for style, (_, font) in enumerate(self.of_cells) if self.strikes(font)}


def _date(number: float, epoch: Any, is_duration: bool) -> Value:
    try:
        return from_excel(number, epoch, timedelta=is_duration)
    except (OverflowError, ValueError):
        return number
