"""What a sheet holds, as blocks from top to bottom. `placement` turns it into cells for any writer."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from hscp_excel.problem.cells import MARK


class Kind(Enum):
    """How a number is shown. The cell always keeps its full precision, and a str is always text."""

    TEXT = auto()
    WHOLE = auto()
    QUANTITY = auto()  # decimals only where the column has any
    TONNES = auto()  # to a tenth
    RATION = auto()  # about three figures, however small
    MONEY = auto()
    SHARE = auto()
    GAP = auto()  # a share to two decimals
    DATE = auto()


class Tone(Enum):
    PLAIN = auto()
    STRONG = auto()
    NOTE = auto()  # small print, or a row that is only for the record
    GOOD = auto()
    WARNING = auto()
    BAD = auto()


Plain = str | float | int | datetime.date | None


@dataclass(frozen=True)
class Link:
    """Text that leads to a cell of the same workbook."""

    text: str
    sheet: str
    cell: str = "A1"


@dataclass(frozen=True)
class Marked:
    """A table cell that differs from the rest of its column."""

    value: Plain
    kind: Kind | None = None
    tone: Tone = Tone.PLAIN


Entry = Plain | Link | Marked


@dataclass(frozen=True)
class Heading:
    text: str
    large: bool = False  # as large as the sheet's title


@dataclass(frozen=True)
class Paragraph:
    """Wrapped across the page. GOOD, WARNING and BAD make it a coloured alert."""

    text: str
    tone: Tone = Tone.PLAIN


@dataclass(frozen=True)
class Fact:
    label: str
    value: Plain | Link
    kind: Kind = Kind.TEXT
    note: str = ""
    tone: Tone = Tone.PLAIN
    label_link: Link | None = None  # where a click on the label leads


@dataclass(frozen=True)
class Facts:
    """Label and value, one a row. A `form` has tall rows, so that an empty value is a line to write on."""

    facts: Sequence[Fact]
    form: bool = False


@dataclass(frozen=True)
class Column:
    header: str
    kind: Kind = Kind.TEXT
    width: float | None = None  # in characters; by default it fits the contents, and long text wraps
    heat: bool = False  # red at 0, through amber, to blue-green at 1
    total: bool = False  # summed in a last row
    rounded: bool = False  # no decimals are shown, unless that would turn a figure into 0
    printed: bool = True  # False ends the printed page before this column


@dataclass(frozen=True, eq=False)
class Table:
    """The sheet's one `main` table gets filters, and a header that stays in view and is on every page."""

    columns: Sequence[Column]
    rows: Sequence[Sequence[Entry]]
    main: bool = False
    frozen_columns: int = 0
    tones: Sequence[Tone] = ()  # one a row, or none
    if_empty: str = "None."
    form: bool = False  # tall, boxed rows to write in by hand


class ChartKind(Enum):
    LINE = auto()
    COLUMN = auto()
    STACKED = auto()
    BAR = auto()
    SCATTER = auto()


class Marker(Enum):
    CIRCLE = "circle"
    SQUARE = "square"
    DIAMOND = "diamond"
    TRIANGLE = "triangle"


@dataclass(frozen=True)
class Series:
    """Columns are positions in the chart's table. An empty cell breaks the line."""

    y: int
    x: int = 0
    name: str | None = None  # by default the header of `y`
    rows: range | None = None  # by default all
    colour: str | None = None  # "#RRGGBB"; by default the next of the palette
    line_width: float = 2.0  # 0 for points alone
    marker: Marker | None = Marker.CIRCLE
    marker_size: int = 5
    labels: int | None = None  # a column of text to put beside the points
    in_legend: bool = True


@dataclass(frozen=True)
class Chart:
    """A native chart. If `table` is not itself a block of the sheet, it is kept in hidden columns."""

    kind: ChartKind
    title: str
    table: Table
    series: Sequence[Series]
    x_title: str = ""  # the categories, which for BAR run down the side
    y_title: str = ""
    x_range: tuple[float, float] | None = None
    y_range: tuple[float, float] | None = None
    axes: bool = True  # False for a drawing, such as a network: the two ranges then span the whole frame
    width: int | None = None  # pixels; by default the page's
    height: int = 300
    alt: str = ""


@dataclass(frozen=True)
class Picture:
    """Shown at `width` x `height` pixels, or smaller if the page is narrower."""

    png: bytes
    alt: str
    width: int
    height: int


@dataclass(frozen=True)
class SideBySide:
    charts: Sequence[Chart]


@dataclass(frozen=True)
class PageBreak:
    """Excel allows about a thousand on a sheet."""


Block = Heading | Paragraph | Facts | Table | Chart | Picture | SideBySide | PageBreak


@dataclass(frozen=True)
class Locale:
    """What a sheet needs to be in another language. Only a file's writer follows it."""

    right_to_left: bool = False
    code: str = ""  # Excel's for the language, such as 40C
    thousands: str = ","
    date_format: str = "yyyy-mm-dd"
    mark: str = MARK
    separator: str = " · "  # within the stamp
    total: str = "Total"
    page: str = "&A, page &P of &N"  # in Excel's codes


@dataclass(frozen=True)
class Sheet:
    """A sheet opens with its title and the line "Made by HSCP" plus `stamp`, which marks it as ours.

    `title` is by default the name; "" leaves both lines out. All text here is plain: `&` is not a code.
    """

    name: str
    blocks: Sequence[Block]
    title: str | None = None
    stamp: str = ""  # operation, plan and time; also the page footer unless `footer` is given
    landscape: bool = False
    header: str = ""
    footer: str = ""
    hidden: bool = False
    one_page: bool = False  # it is printed smaller if need be
    tab_colour: str = ""
    is_empty: bool = False  # it is written only over an earlier sheet of its name
    locale: Locale | None = None
