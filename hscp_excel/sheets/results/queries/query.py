"""One thing in a plan that an experienced eye would stop at."""

from collections.abc import Sequence
from dataclasses import dataclass

from hscp_excel.sheets.layout import Link

MOST_CASES = 5


@dataclass(frozen=True)
class Query:
    topic: str
    text: str  # stands alone, on Summary and in the command's output
    advice: str
    cases: Sequence[tuple[Link, str]]  # the worst first; never empty
    more: int = 0  # cases left out
    is_grave: bool = False
