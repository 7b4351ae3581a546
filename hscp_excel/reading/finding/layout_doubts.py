"""Things that a sheet's layout seems to say, and that are not read so."""

from collections.abc import Iterator

from hscp_excel.errors import Finding
from hscp_excel.problem.cells import Grid
from hscp_excel.problem.schema.columns import SheetSpec
from hscp_excel.reading.finding.header import Header
from hscp_excel.reading.finding.table_finder import Body
from hscp_excel.reading.parsing.context import Context
from hscp_excel.reading.parsing.qualifiers import names_a_unit
from hscp_excel.reading.parsing.text import is_blank, quoted
from hscp_excel.reading.records.table import address


def layout_doubts(
    grid: Grid, spec: SheetSpec, header: Header, body: Body, context: Context
) -> Iterator[Finding]:
    yield from _period_typed_once(grid, spec, header, body, context)
    if (place := header.places.get("Item")) is not None and names_a_unit(unit := header.units.get(place, "")):
        what = f"This says {quoted(unit)}, but the figures are read in each item's own Unit."
        fix = "Put the unit in the headers of the figures."
        yield Finding(grid.name, address(header.row, place), what, fix, is_warning=True)


def _period_typed_once(
    grid: Grid, spec: SheetSpec, header: Header, body: Body, context: Context
) -> Iterator[Finding]:
    """A Period at the head of each group, with blanks under it that look like ditto marks."""
    place = header.places.get("Period")
    if place is None or spec.column("Period").required or not body.rows or context.periods == 1:
        return
    names = [header.places[name] for name in spec.key if name in header.places and name != "Period"]
    periods = body.column(place)
    typed = [at for at, period in enumerate(periods) if not is_blank(period)]
    if len(typed) in (0, len(periods)) or any(periods[at] == periods[at - 1] for at in typed if at):
        return
    keys = [tuple(row[at] for at in names) for row in body.rows]
    # A row for every period, beside its own exceptions, is meant.
    dittos = [
        at + 1
        for at in typed
        if at + 1 < len(keys) and is_blank(periods[at + 1]) and keys[at + 1] != keys[at]
    ]
    heads_groups = place < min(names, default=0) or len(dittos) >= min(len(typed), 2)
    if dittos and not typed[0] and heads_groups:
        above = quoted(periods[dittos[0] - 1])
        what = f"Period is blank, so this row counts in every period, and not just in {above}."
        fix = 'Type the period on every row. Where you do mean all of them, type "every period".'
        yield Finding(grid.name, address(body.indexes[dittos[0]], place), what, fix, is_warning=True)
