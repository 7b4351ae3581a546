"""What can be wrong with Need per person, Needed, Ration and Importance."""

from collections.abc import Iterator

from hscp_excel.errors import Finding
from hscp_excel.problem.schema.choices import Needed
from hscp_excel.reading.assembly.people import rations
from hscp_excel.reading.parsing.numbers import read_numeral
from hscp_excel.reading.parsing.text import as_text, quoted
from hscp_excel.reading.parsing.units import days_in, is_about
from hscp_excel.reading.records.tables import Tables


def people_findings(tables: Tables) -> Iterator[Finding]:
    if tables.format > 1:
        for check in (_without_effect, _ration_parts, _header_span):
            yield from check(tables)


def _without_effect(tables: Tables) -> Iterator[Finding]:
    items = tables["Items"]
    for row in (row for row in items if not row.wrong):
        name = quoted(row["Item"])
        if row["Need per person"]:
            if row["Importance"] != 1 and row["Deprivation rate"] is not None:
                what = f"Importance has no effect, because {name} has a Deprivation rate."
                yield items.warning(row, "Importance", what, "Clear one of the two.")
        elif row["Ration"] and (figure := read_numeral(row["Ration"])) and figure.readings:
            what = f"Ration is the name of a ration, such as Food basket, but here it is {row['Ration']}."
            yield items.error(row, "Ration", what, "Put what one person needs under Need per person.")
        else:
            for column in ("Needed", "Ration", "Importance"):
                if row[column] != items.spec.column(column).default:
                    what = f"{column} has no effect, because {name} has no Need per person."
                    yield items.warning(row, column, what, "Fill in Need per person, or clear this.")


def _ration_parts(tables: Tables) -> Iterator[Finding]:
    items = tables["Items"]
    for parts in rations(tables):
        first = parts[0]
        for row in (row for row in parts if not row.wrong):
            name, ration = quoted(row["Item"]), quoted(row["Ration"])
            if not row["Weight kg"]:
                what = f"{name} needs a Weight kg above 0, because the parts of {ration} count by weight."
                yield items.error(row, "Weight kg", what, "Fill in the weight of one unit, or clear Ration.")
            if row["Needed"] is not first["Needed"] and not first.wrong:
                what = (
                    f"In {ration}, {name} is needed {row['Needed']} "
                    f"but {quoted(first['Item'])} {first['Needed']}."
                )
                yield items.warning(row, "Needed", what, "Check both: a ration's parts usually go together.")


def _header_span(tables: Tables) -> Iterator[Finding]:
    """A unit such as `(per day)` on Need per person must agree with each row's Needed."""
    items, context = tables["Items"], tables.context
    place = items.header.places.get("Need per person") if items.header else None
    headed = as_text(items.header.cells[place]) if items.header and place is not None else ""
    spans = {Needed.EACH_DAY: 1, Needed.EACH_PERIOD: context.period_days, Needed.ONCE: None}
    for row in (row for row in items if row["Need per person"] and not row.wrong):
        beside = row.units.get("Need per person", ("", 1))[0]
        for where, unit in (("The header", headed), ("Its unit", beside)):
            days = days_in(unit, context.period_days)
            if days and not is_about(days, spans[row["Needed"]]):
                what = (
                    f'{where} says "{unit}", but {quoted(row["Item"])} is needed '
                    f"{row['Needed']}, and a period is {int(context.period_days or 1)} day(s)."
                )
                column = "Needed" if "Needed" in row.places else "Need per person"
                fix = (
                    "Set Needed to each day, each period or once, with a figure to match. Then take that out."
                )
                yield items.error(row, column, what, fix)
                break
