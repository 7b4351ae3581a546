"""Tells the user what an import took, what it left, and how to check it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from hscp_excel.features.import_areas.choice import Choice, Request
from hscp_excel.features.import_areas.found_places import Reading, people_in
from hscp_excel.features.import_areas.merge import Matches
from hscp_excel.features.import_areas.priorities import which_way_round
from hscp_excel.features.import_areas.vocabulary import ColumnRole
from hscp_excel.features.new.revision import as_shown
from hscp_excel.problem.schema.choices import SiteType
from hscp_excel.reading.formats.text_grid import encoding_warnings
from hscp_excel.reading.parsing.text import listed, row_ranges
from hscp_excel.reading.records.table import InputTable, Row
from hscp_excel.reading.records.tables import Tables

MOST_LISTED, ROWS_SHOWN = 20, 5


@dataclass(frozen=True)
class ImportReport:
    tables: Tables
    choice: Choice
    request: Request
    reading: Reading
    matches: Matches
    sites: InputTable  # as it will be

    @property
    def changed(self) -> list[Row]:
        before = set(self.tables["Sites"])
        return [row for row in self.sites if row not in before]

    def lines(self, brief: bool) -> Iterator[str]:
        choice, layout, places = self.choice, self.choice.layout, self.reading.places
        new = {row["Site"]: found[0] for row, found in self.matches.items() if row.index is None and found}
        if self.request.reads_areas:
            people = f" with {people_in(places):,.0f} people" if choice.population else ""
            counts = f"{len(new):,} new, {len(places) - len(new):,} already in Sites"
            yield f"Imported {len(places):,} affected areas{people}: {counts}."
        else:
            yield f"Filled in blank cells for {len(self.changed):,} of the {len(self.sites):,} sites."
        yield from self.reading.notes
        if self.request.update:
            yield from self._updates()
            yield from [f"These areas are new: {listed(new, len(new))}."] * bool(new)
        if not brief:
            yield f'Read "{layout.grid.name}" from row {layout.indexes[0] + 1}, with these columns:'
            for label, fields in choice.columns.items():
                yield f"  {label:<10} {' + '.join(map(str, fields)) or 'none'}"
            yield from self._first_rows()
        unread = choice.layout.body.unread_places({f.place for fs in choice.columns.values() for f in fs})
        if left := list({f.place: str(f) for f in choice.layout.fields if f.place in unread}.values()):
            yield f"These columns are not taken: {listed(left, 60)}. To keep one on Sites, use --bring."
        if sheets := [f'"{other.grid.name}"' for other in choice.other_sheets]:
            yield f"To read another sheet, use --sheet. Others that name places: {listed(sheets, 8)}."
        if renamed := [name for name, place in new.items() if name != place.name]:
            yield f"Places that share a name are kept apart as: {listed(renamed, 8)}."
        yield from every_row(self.reading)

    def _updates(self) -> Iterator[str]:
        pairs = zip(self.tables["Sites"], self.sites, strict=False)
        before, after = (sum(r["Population"] or 0 for r in rows) for rows in (self.matches, self.sites))
        yield f"The people on Sites go from {before:,.0f} to {after:,.0f}."
        for old, new in (pair for pair in pairs if pair[0]["Population"] != pair[1]["Population"]):
            was = "blank" if old["Population"] is None else f"{old['Population']:,.0f}"
            yield f"  {old['Site']}: from {was} to {new['Population']:,.0f}"

    def _first_rows(self) -> Iterator[str]:
        rows = as_shown(self.changed[:ROWS_SHOWN], (*self.sites.spec.headers, *self.sites.note_headers))
        widths = [max(map(len, texts)) for texts in zip(*rows, strict=True)]
        yield "The first rows, as they go on Sites:" if widths else "No cell of Sites changes."
        yield from (f"  {'  '.join(map(str.ljust, row, widths))}".rstrip() for row in rows if row)

    def warnings(self) -> Iterator[str]:
        choice, reading, request = self.choice, self.reading, self.request
        yield from map(str, encoding_warnings(choice.layout.grid))
        findings = (*reading.questions, *choice.layout.other_tables, *reading.warnings)
        yield from _at_most(list(dict.fromkeys(findings)))
        if sheets := [
            f'"{other.grid.name}"' for other in choice.other_sheets if other.having(ColumnRole.PEOPLE)
        ]:
            yield f"People are also counted on {listed(sheets)}, but not read there. For those, use --sheet."
        name_on = {place.row: place.name for place in reading.places}
        for doubt, rows in reading.doubts.items():
            names = [name_on[row] for row in rows if row in name_on]
            yield f"Table {row_ranges(rows)}: {doubt}." + f" That is {listed(names, 5)}." * bool(names)
        missing = [r["Site"] for r, found in self.matches.items() if r["Type"] is SiteType.AREA and not found]
        if missing and (request.fill or request.update):
            yield f"No row that was taken gives these, by P-code or by name: {listed(missing, len(missing))}."
        if missing and request.update:
            yield "They keep their people. If one has closed, set its Population to 0."
        if missing and request.update and len(self.sites) > len(self.tables["Sites"]):
            yield "A new area that is one of those, spelt otherwise, counts twice. Make such names agree."
        if reading.kept:
            advice = "To replace populations, use --update." * bool(choice.population and not request.update)
            yield " ".join([*_at_most(reading.kept), advice]).rstrip()
        yield from which_way_round(choice, request, self.changed)
        items = self.tables["Items"]
        if request.update and self.tables["Demand"].rows:
            yield "Need that is typed on Demand does not follow a new population. Check it there."
        elif request.reads_areas and not choice.population:
            yield "No population was imported. Fill in Population in Sites, or Demand."
        elif request.reads_areas and items.rows and not any(row["Need per person"] for row in items):
            yield "No item has a Need per person yet. Fill it in on Items to turn population into demand."


def every_row(reading: Reading) -> Iterator[str]:
    left = {reason: rows for reason, rows in (reading.layout.left_out | reading.skipped).items() if rows}
    taken, others = len(reading.places), sum(map(len, left.values()))
    yield f"The sheet has {taken + others:,} filled rows: {taken:,} taken, and {others:,} not:"
    yield from (f"  {reason}: {row_ranges(rows)} ({len(rows):,})" for reason, rows in left.items())


def _at_most(warnings: Sequence[object]) -> Iterator[str]:
    yield from map(str, warnings[:MOST_LISTED])
    if len(warnings) > MOST_LISTED:
        yield f"{len(warnings) - MOST_LISTED:,} more such warnings are not listed."
