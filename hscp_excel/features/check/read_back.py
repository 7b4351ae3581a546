"""The sheet that plays a workbook back: its totals, how each column was taken, and what was left unread."""

import datetime
from collections.abc import Iterator

from hscp_excel import words
from hscp_excel.features.check.totals import headline_facts, items_table, vehicles_table
from hscp_excel.problem.problem import Problem, Spell
from hscp_excel.problem.schema import columns as schema
from hscp_excel.problem.schema.choices import SiteType
from hscp_excel.problem.schema.settings import SETTING
from hscp_excel.reading.assembly.closures import covered_routes, has_spell
from hscp_excel.reading.checks.unread import unread_parts
from hscp_excel.reading.finding.header import Header
from hscp_excel.reading.parsing.text import as_text, quoted, row_ranges
from hscp_excel.reading.records import table as read
from hscp_excel.reading.records.tables import Tables
from hscp_excel.sheets.layout import Block, Column, Entry, Facts, Heading, Link, Paragraph, Sheet, Table, Tone

READ_BACK_SHEET = "What was read"
_NO_EFFECT = "Closes nothing in this plan"
_WHERE, _TYPED = Column("Where"), Column("As typed")

ReadBackRow = tuple[Entry, ...]


def read_back_sheet(tables: Tables, problem: Problem) -> Sheet:
    inputs = [table for table in tables.by_name.values() if table.header and (table.rows or table.set_aside)]
    taken = [line for table in inputs if table.spec.name != "Settings" for line in _columns(table, problem)]
    unread = list(_unread(tables))
    advice = "Hold these against what you know. Where one is shaded, check its unit and its zeros."
    blocks: list[Block] = [
        Paragraph(advice, Tone.NOTE),
        Facts(headline_facts(problem)),
        Heading("Items, each in its own unit"),
        items_table(problem),
        Heading("Vehicles"),
        vehicles_table(problem),
        *_closures(tables, problem),
        Heading("Not read"),
        Table([_WHERE, Column("What"), Column("Why")], unread, if_empty="Everything was read."),
        Heading("Settings"),
        Table([_WHERE, _TYPED, Column("Read as"), Column("Value")], list(_settings(tables))),
        Heading("Columns"),
        Table([_WHERE, _TYPED, Column("Read as"), Column("Filled"), Column("Values")], taken),
    ]
    now = words.moment(datetime.datetime.now().astimezone())
    return Sheet(READ_BACK_SHEET, blocks, stamp=f"Checked {now}", landscape=True)


def _link(sheet: str, cell: str) -> Link:
    return Link(f"{sheet}!{cell}", sheet, cell)


def _closures(tables: Tables, problem: Problem) -> list[Block]:
    table, routes = tables["Closures"], tables["Routes"].rows
    lines: list[ReadBackRow] = []
    for row, covered in covered_routes(tables, routes):
        spell = Spell(row["Closed from"] or 1, row["Closed until"])
        if row["Vehicles out"]:
            effect = (
                f"{row['Vehicles out']:g} of {row['Vehicle']} out {spell}" if has_spell(row) else _NO_EFFECT
            )
            lines.append((_link(table.name, row.cell("Vehicles out")), "", "", effect))
            continue
        stopped = words.listed(list(dict.fromkeys(routes[at]["Vehicle"] for at in covered)))
        effect = f"Closed {spell}: {words.count(len(covered), 'route')}" + f", by {stopped}" * bool(covered)
        place = " and ".join(filter(None, (row["Site"], row["Other end"])))
        effect = effect if has_spell(row) else _NO_EFFECT
        lines.append((_link(table.name, row.cell("Site")), place, _still_open(row, problem), effect))
    columns = [_WHERE, Column("Site"), Column("Still reached by"), Column("Read as")]
    return [Heading("Closures"), Table(columns, lines)] if lines else []


def _still_open(closure: read.Row, problem: Problem) -> str:
    """The vehicles that can arrive at the site at some time during the closure."""
    site = [site.name for site in problem.sites].index(closure["Site"])
    during = range(problem.periods)[Spell(closure["Closed from"] or 1, closure["Closed until"]).periods]
    vehicles = (
        problem.vehicles[route.vehicle].name
        for at, route in enumerate(problem.routes)
        if route.destination == site
        and any(
            period >= route.transit and problem.route_open[at, period - route.transit] for period in during
        )
    )
    return (words.listed(list(dict.fromkeys(vehicles))) or "nothing") if during else ""


