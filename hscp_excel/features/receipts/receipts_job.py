"""Puts what returned sheets say into the log: the workbook's own, or else that of a copy of it."""

import contextlib
from collections.abc import Sequence
from pathlib import Path

from hscp_excel.errors import refusal
from hscp_excel.features.new.create import check_new_name
from hscp_excel.features.new.revised import tables_to_revise, write_revised
from hscp_excel.features.receipts import RETURNED_FOLDER
from hscp_excel.features.receipts.bringing_in import bring_in
from hscp_excel.features.receipts.receipts_report import headline, report_sheets, warnings
from hscp_excel.features.receipts.returned_sheets import files_in
from hscp_excel.outcome import Outcome
from hscp_excel.reading.reader import read_tables
from hscp_excel.sheets.book import Book
from hscp_excel.sheets.file.files_beside import next_copy_with_receipts
from hscp_excel.sheets.file.plan_beside import as_the_latest
from hscp_excel.sheets.file.saved_book import SavedBook, write_results
from hscp_excel.sheets.results.plan_record import record_sheet
from hscp_excel.watch import Watch


def run(
    book: Book, watch: Watch, files: Sequence[Path] = (), new: Path | None = None, as_of: str | None = None
) -> Outcome:
    makes_copy = isinstance(book, SavedBook) and not book.in_place
    if new and not makes_copy:
        raise refusal("-o names a copy, but --in-place changes the workbook itself.", "Give only one.")
    if new:
        check_new_name(new)
    watch.say("Reading the workbook")
    tables = read_tables(book.cells())
    watch.say("Reading the receipts")
    receipts = bring_in(tables, book.path, _returned(files, book.path), as_of)
    log = as_the_latest(receipts.log, book.path)
    report, lines = report_sheets(receipts), headline(receipts)
    watch.say("Recording them")
    if not makes_copy:
        path = book.publish([*report, record_sheet(log)], "receipts")
        lines.append("Look over the report, then press Re-plan.")
        return Outcome("\n".join(lines), path, tuple(warnings(receipts)))
    new = new or next_copy_with_receipts(book.path)
    path, notes = write_revised(new, book.path, tables_to_revise(book.path), log=log)
    try:
        listed = write_results(path.with_name(f"{path.stem} report.xlsx"), [], report, book.path)
    except OSError as error:
        path.unlink()  # or its warnings would count as told
        what = f"The report could not be written ({error.strerror}), so nothing was recorded."
        raise refusal(what, "Free some space.") from None
    lines.append(f'All that is to be followed up is in "{listed.name}".')
    lines.append(f'"{path.name}" is your workbook from now on. Type any other news in it, and re-plan it.')
    return Outcome("\n".join(lines), path, (*warnings(receipts), *notes))


def _returned(given: Sequence[Path], book: Path) -> list[Path]:
    folders = given or [book.parent / RETURNED_FOLDER]
    if not given:
        with contextlib.suppress(OSError):
            folders[0].mkdir(exist_ok=True)
    if not (files := files_in(folders)):
        raise refusal(f'There are no files in "{folders[0]}".', "Put the returned receipts there.")
    return files
