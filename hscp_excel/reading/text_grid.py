"""A sheet that came from a text file, which leaves more open than a workbook does."""

from dataclasses import dataclass

from hscp_excel.errors import Finding
from hscp_excel.problem.cells import Grid


@dataclass(frozen=True)
class TextGrid(Grid):
    separator: str = ","
    guessed_code_page: str = ""  # empty where the file shows its encoding


def encoding_warnings(grid: Grid) -> list[Finding]:
    if not isinstance(grid, TextGrid) or not grid.guessed_code_page:
        return []
    what = f"The file does not say its encoding, and is read as {grid.guessed_code_page}."
    return [Finding(grid.name, "", what, "If names look wrong, save it as CSV UTF-8.", is_warning=True)]
