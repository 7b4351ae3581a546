"""The dialogs that show new rows before they are written. The window and the buttons share them."""

import tkinter as tk
from pathlib import Path
from tkinter import filedialog

from hscp_excel.apps.forms.catalogue_form import CatalogueForm
from hscp_excel.apps.forms.import_form import ImportForm
from hscp_excel.apps.forms.routes_form import RoutesForm
from hscp_excel.apps.forms.unread_form import UnreadForm
from hscp_excel.features.new.revision import Revision
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.records.tables import Tables

_TABLES = [("Tables", ".csv .tsv .txt .xlsx .xlsm .xlsb .xls .ods"), ("All files", "*")]


def ask_revision(name: str, root: tk.Tk, tables: Tables, folder: Path) -> Revision | None:
    """None if the user cancels."""
    if name != "import":
        return {"routes": RoutesForm, "catalogue": CatalogueForm, "unread": UnreadForm}[name](
            root, tables
        ).ask()
    title = "Choose a table of needs, coordinates or partners"
    if table := filedialog.askopenfilename(parent=root, title=title, initialdir=folder, filetypes=_TABLES):
        return ImportForm(root, tables, Path(table).name, read_cells(Path(table), lone_csv=True)).ask()
    return None
