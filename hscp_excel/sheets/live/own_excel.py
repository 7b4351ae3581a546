"""An Excel that HSCP starts for itself, apart from any that the user has open."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hscp_excel.sheets.live.bindings import windows_xlwings
from hscp_excel.sheets.live.patience import Patience, Patient


@contextlib.contextmanager
def own_excel(folder: Path) -> Iterator[Any]:
    """Its Application. Afterwards the workbooks in `folder` are closed, unsaved, and no others."""
    patience = Patience()
    app = Patient(patience.call(lambda: windows_xlwings().App(visible=False, add_book=False)).api, patience)

    def leave() -> None:
        for book in app.Workbooks:
            if folder.name in Path(book.FullName).parts:
                book.Close(False)
        # Windows may have opened a workbook of the user's in it. And xlwings' own way to quit would kill
        # every Excel that shows no workbook.
        if not app.Workbooks.Count:
            app.Quit()
        else:
            app.DisplayAlerts = app.UserControl = True

    try:
        app.Visible = True  # so that the user can read and close any dialog that holds it up
        yield app
    finally:
        patience.insist(leave, "close after the test")
