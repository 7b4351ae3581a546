"""An unread column that contradicts what was read is asked about by itself, with the cause."""

from collections.abc import Iterator

from hscp_excel.errors import Finding
from hscp_excel.problem.cells import Value
from hscp_excel.problem.schema.columns import NUMERIC, CellKind, SheetSpec
from hscp_excel.problem.schema.settings import TO_UPGRADE
from hscp_excel.reading.checks.expiring_stock import expiring_stock
from hscp_excel.reading.checks.unread import IF_OWN, Unread
from hscp_excel.reading.finding.header import Header
from hscp_excel.reading.finding.header_words import EXACT, WITH_UNIT, match_header
from hscp_excel.reading.finding.own_words import OWN_MARK, names_expiry
from hscp_excel.reading.finding.statuses import ruled_out
from hscp_excel.reading.parsing.dates import is_dated
from hscp_excel.reading.parsing.numbers import read_numeral
from hscp_excel.reading.parsing.text import (
    as_text,
    is_blank,
    keys,
    listed,
    quoted,
    row_ranges,
    split_brackets,
    word_key,
)
from hscp_excel.reading.records.table import Row, address, column_letters
from hscp_excel.reading.records.tables import Tables

# Words that say which of several versions of a figure a column holds.
_VERSIONS = keys(
    "revised updated new latest final actual confirmed current closing ending available usable net remaining "
    "original first initial opening old previous planned expected révisé révisée nouveau nouvelle finale "
    "disponible revisado revisada nuevo nueva inicial"
)


def unread_questions(column: Unread, tables: Tables) -> Iterator[Finding]:
    if not (table := column.table) or not table.header:
        return
    rows = {row.index: row for row in table if row.index is not None}
    cells = {row: _cell(column, index, column.place) for index, row in rows.items()}
    name = quoted(column.text)

    def question(what: str, fix: str, is_warning: bool = True) -> Finding:
        return Finding(table.name, column.cell, what, fix, is_warning, is_unread=True)

    rival = _rival(column, table.spec, table.header)
    is_chosen = rival in column.grid.meanings.values()
    blank = [row for row, cell in cells.items() if rival and row.is_blank(rival) and not is_blank(cell)]
    if blank and (is_chosen or column.is_own) and not all(row.is_blank(rival) for row in table):
        what = f"{rival} is blank on this row, although column {column_letters(column.place)} is not."
        fix = f"Copy {quoted(cells[blank[0]])} here if it still holds. If not, clear that cell too."
        yield Finding(table.name, blank[0].cell(rival), what, fix, is_warning=not is_chosen, is_unread=True)
    elif column.is_own:
        return
    elif rival and not is_chosen:
        place, is_ours = table.header.places[rival], table.header.matches[rival].strength >= WITH_UNIT
        if any(cells[row] not in (None, _cell(column, index, place)) for index, row in rows.items()):
            other = f"{quoted(table.header.cells[place])} in {address(column.row, place)}"
            what = f"Two columns could be the {rival}, and they differ: {name}, and {other}."
            fix = f"Head the right one {rival}, and add {OWN_MARK} to the other header."
            what += f" The plan uses {rival}." * is_ours
            yield question(what, f"{fix} Or press Not read in the HSCP window.", is_ours)
    elif out := ruled_out(column.text, values := list(cells.values())):
        numbers = row_ranges([index + 1 for index in map([*rows].__getitem__, out)])
        marks = listed(dict.fromkeys(quoted(values[at]) for at in out), 5)
        what = f"The column {name} is not read, so the plan uses {numbers}, marked {marks}."
        yield question(what, f"Delete or strike out each row that should not count. {IF_OWN}")
    elif names_expiry(column.text):
        what = f"The column {name} is not read, so goods may go out after that date ({column.sample})."
        too_soon = expiring_stock(cells, tables.context) if table.spec.name == "Stock" else ()
        what = " ".join([what, *too_soon])
        is_read_later = any(later.kind is CellKind.EXPIRY for later in table.spec.unread)
        fix = TO_UPGRADE if is_read_later else "Leave out what will expire before it can be used."
        yield question(what, f"{fix} {IF_OWN}")
    elif table.spec.name == "Stock" and (later := _at_another_date(cells)):
        what = f"Rows for {quoted(later['Item'])} at {quoted(later['Site'])} differ in {name}, and add up."
        yield question(what, f"If they are balances at different dates, keep only the latest. {IF_OWN}")
    elif odd := _differs_from_items(column, cells, tables):
        what = f"The column {name} is not read. It differs from Items for {quoted(odd['Item'])}."
        fix = "The plan uses the figure on Items. Give these rows in the item's own Unit."
        yield question(what, f"{fix} {IF_OWN}")


def _cell(column: Unread, index: int, place: int) -> Value:
    row = column.grid.rows[index]
    return row[place] if place < len(row) else None


def _rival(column: Unread, spec: SheetSpec, header: Header) -> str:
    """The figure or date that was read from another column, and that this one may be a version of."""
    words = split_brackets(column.text.removesuffix(OWN_MARK))[0].replace("_", " ").split()
    bare = " ".join(word for word in words if word_key(word) not in _VERSIONS) or spec.wide
    # Where ours was only found under another name, a header with our own word in it has as good a claim.
    unsure = tuple(match.column for match in header.matches.values() if match.strength < WITH_UNIT)
    named = (match for word in words if (match := match_header(word, unsure)) and match.strength == EXACT)
    match = match_header(column.text, spec.columns) or match_header(bare, spec.columns) or next(named, None)
    is_figure = match and words and match.column.kind in (*NUMERIC, CellKind.PERIOD)
    return match.column.name if match and is_figure and match.column.name in header.places else ""


def _at_another_date(cells: dict[Row, Value]) -> Row | None:
    first: dict[object, Value] = {}
    dated = (
        (row, (row["Site"], row["Item"], row["Arrives"]), day) for row, day in cells.items() if is_dated(day)
    )
    return next((row for row, key, day in dated if first.setdefault(key, day) != day), None)


def _differs_from_items(column: Unread, cells: dict[Row, Value], tables: Tables) -> Row | None:
    """As where each lot has a pack size of its own."""
    figures = tuple(column for column in tables["Items"].spec.columns if column.kind in NUMERIC)
    if not (match := match_header(column.text, figures)) or column.table is tables["Items"]:
        return None
    usual = {row["Item"]: as_text(row[match.column.name]) for row in tables["Items"]}
    typed = ((row, as_text(cell)) for row, cell in cells.items() if read_numeral(as_text(cell)))
    return next((row for row, text in typed if text != usual.get(row.typed.get("Item"), text)), None)
