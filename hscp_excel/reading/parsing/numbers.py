"""Numbers typed as text, in the conventions of any country."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from hscp_excel.problem.cells import Value
from hscp_excel.reading.parsing.text import as_text, tidy, western_digits

_FULL_WIDTH = {"．": ".", "，": ",", "％": "%", "－": "-"}
# The Arabic decimal and thousands marks have one meaning each, so they stay apart from "." and ",".
_MARKS = str.maketrans({"−": "-", "–": "-", "٪": "%", "’": " ", "'": " ", "٬": " ", "،": ","} | _FULL_WIDTH)
_SHAPE = re.compile(
    r"(?P<sign>[-+]?) ?(?P<before>[^\d\s.,٫+\-()]*|[A-Za-z]{1,3}\.(?= )) ?(?P<inner_sign>-?)"
    r"(?P<digits>[.,٫]?\d(?:[\d.,٫ ]*\d)?)(?P<power>[eE][-+]?\d{1,3})? ?(?P<after>[^\d.,]*|m3)"
)
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:([ .,])\d{3})(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3}")
_ANGLE = re.compile(
    r"(?P<first>[NSEW]?) ?(?P<sign>-?)(?P<degrees>\d{1,3}(?:[.,]\d+)?) ?[°º]? ?"
    r"(?:(?<=[°º ])(?P<minutes>[0-5]?\d(?:[.,]\d+)?) ?['′’] ?)?"
    r"(?:(?<=['′’ ])(?P<seconds>[0-5]?\d(?:[.,]\d+)?) ?(?:\"|″|”|'') ?)?(?P<last>[NSEW]?)"
)


@dataclass(frozen=True)
class Numeral:
    """What a text could mean."""

    readings: dict[str, float]  # by the decimal mark that gives each; `1,200` has two that differ
    label: str  # the currency, unit or % beside the digits

    @property
    def decimal_mark(self) -> str | None:
        """The mark that this text proves its writer uses, if it proves one."""
        return next(iter(self.readings)) if len(self.readings) == 1 else None


def read_numeral(text: str) -> Numeral | None:
    if len(text) > 60:
        return None
    text = western_digits(tidy(text)).replace("m³", "m3").translate(_MARKS).strip()
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1].strip()  # how accountants write a negative
    shape = _SHAPE.fullmatch(text)
    if not shape or (shape["sign"] and shape["inner_sign"]):
        return None
    if shape["before"].lower() in ("k", "m"):  # a kwacha or a code, but never thousands
        return None
    sign = shape["sign"] or shape["inner_sign"]
    readings = {
        mark: float(sign + plain + (shape["power"] or ""))
        for mark in ".,"
        if (plain := _plain_digits(shape["digits"], mark, has_power=bool(shape["power"])))
    }
    return Numeral(readings, f"{shape['before']} {shape['after']}".strip()) if readings else None


def _plain_digits(digits: str, mark: str, has_power: bool) -> str | None:
    whole, _, fraction = digits.partition("٫" if "٫" in digits else mark)
    if fraction and not fraction.isdigit():
        return None
    if whole and not whole.isdigit() and (has_power or not _GROUPED.fullmatch(whole)):
        return None
    return f"{re.sub('[ .,]', '', whole)}.{fraction}"


def decimal_mark(values: Iterable[Value]) -> str | None:
    """The decimal mark of these cells, if some prove one and none proves the other."""
    texts = {value for value in values if isinstance(value, str) and ("." in value or "," in value)}
    marks = {numeral.decimal_mark for text in texts if (numeral := read_numeral(text))} - {None}
    return marks.pop() if len(marks) == 1 else None


def read_angle(text: str, compass: str) -> float | None:
    """Degrees from `18.9 S` or `18°54'S`. `compass` is "NS" or "EW"."""
    angle = _ANGLE.fullmatch(western_digits(tidy(text[:60])).upper())
    if not angle:
        return None
    side = angle["first"] + angle["last"]
    if side not in ("", *compass) or (side and angle["sign"]):
        return None
    parts = (float((angle[part] or "0").replace(",", ".")) for part in ("degrees", "minutes", "seconds"))
    size = sum(part / 60**place for place, part in enumerate(parts))
    return -size if angle["sign"] or side == compass[1] else size


def as_excel_holds(number: float) -> float:
    """Rounded to Excel's 15 digits, by way of the 16 that XlsxWriter saves, so that a copy reads alike."""
    if number.is_integer():
        return number + 0.0  # no negative zero
    return float(f"{float(f'{number:.16g}'):.15g}")


def is_number(cell: Value) -> bool:
    text = as_text(cell)
    return not text[:1].isalpha() and bool(read_numeral(text))
