"""A sheet that came from a text file, which leaves more open than a workbook does."""

from collections.abc import Sequence
from dataclasses import dataclass

from hscp_excel.errors import Finding
from hscp_excel.problem.cells import Grid
from hscp_excel.reading.parsing.text import listed


@dataclass(frozen=True)
class TextGrid(Grid):
    separator: str = ","
    guessed_code_page: str = ""  # empty where the file shows its encoding
    spoilt: Sequence[str] = ()  # the cells with a byte that stands for no character


def encoding_warnings(grid: Grid) -> list[Finding]:
    if isinstance(grid, TextGrid) and grid.spoilt and not grid.guessed_code_page:
        others = f", here and in {listed(grid.spoilt[1:])}" if grid.spoilt[1:] else ""
        what = f"A damaged character is read as \ufffd{others}."
        return [Finding(grid.name, grid.spoilt[0], what, "Type it again.", is_warning=True)]
    if not isinstance(grid, TextGrid) or not grid.guessed_code_page:
        return []
    what = f"The file does not say its encoding, and is read as {grid.guessed_code_page}."
    return [Finding(grid.name, "", what, "If names look wrong, save it as CSV UTF-8.", is_warning=True)]
