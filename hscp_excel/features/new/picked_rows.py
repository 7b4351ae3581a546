"""Rows of Items and Vehicles for the entries picked from the catalogue."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from hscp_excel.errors import refusal
from hscp_excel.features.new.revision import Revision
from hscp_excel.problem.catalogue import SOURCE, catalogue_rows
from hscp_excel.problem.schema.settings import TO_UPGRADE
from hscp_excel.reading.parsing.text import listed, name_key
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables
from hscp_excel.words import count

_NEXT = {
    "Items": "Look over each Need per person and Importance, then fill in Stock and Supply.",
    "Vehicles": "On Vehicles, fill in Number, Volume m3, Speed km/h and Cost per km.",
}


def with_picked(tables: Tables, picked: Mapping[str, Sequence[str]]) -> Revision:
    """`picked` has the entries' names by sheet. One that is there already stays as it was typed."""
    if tables.format == 1:
        raise refusal("The catalogue needs a workbook of format 2.", TO_UPGRADE)
    revised, added, kept = [], [], []
    for sheet, names in picked.items():
        table, key = tables[sheet], tables[sheet].spec.key[0]
        there = {name_key(row[key]) for row in table if row[key]}
        kept += [name for name in names if name_key(name) in there]
        rows = [
            Row(table.spec, {k: v for k, v in record.items() if k != SOURCE}, notes={SOURCE: record[SOURCE]})
            for record in catalogue_rows(sheet, (name for name in names if name_key(name) not in there))
        ]
        for row in (row for row in rows if row.typed.keys() - set(table.spec.headers)):
            raise refusal(f"{row[key]} must be kept cold, which needs a workbook of format 3.", TO_UPGRADE)
        if rows:
            headers = tuple(dict.fromkeys((*table.note_headers, SOURCE)))
            revised.append(replace(table, rows=[*table, *rows], note_headers=headers))
            added.append(count(len(rows), key.lower()))
    already = [f"In the workbook already, and left alone: {listed(kept)}."] * bool(kept)
    if not revised:
        raise refusal("Click each item and vehicle that you want.", *already)
    lines = f"{' and '.join(added)} from the catalogue.", *(_NEXT[table.spec.name] for table in revised)
    return Revision(tables, tuple(revised), lines, tuple(already))
