"""Shows the routes that would be proposed, and lets the user accept them all at once."""

import tkinter as tk

from hscp_excel.apps.forms.form import Form, RowList, figure
from hscp_excel.features.new.revision import Revision
from hscp_excel.features.routes import ASSUMPTIONS
from hscp_excel.features.routes.journeys import Assumptions
from hscp_excel.features.routes.routes_job import with_routes
from hscp_excel.problem.schema.transport import ACCEPT_ESTIMATES, ESTIMATE
from hscp_excel.reading.records.tables import Tables


class RoutesForm(Form):
    def __init__(self, root: tk.Tk, tables: Tables) -> None:
        super().__init__(root, tables, "Propose routes", "Add routes")
        row = self.row()
        self.figures = [self.entry(row, each.label, f"{each.default:g}") for each in ASSUMPTIONS]
        label = "Accept these estimates, so that Check does not warn of them"
        self.accept = self.tick_box(self.row(), label, bool(tables.setting(ACCEPT_ESTIMATES)))
        self.rows = RowList(self.page)
        self.rows.pack(fill="both", expand=True)

    def revise(self) -> Revision:
        nearest, road_factor, hours = (
            figure(text, each.label, 1, each.most) or each.default
            for text, each in zip(self.figures, ASSUMPTIONS, strict=True)
        )
        return with_routes(self.tables, Assumptions(round(nearest), road_factor, hours), self.accept.get())

    def worded(self, text: str) -> str:
        for each in ASSUMPTIONS:
            text = text.replace(each.option, f'"{each.label}"')
        return text

    def show(self, revision: Revision | None) -> None:
        new = [row for row in revision.revised[0] if row.index is None] if revision else []
        headers = self.tables["Routes"].spec.headers
        self.rows.show_records(new, [*headers[:3], ESTIMATE, *headers[3:]])
