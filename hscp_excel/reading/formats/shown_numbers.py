"""What a number format adds to the meaning of a number."""

import re
from collections.abc import Callable
from functools import lru_cache, partial

from hscp_excel.problem.cells import Formatted, Value
from hscp_excel.reading.formats.grids import padded_code

# Quoted text, an escaped letter, a currency, any other bracket, padding, and then what stands for digits.
_PIECE = re.compile(
    r'"(?P<text>[^"]*)"|\\(?P<letter>.)|\[\$(?P<money>[^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].'
    r"|(?P<digits>(?i:general|standard)|[0#?][0#?.,/]*(?:[eE][-+]0+)?|@)|(?P<other>.)"
)


def number_reader(code: str) -> Callable[[float], Value] | None:
    """How to read a number in this format, which is not one for dates. None if it is just the number."""
    if re.fullmatch("0{2,15}", code):
        return partial(padded_code, digits=len(code))
    return partial(Formatted, code=code) if shown_beside(code)[0] else None


@lru_cache(maxsize=1 << 10)
def shown_beside(code: str) -> tuple[str, float]:
    """The words or sign beside a positive number, and what the number is multiplied by to be shown."""
    label, scale = "", 1.0
    for piece in _PIECE.finditer(code):
        if piece["other"] == ";":
            if code.startswith(("[<", "[>", "[=")) and scale != 1:
                return "", 1.0  # k or M by the size of the number, which itself is whole
            break
        if digits := piece["digits"]:
            scale /= 1000 ** (len(digits) - len(digits.rstrip(",")))
        scale *= 100 if piece["other"] == "%" else 1
        label += " " if digits else piece["text"] or piece["letter"] or piece["money"] or piece["other"] or ""
    return " ".join(label.split()).strip(" ()+-.,:'\u200e\u200f"), scale
