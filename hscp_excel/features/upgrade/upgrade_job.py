"""Writes the upgraded copy, having checked that every figure means what it did."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from hscp_excel.errors import InputError, refusal
from hscp_excel.features.new.revised import tables_to_revise, write_edited
from hscp_excel.features.upgrade.advice import things_to_consider
from hscp_excel.features.upgrade.migration import Migration
from hscp_excel.operation.reading_log import has_plan
from hscp_excel.outcome import Outcome
from hscp_excel.problem.problem import Problem
from hscp_excel.problem.schema.maximums import FORMAT
from hscp_excel.reading.parsing.text import listed
from hscp_excel.reading.reader import build_problem
from hscp_excel.reading.records.tables import Tables, read_tables
from hscp_excel.sheets.editing.edits import CannotEdit, applied
from hscp_excel.watch import Watch

_ARRAYS = {
    "Demand": ("demand", "demand_low", "demand_high"),
    "Supply": ("supply", "supply_cost"),
    "Stock": ("stock", "incoming", "periods_ahead"),
    "Routes": ("route_open", "unit_transport_cost"),
    "Vehicles": ("fleet_hours",),
    "Items": ("carries_over",),
}


def run(watch: Watch, book: Path, output: Path | None = None) -> Outcome:
    """With no `output`, in place."""
    old = tables_to_revise(book)
    if errors := old["Settings"].errors:
        raise InputError(errors)
    try:
        migration = Migration(old)
    except CannotEdit as why:
        raise refusal(str(why), "Put that right, then upgrade again.") from None
    cells = applied(old.source, migration.edits)
    new = read_tables(cells)
    warnings = _checked(old, new)
    path, notes = write_edited(output, book, old, lambda: migration.edits, lambda: (cells, []), "upgrade")
    it = "The copy" if output else "The workbook"
    if old.format == FORMAT:
        lines = [f"It was in format {FORMAT} already. {it} has any newer columns and settings."]
    else:
        lines = [
            f"{it} is in format {FORMAT}, with the new columns and settings left blank.",
            *migration.told,
        ]
        lines += [] if warnings else list(_new_rules(old, new)) or ["It asks for the same plan as before."]
        lines += [
            "Its plan counts as out of date until you Solve or Re-plan, which start from it."
        ] * has_plan(cells)
    if advice := list(things_to_consider(new)):
        lines += ["For a real operation, consider:", *(f"- {line}" for line in advice)]
    return Outcome("\n".join([*lines, *notes]), path, warnings)


def _checked(old: Tables, new: Tables) -> tuple[str, ...]:
    """Raises InputError if the meaning would change. Returns a warning if that cannot be told."""
    try:
        before = build_problem(old)
    except InputError:
        return ("The workbook has mistakes, so the copy could not be compared with it. Check lists them.",)
    if sheets := list(_differences(before, build_problem(new))):
        what = f"In format {FORMAT}, {listed(sheets)} would be read differently, so nothing was written."
        raise refusal(what, "Use the template's own headers there, with no units in them, and upgrade again.")
    return ()


def _new_rules(old: Tables, new: Tables) -> Iterator[str]:
    """The rules of format 3 that can change this workbook's plan."""
    before, after = build_problem(old), build_problem(new)
    if not (np.array_equal(before.need, after.need) and np.array_equal(before.spare_pack, after.spare_pack)):
        yield "Need is no longer rounded up to whole packs. An area may keep what is left of one pack."
    if (before.least_kg != after.least_kg).any():
        yield "Minimum load now holds on trips between stores too."
    if after.follows_format_3 and np.isfinite(after.fleet_size).any():
        yield "The plan now changes where its trips would not fit into each vehicle's timetable."
    if len(after.on_offer.ranks) > 1:
        yield "Rows of Supply with different prices are now separate offers, and the cheaper is drawn first."
    if after.grants:
        yield f"The sheet {new['Grants'].name} is now read, and every cost must be paid by one of its rows."
    if after.overrides:
        yield f"The sheet {new['Overrides'].name} is now read, and the plan keeps its rows."


def _differences(before: Problem, after: Problem) -> Iterator[str]:
    if replace(before.settings, format=FORMAT) != after.settings:
        yield "Settings"
    records = {"Sites": "sites", "Vehicles": "vehicles", "Routes": "routes"}
    yield from (sheet for sheet, name in records.items() if getattr(before, name) != getattr(after, name))
    if [item.deprivation_rate for item in before.items] != [item.deprivation_rate for item in after.items]:
        yield "Items"
    for sheet, names in _ARRAYS.items():
        if not all(np.allclose(getattr(before, name), getattr(after, name), rtol=1e-12) for name in names):
            yield sheet
