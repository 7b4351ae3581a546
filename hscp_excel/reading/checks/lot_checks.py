"""What can be wrong with Lot, Use by, Shelf life days, Only for, Replaces and Kit."""

import datetime
from collections.abc import Iterator

import numpy as np

from hscp_excel import words
from hscp_excel.errors import Finding
from hscp_excel.problem.problem import Problem
from hscp_excel.reading.assembly.lot_assembly import earmarks, last_period
from hscp_excel.reading.assembly.people import filled_items, kits
from hscp_excel.reading.finding.statuses import ruled_out
from hscp_excel.reading.parsing.text import name_key, quoted
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables


def lot_findings(tables: Tables) -> Iterator[Finding]:
    for check in _held_back, _two_dates, _use_by, _shelf_life, _only_for, _replaces, _kits:
        yield from check(tables)


def _held_back(tables: Tables) -> Iterator[Finding]:
    stock = tables["Stock"]
    for row in (stock.rows[at] for at in ruled_out("Lot", [row["Lot"] for row in stock])):
        what = f"The plan uses this row, although its Lot says {quoted(row['Lot'])}."
        yield stock.warning(row, "Lot", what, "Delete or strike out the row if it should not count.")


def _two_dates(tables: Tables) -> Iterator[Finding]:
    stock, first = tables["Stock"], dict[tuple[str, str], Row]()
    for row in (row for row in stock if row["Lot"] and not row.wrong):
        other = first.setdefault((row["Item"], name_key(row["Lot"])), row)
        if other["Use by"] != row["Use by"]:
            what = (
                f"Lot {quoted(row['Lot'])} of {quoted(row['Item'])} has another Use by in "
                f"{other.cell('Use by')}, so the plan takes them for two lots."
            )
            yield stock.warning(row, "Use by", what, "Check the label, and type the same date on both rows.")


def _use_by(tables: Tables) -> Iterator[Finding]:
    stock, timeline = tables["Stock"], tables.context.timeline
    for row in (row for row in stock if row["Use by"] is not None and row["Quantity"] and not row.wrong):
        use_by, goods = (
            row["Use by"],
            f"{words.number(row['Quantity'])} {quoted(row['Item'])} at {quoted(row['Site'])}",
        )
        if isinstance(use_by, datetime.date) and not timeline.start:
            what = (
                "Use by is a date, but Start date is not set, so the plan may hand out goods "
                "that have expired."
            )
            yield stock.warning(row, "Use by", what, "Fill in Start date in Settings.")
            return
        if last_period(use_by, timeline) < (row["Arrives"] or 1) - 1:
            when = (
                f"on {words.day(use_by)}" if isinstance(use_by, datetime.date) else f"after period {use_by}"
            )
            what = f"The plan does not use {goods}: they expire {when}, before their first period ends."
            yield stock.warning(row, "Use by", what, "If the date is right, set these goods apart.")


def _shelf_life(tables: Tables) -> Iterator[Finding]:
    supply, days = tables["Supply"], tables.context.period_days or 1
    for row in (
        row for row in supply if row["Shelf life days"] is not None and row["Shelf life days"] < days - 1
    ):
        what = (
            f"{quoted(row['Item'])} does not keep until a period of {int(days)} days ends, so the "
            "plan draws none."
        )
        yield supply.warning(row, "Shelf life days", what, "Plan in shorter periods, or clear this.")


def _only_for(tables: Tables) -> Iterator[Finding]:
    names = earmarks(tables)
    for table in () if tables["Sites"].errors else (tables["Stock"], tables["Supply"]):
        for row in (row for row in table if row["Only for"]):
            for name, fix in names.unknown_in(row["Only for"]):
                what = f"{quoted(name)} is not an affected area on Sites, nor the Zone or the Partner of one."
                yield table.error(row, "Only for", what, fix)


def _replaces(tables: Tables) -> Iterator[Finding]:
    items, names = tables["Items"], tables.context.names.get("Items")
    for row in items if names else ():
        assert names
        name, other = quoted(row["Item"]), row["Replaces"] and names.find(row["Replaces"])
        if row["Replaces"] and not other:
            what = f"{quoted(row['Replaces'])} is not in Items."
            yield items.error(row, "Replaces", what, names.advice(row["Replaces"]))
        elif other and other == row["Item"]:
            yield items.error(
                row, "Replaces", f"{name} cannot replace itself.", "Name another item, or clear this."
            )
        elif not other and row["Replaces units"] != 1:
            what = f"Replaces units has no effect, because {name} replaces no item."
            yield items.warning(row, "Replaces units", what, "Fill in Replaces, or clear this.")


def _kits(tables: Tables) -> Iterator[Finding]:
    items = tables["Items"]
    filled = dict(zip(items, filled_items(tables), strict=True))
    for first, *others in () if items.errors else kits(tables):
        if not others:
            what = (
                f"{quoted(first['Item'])} is the only part of the kit {quoted(first['Kit'])}, so "
                "Kit has no effect."
            )
            yield items.warning(first, "Kit", what, "Give its other parts the same name, or clear this.")
        for row in (row for row in others if filled[row]["Carry over"] != filled[first]["Carry over"]):
            what = (
                f"{quoted(row['Item'])} and {quoted(first['Item'])} are in one kit, but differ in Carry over."
            )
            yield items.error(row, "Kit", what, "Give all the parts of a kit the same Needed and Carry over.")


def uneven_kits(tables: Tables, problem: Problem) -> Iterator[Finding]:
    """What has been handed out cannot be taken back, so such parts could not be kept at one share."""
    items = tables["Items"]
    for parts in (parts for parts in problem.uses.kits if problem.carries_over[parts[0]]):
        to_date = problem.need_to_date[:, parts]
        shares = np.divide(
            to_date, to_date[:, :, -1:], out=np.full_like(to_date, np.nan), where=to_date[:, :, -1:] > 0
        )
        for area in np.flatnonzero(
            (np.fmax.reduce(shares, 1) - np.fmin.reduce(shares, 1) > 1e-9).any(axis=1)
        )[:1]:
            row = items.rows[parts[0]]
            what = (
                f"The need for the kit {quoted(row['Kit'])} carries over, but "
                f"{quoted(problem.sites[area].name)} "
                "does not need its parts in the same proportions in every period."
            )
            yield items.error(
                row, "Kit", what, "Make the parts' Demand rise together, or type no under Carry over."
            )
