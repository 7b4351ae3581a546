"""What the sheets of a pack's workbooks share."""

from collections.abc import Sequence

from hscp_excel.features.export.pack import Pack, PackItem, Period
from hscp_excel.sheets.layout import Block, Column, Entry, Kind, Paragraph, Sheet, Table, Tone

MOST_ACROSS = 8  # items. With more, each has a row of its own


class IfFilled(Column):
    """Left out where no row uses it, as dates are where there is no Start date."""


def pack_sheet(pack: Pack, name: str, title: str, *blocks: Block, landscape: bool = True) -> Sheet:
    return Sheet(
        name,
        blocks,
        pack.titled(title),
        pack.stamp,
        landscape,
        footer=pack.footer,
        locale=pack.language.locale,
    )


def note(*sentences: str) -> Paragraph:
    return Paragraph(" ".join(filter(None, sentences)), Tone.NOTE)


def date_note(pack: Pack) -> str:
    _, first, last = pack.periods[0]
    if not first or not last or first == last:
        return ""
    return pack.language.say("A date is the first day of its period.")


def main_table(columns: Sequence[Column], rows: Sequence[Sequence[Entry]], if_empty: str) -> Block:
    if not rows:
        return Paragraph(if_empty)
    kept = [
        index
        for index, column in enumerate(columns)
        if not isinstance(column, IfFilled) or any(row[index] for row in rows)
    ]
    return Table([columns[index] for index in kept], [[row[at] for at in kept] for row in rows], main=True)


def quantities(*headers: str) -> list[Column]:
    return [Column(header, Kind.QUANTITY) for header in headers]


def when_columns(pack: Pack) -> list[Column]:
    return [IfFilled(pack.language.say("Date"), Kind.DATE), Column(pack.language.say("Period"), Kind.WHOLE)]


def when_cells(period: Period) -> tuple[Entry, Entry]:
    return period.first_day, period.number


def period_header(pack: Pack, period: Period) -> str:
    number = pack.language.number(period.number)
    return f"{number}\n{pack.language.day_and_month(period.first_day)}" if period.first_day else number


def item_header(item: PackItem) -> str:
    """The unit goes below the name, which keeps the column narrow."""
    return f"{item.name}\n({item.unit})" if item.unit else item.name
