"""A sheet resolved to cells. A writer copies it out and decides nothing. Rows and columns count from 0."""

from dataclasses import dataclass, field
from typing import NamedTuple

from hscp_excel.sheets.layout import Chart, Link, Picture, Plain, Series
from hscp_excel.sheets.styles import Style

ROW_HEIGHT = 18.0  # points, for every row not in `heights`
MARGIN = 0.5  # inches, left and right
TOP_MARGIN = 0.75  # and bottom; the paper is A4


class Box(NamedTuple):
    """A rectangle of cells, both ends included."""

    top: int
    left: int
    bottom: int
    right: int


class Frame(NamedTuple):
    """`x` pixels to the right of this row's first cell, and its size in pixels."""

    row: int
    x: int
    width: int
    height: int


@dataclass(frozen=True)
class PlacedSeries:
    look: Series
    name: str
    colour: str
    x: Box
    y: Box
    labels: tuple[str, ...]  # one a point, "" for none; or empty


@dataclass(frozen=True)
class PlacedChart:
    look: Chart
    frame: Frame
    series: tuple[PlacedSeries, ...]
    x_format: str
    y_format: str
    legend: bool
    plot: tuple[float, float, float, float] | None  # left, top, width, height, as shares of the frame


@dataclass
class PlacedSheet:
    name: str
    landscape: bool
    hidden: bool
    header: str  # in Excel's codes (&L, &R, &P), with the text escaped
    footer: str
    rows: list[list[Plain]] = field(default_factory=list)  # ragged; every str is text, every number finite
    styles: list[tuple[Box, Style]] = field(default_factory=list)  # a later one replaces an earlier, whole
    widths: list[float] = field(default_factory=list)  # characters; 0 is hidden
    heights: dict[int, float] = field(default_factory=dict)
    merges: list[Box] = field(default_factory=list)
    links: list[tuple[int, int, Link]] = field(default_factory=list)
    heat: list[Box] = field(default_factory=list)  # colour scales, by styles.HEAT
    filter: Box | None = None
    frozen: tuple[int, int] = (
        0,
        0,
    )  # so many rows and columns stay in view; those columns print on each page
    repeated_row: int | None = None
    charts: list[PlacedChart] = field(default_factory=list)  # they must plot hidden cells too
    pictures: list[tuple[Frame, Picture]] = field(default_factory=list)
    page_breaks: list[int] = field(default_factory=list)  # the first row of each new page
    print_area: Box = Box(0, 0, 0, 0)
    pages_wide: int = 1
    one_page: bool = False
    tab_colour: str = ""
    right_to_left: bool = False


def pixels(width: float) -> int:
    """A column's width on screen."""
    return round(width * 7) + 5 if width else 0


def link_target(link: Link) -> str:
    quoted = link.sheet.replace("'", "''")
    return f"'{quoted}'!{link.cell}"
