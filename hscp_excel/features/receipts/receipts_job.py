"""Brings returned sheets into Actuals: in the open workbook, or else in a copy of the saved one."""

import contextlib
from collections.abc import Sequence
from pathlib import Path

from hscp_excel.errors import refusal
from hscp_excel.features.new.create import check_new_name
from hscp_excel.features.receipts import RETURNED_FOLDER
from hscp_excel.features.receipts.bringing_in import bring_in
from hscp_excel.features.receipts.new_workbook import default_name, save_copy
from hscp_excel.features.receipts.receipts_report import headline, report_sheet, warnings
from hscp_excel.features.receipts.returned_sheets import files_in
from hscp_excel.outcome import Outcome
from hscp_excel.reading.reader import read_tables
from hscp_excel.sheets.book import Book, OpenBook
from hscp_excel.sheets.editing.edits import CannotEdit
from hscp_excel.sheets.editing.table_edits import edits_for
from hscp_excel.sheets.file.saved_book import write_results
from hscp_excel.watch import Watch


def run(
    book: Book, watch: Watch, files: Sequence[Path] = (), new: Path | None = None, as_of: str | None = None
) -> Outcome:
    if new:
        check_new_name(new)
    watch.say("Reading the workbook")
    tables = read_tables(book.cells())
    watch.say("Reading the receipts")
    receipts = bring_in(tables, book.path, _returned(files, book.path), as_of)
    actuals, report = receipts.update.applied_to(tables["Actuals"]), report_sheet(receipts)
    lines, notes = headline(receipts), list[str]()
    watch.say("Writing Actuals")
    if isinstance(book, OpenBook):
        try:
            book.apply(edits_for(tables, [actuals]), tables.source)
        except CannotEdit as why:
            raise refusal(
                f"{why} Nothing was brought in.", "Put that right, and press Receipts again."
            ) from None
        path = book.publish([report], "receipts")
        lines.append("Look over Actuals, then press Re-plan.")
    else:
        path, notes = save_copy(new or default_name(book.path), book.path, tables, actuals)
        listed = write_results(path.with_name(f"{path.stem} report.xlsx"), [], [report], book.path)
        lines += [
            f'All that is to be followed up is in "{listed.name}".',
            f'"{path.name}" is your workbook from now on. Type any other news in it, and re-plan it.',
        ]
    return Outcome("\n".join(lines), path, (*warnings(receipts), *notes))


def _returned(given: Sequence[Path], book: Path) -> list[Path]:
    folders = given or [book.parent / RETURNED_FOLDER]
    if not given:
        with contextlib.suppress(OSError):
            folders[0].mkdir(exist_ok=True)
    if not (files := files_in(folders)):
        raise refusal(
            f'There are no files in "{folders[0]}".', "Put the receipts that partners send back there."
        )
    return files
