"""Shows the routes and hops that would be proposed, and lets the user untick any of them."""

import tkinter as tk
from pathlib import Path
from tkinter import filedialog, ttk

from hscp_excel.apps.forms.form import Form, RowList, figure
from hscp_excel.features.new.revision import Revision, as_shown
from hscp_excel.features.routes import ASSUMPTIONS
from hscp_excel.features.routes.distances import read_distances
from hscp_excel.features.routes.journeys import Assumptions
from hscp_excel.features.routes.route_estimates import RowKey, key_of, propose_routes
from hscp_excel.features.routes.routes_job import with_routes
from hscp_excel.problem.schema.transport import ACCEPT_ESTIMATES, ESTIMATE, HOPS, ROUTES
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables

_AGAIN = "Offer deleted rows again"
_MOST_ROWS = 3000  # more take too long to show after each click


class RoutesForm(Form):
    def __init__(self, root: tk.Tk, tables: Tables) -> None:
        super().__init__(root, tables, "Propose routes", "Add routes")
        lines = self.row(), self.row()
        self.figures = [
            self.entry(lines[at // 3], each.label, f"{each.default:g}") for at, each in enumerate(ASSUMPTIONS)
        ]
        self.distances: Path | None = None
        self.chooser = ttk.Button(lines[1], text="Table of road distances...", command=self.choose_distances)
        self.chooser.pack(side="left", padx=(0, "9p"))
        self.again = self.tick_box(lines[1], _AGAIN)
        label = "Accept these estimates, so that Check does not warn of them"
        self.accept = self.tick_box(self.row(), label, bool(tables.setting(ACCEPT_ESTIMATES)))
        ttk.Label(self.row(), text="Click a row to untick it. It is then not added.").pack(side="left")
        self.rows = RowList(self.page)
        self.rows.pack(fill="both", expand=True)
        self.rows.tree.bind("<Button-1>", lambda click: self.toggle(self.rows.tree.identify_row(click.y)))
        self.proposed: list[Row] = []
        self.shown: dict[str, RowKey] = {}
        self.unticked: set[RowKey] = set()

    def choose_distances(self) -> None:
        name = filedialog.askopenfilename(parent=self.top, title="Choose a table of road distances")
        self.distances = Path(name) if name else None
        self.chooser["text"] = self.distances.name if self.distances else "Table of road distances..."
        self.refresh()

    def toggle(self, row_id: str) -> None:
        if row_id in self.shown:
            self.unticked ^= {self.shown[row_id]}
            top = self.rows.tree.yview()[0]
            self.refresh()
            self.rows.tree.yview_moveto(top)

    def revise(self) -> Revision:
        nearest, road_factor, hours, neighbours = (
            figure(text, each.label, 1, each.most) or each.default
            for text, each in zip(self.figures, ASSUMPTIONS, strict=True)
        )
        table = read_distances(self.distances, self.tables) if self.distances else {}
        assumptions = Assumptions(round(nearest), road_factor, hours, round(neighbours), table)
        proposal = propose_routes(self.tables, assumptions, self.unticked, self.again.get())
        self.proposed = proposal.rows
        return with_routes(self.tables, proposal, assumptions, self.accept.get())

    def worded(self, text: str) -> str:
        for each in ASSUMPTIONS:
            text = text.replace(each.option, f'"{each.label}"')
        return text.replace("--again", f'"{_AGAIN}"')

    def show(self, revision: Revision | None) -> None:
        rows = self.proposed[:_MOST_ROWS] if revision else []
        columns = [*ROUTES.key, ESTIMATE, *ROUTES.headers[3:], *HOPS.headers[3:]]
        headers, *texts = as_shown(rows, columns)
        marks = (("☐" if key_of(row) in self.unticked else "☑", row.spec.name) for row in rows)
        ids = self.rows.show(
            ["Add", "Sheet", *headers], ([*mark, *text] for mark, text in zip(marks, texts, strict=True))
        )
        self.shown = dict(zip(ids, map(key_of, rows), strict=True))
