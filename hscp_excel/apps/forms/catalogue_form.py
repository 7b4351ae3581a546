"""Lets the user pick standard items and vehicles."""

import tkinter as tk
from tkinter import ttk

from hscp_excel.apps.forms.form import Form, RowList
from hscp_excel.features.new.picked_rows import with_picked
from hscp_excel.features.new.revision import Revision
from hscp_excel.problem.catalogue import CATALOGUE, SOURCE, CatalogueEntry
from hscp_excel.reading.records.tables import Tables

_HEADERS = ("Name", "Group", "Each", "One person needs", "Source")


class CatalogueForm(Form):
    def __init__(self, root: tk.Tk, tables: Tables) -> None:
        super().__init__(root, tables, "Standard items and vehicles", "Add")
        ttk.Label(self.row(), text="Click to pick, and again to drop. Vehicles are at the end.").pack(
            side="left"
        )
        self.rows = RowList(self.page)
        self.rows.pack(fill="both", expand=True)
        entries = [(sheet, entry) for sheet, listed in CATALOGUE.items() for entry in listed]
        ids = self.rows.show(_HEADERS, (_described(entry) for _, entry in entries))
        self.entries, tree = dict(zip(ids, entries, strict=True)), self.rows.tree
        tree.bind("<Button-1>", lambda event: self.toggle(tree.identify_row(event.y)))
        tree.bind("<space>", lambda _: self.toggle(tree.focus()))

    def toggle(self, row_id: str) -> None:
        if row_id:
            self.rows.tree.selection_toggle(row_id)
            self.refresh()

    def revise(self) -> Revision:
        picked = [self.entries[row_id] for row_id in self.rows.tree.selection()]
        return with_picked(self.tables, {s: [e.name for its, e in picked if its == s] for s in CATALOGUE})


def _described(entry: CatalogueEntry) -> list[str]:
    row, unit = entry.row, entry.row.get("Unit")
    each = f"{row['Weight kg']:g} kg" if unit else f"carries {row.get('Payload kg'):,} kg"
    need = f"{row['Need per person']:.3g} {unit}, {row['Needed']}" if "Need per person" in row else ""
    return [entry.name, entry.group, each, need, str(row[SOURCE])]