def _head(table: read.InputTable, header: Header, place: int) -> tuple[Link, str]:
    cells = table.grid.rows[header.row] if table.grid and header.height == 1 else header.cells
    typed = as_text(cells[place]) if place < len(cells) else ""
    return _link(table.name, read.address(header.row, place)), typed or "(no header)"


def _settings(tables: Tables) -> Iterator[ReadBackRow]:
    table = tables["Settings"]
    for row in table:
        if table.grid and row.index is not None and row["Setting"] and row["Value"] is not None:
            typed, setting = (
                as_text(table.grid.rows[row.index][row.places["Setting"]]),
                SETTING[row["Setting"]],
            )
            yield _link(table.name, row.cell("Value")), typed, setting.name, _shown(setting, row["Value"])


def _columns(table: read.InputTable, problem: Problem) -> Iterator[ReadBackRow]:
    header = table.header
    assert header
    spread = header.spread
    for place in sorted(header.read_places):
        if name := next((name for name, at in header.places.items() if at == place), None):
            if rows := [row for row in table if name in row.typed and row.places[name] == place]:
                yield *_head(table, header, place), name, *_values(table.spec.column(name), rows, problem)
        elif spread and place in spread.labels:
            if rows := [row for row in table if row.places[spread.figure] == place]:
                name = f"{spread.figure}, {spread.across} {rows[0][spread.across]}"
                yield (
                    *_head(table, header, place),
                    name,
                    *_values(table.spec.column(spread.figure), rows, problem),
                )
        else:
            figures = words.listed([name for name, at in header.unit_places.items() if at == place])
            yield *_head(table, header, place), f"Unit of {figures}" if figures else "Currency", None, None


def _values(column: schema.ColumnSpec, rows: list[read.Row], problem: Problem) -> tuple[str, str]:
    """How many there are, and what they came to."""
    values = [row.typed[column.name] for row in rows if column.name in row.typed]
    filled = words.count(len(values), "cell")
    if not values:
        return filled, ""
    if column.kind not in (*schema.NUMERIC, schema.CellKind.PERIOD):
        return filled, words.listed(list(dict.fromkeys(_shown(column, value)[:30] for value in values)), 3)
    text = " to ".join(dict.fromkeys(_shown(column, end) for end in (min(values), max(values))))
    if column.kind is schema.CellKind.PERIOD:
        first, last = (
            problem.timeline.first_day(min(values) - 1),
            problem.timeline.last_day(min(max(values), problem.periods) - 1),
        )
        dated = f" ({words.day(first)} to {words.day(last)})" if first and last and first <= last else ""
        return filled, f"Period {text}{dated}"
    unit = problem.settings.currency if column.kind is schema.CellKind.MONEY else column.unit
    factors = dict.fromkeys(row.units[column.name] for row in rows if column.name in row.units)
    converted = [f"{quoted(typed)} x {factor:,.6g}" for typed, factor in factors if factor != 1]
    return filled, f"{text} {unit}".strip() + f". Converted: {words.listed(converted)}" * bool(converted)


def _shown(column: schema.ColumnSpec, value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, SiteType):
        return value.label
    if type(value) is int or isinstance(value, float):
        return f"{value * 100:g}%" if column.kind is schema.CellKind.SHARE else words.number(value)
    return words.day(value) if isinstance(value, datetime.date) else str(value)


def _unread(tables: Tables) -> Iterator[ReadBackRow]:
    for part in unread_parts(tables):
        why = "Marked as your own" if part.is_own else "See Problems"
        yield _link(part.grid.name, part.cell), f"{part.part}: {part.text or part.grid.name}"[:200], why
    for table in tables.by_name.values():
        for why, indexes in (
            ("Struck out", [row.index for row in table.set_aside if row.is_struck]),
            ("Goods do not leave an area", [row.index for row in table.set_aside if not row.is_struck]),
            ("Not a setting", [row.index for row in table if "Setting" in row.wrong]),
        ):
            if numbers := sorted({index + 1 for index in indexes if index is not None}):
                yield _link(table.name, f"A{numbers[0]}"), row_ranges(numbers).capitalize()[:200], why
