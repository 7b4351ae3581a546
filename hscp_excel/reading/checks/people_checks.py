"""What can be wrong with Need per person, Needed, Ration, Importance, Group and Buffer days."""

from collections import defaultdict
from collections.abc import Iterator

from hscp_excel.errors import Finding
from hscp_excel.problem.schema.choices import Needed
from hscp_excel.reading.assembly.caseload import group_of
from hscp_excel.reading.assembly.people import rations
from hscp_excel.reading.parsing.numbers import read_numeral
from hscp_excel.reading.parsing.text import as_text, listed, quoted
from hscp_excel.reading.parsing.units import days_in, is_about
from hscp_excel.reading.records.tables import Tables


def people_findings(tables: Tables) -> Iterator[Finding]:
    if tables.format > 1:
        for check in (
            _without_effect,
            _ration_parts,
            _header_span,
            _groups,
            _caseload_without_effect,
            _buffer_without_fairness,
        ):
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


def _groups(tables: Tables) -> Iterator[Finding]:
    items, caseload = tables["Items"], tables["Caseload"]
    counted = {group_of(row): row["Group"] for row in caseload if group_of(row)}
    for row in (
        row for row in items if group_of(row) and group_of(row) not in counted and not caseload.errors
    ):
        if caseload.rows:
            what = f"Caseload has no row for the group {quoted(row['Group'])}."
            known = f" Its groups are {listed(map(quoted, counted.values()))}." * bool(counted)
            yield items.error(row, "Group", what + known, "Correct the name, or add its rows to Caseload.")
        elif row["Need per person"]:
            what = (
                f"Caseload is empty, so {quoted(row['Item'])} is taken to be needed by the whole Population."
            )
            yield items.warning(row, "Group", what, "If only this group needs it, fill in Caseload.")


def _caseload_without_effect(tables: Tables) -> Iterator[Finding]:
    caseload, items, said = tables["Caseload"], defaultdict(list), set()
    for item in (item for item in tables["Items"] if item["Need per person"]):
        items[group_of(item)].append(item["Item"])
    typed = {(row["Area"], row["Item"]) for row in tables["Demand"]}
    for row in (row for row in caseload if not row.wrong and not tables["Items"].errors):
        group, area = group_of(row), row["Area"]
        if group and not items[group] and group not in said:
            what = (
                f"No item with a Need per person has the Group {quoted(row['Group'])}, so these "
                "people need nothing."
            )
            yield caseload.warning(
                row, "Group", what, "Type this name under Group on Items, or correct it here."
            )
        elif (overruled := [item for item in items[group] if (area, item) in typed]) and (
            area,
            group,
        ) not in said:
            what = (
                f"{quoted(area)} has Demand rows for {listed(map(quoted, overruled))}, which count "
                "in place of this."
            )
            yield caseload.warning(
                row, "People", what, "Delete those rows of Demand if the need should follow Caseload."
            )
        said |= {group, (area, group)}


def _buffer_without_fairness(tables: Tables) -> Iterator[Finding]:
    has_buffer = tables.setting("Buffer days") or any(
        row["Buffer days"] for row in (*tables["Sites"], *tables["Items"])
    )
    if has_buffer and not tables.setting("Fairness"):
        what = (
            "With Buffer days and no Fairness, an area that is short may keep its goods until "
            "the last periods."
        )
        yield tables["Settings"].warning(tables.setting_row("Fairness"), "Value", what, "Set Fairness to 1.")
