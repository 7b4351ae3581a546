"""The workbook that the window is working on. Knows nothing of Tk."""

import contextlib
import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hscp_excel.errors import naming, refusal
from hscp_excel.features import BUTTONS, receipts, run_job, upgrade
from hscp_excel.features.feature import BookFeature
from hscp_excel.outcome import Outcome
from hscp_excel.sheets.file.atomic import NotInPlace, is_open_elsewhere, require_closed
from hscp_excel.watch import Watch

# The rest is imported where it is used, on the worker's thread, so that the window opens at once.
if TYPE_CHECKING:
    from hscp_excel.features.new.revision import Revision
    from hscp_excel.reading.records.tables import Tables
    from hscp_excel.sheets.live.live_book import LiveBook


@dataclass
class Desk:
    book: Path | None = None
    in_excel: bool = False
    chosen_plan: Path | None = None  # in place of the latest, until the workbook has taken it in
    results: Path | None = None  # the file of the plan last made
    problems: Path | None = None  # the Problems workbook, if the last job failed and wrote one
    tables: "Tables | None" = None  # as last read for a form

    def describe(self) -> tuple[str, str]:
        """A name and a line of detail."""
        if not self.book:
            return "No workbook chosen", ""
        if self.in_excel:
            return self.book.name, "Open in Excel. Results go into it."
        if self.chosen_plan:
            return self.book.name, f"Plan: {self.chosen_plan.name}"
        return self.book.name, f"In {self.book.parent}"

    def choose(self, path: Path) -> Outcome:
        if not os.path.exists(path):  # noqa: PTH110 (never raises)
            raise refusal(f'"{path}" was not found.')
        self._take(path)
        return Outcome("Press Check to look for problems, or Solve to make the plan.")

    def follow(self, plan: Path) -> Outcome:
        from hscp_excel.sheets.file.plan_beside import cells_with_plan

        cells_with_plan(plan)
        self.chosen_plan = plan.absolute()
        return Outcome(f'Re-plan, Export and the questions now start from the plan in "{plan.name}".')

    def create(self, path: Path, example: str | None) -> Outcome:
        from hscp_excel.features.new.create import create_workbook

        self._take(create_workbook(path, example))
        next_step = (
            "Press Solve to try it" if example else "Press Import to bring in its areas, or Open to type them"
        )
        return Outcome(f"The workbook is ready.\n{next_step}.", self.book)

    def use_excel(self) -> Outcome:
        from hscp_excel.sheets.live.connect import active_book

        self._take(active_book().path, in_excel=True)
        return Outcome("Connected to Excel.\nFinish typing in any cell, then press Check or Solve.")

    def run(self, job: str, watch: Watch, **options: Any) -> Outcome:
        assert self.book, "the window offers no job until there is a workbook"
        if self.in_excel:
            book = _in_excel(self.book, watch)
            return _with_notes(run_job(job, book, watch, **options), book)
        return self._run_on_file(job, self.book, watch, options)

    def read(self, watch: Watch) -> Outcome:
        """For a form to work from."""
        from hscp_excel.features.new.revised import tables_of, tables_to_revise

        assert self.book
        if self.in_excel:
            self.tables = tables_of(_in_excel(self.book, watch).cells())
        else:
            require_closed(self.book)
            self.tables = tables_to_revise(self.book)
        return Outcome("")

    def revise(self, name: str, revision: "Revision", watch: Watch) -> Outcome:
        from hscp_excel.reading.files import read_cells

        assert self.book
        if self.in_excel:
            book = _in_excel(self.book, watch)
            return _with_notes(revision.typed_into(book), book)
        if read_cells(self.book) != revision.tables.source:
            raise refusal(
                f'"{self.book.name}" was saved again meanwhile, so nothing was added.', "Try again."
            )
        return self._change(lambda old, new: revision.saved_as(new, old, name))

    def upgrade(self, watch: Watch) -> Outcome:
        return self._change(lambda old, new: upgrade.FEATURE.run(watch, book=old, output=new))

    def go_back(self) -> Outcome:
        from hscp_excel.sheets.file.history import go_back

        assert self.book
        self._take(self.book)
        return Outcome(go_back(self.book))

    def _change(self, write: Callable[[Path, Path | None], Outcome]) -> Outcome:
        """In place. Where the file's kind does not allow that, the work goes on in a copy."""
        from hscp_excel.sheets.file.files_beside import next_version

        old = self.book
        assert old
        require_closed(old)
        with contextlib.suppress(NotInPlace):
            return write(old, None)
        outcome = write(old, next_version(old))
        assert outcome.path
        self._take(outcome.path)
        headline, _, rest = outcome.message.partition("\n")
        switch = (
            f'"{outcome.path.name}" is now your workbook: press Open to go on in it, not in "{old.name}".'
        )
        return replace(outcome, message="\n".join(filter(None, (headline, switch, rest))))

    def _take(self, path: Path, in_excel: bool = False) -> None:
        self.book, self.in_excel, self.chosen_plan, self.results = path.absolute(), in_excel, None, None

    def _run_on_file(self, job: str, path: Path, watch: Watch, options: dict[str, Any]) -> Outcome:
        from hscp_excel.sheets.file.saved_book import SavedBook

        feature, can_hold_log = BUTTONS[job], path.suffix.lower() in (".xlsx", ".xlsm") and path.is_file()
        book, self.problems = SavedBook(path, in_place=can_hold_log), None
        used = book.follow_plan(self.chosen_plan) if feature.follows_plan else ""
        try:
            with naming(used):
                outcome = run_job(job, book, watch, **options).with_line(used)
        finally:
            self.problems = book.problems_path
        if isinstance(feature, BookFeature) and feature.changes_book:
            self.chosen_plan = None
        if feature.makes_plan:
            self.results = outcome.path
        elif job == receipts.FEATURE.name and outcome.path and not can_hold_log:
            self._take(outcome.path)
        if is_open_elsewhere(path):
            book.notes.append(f'"{path.name}" is open, and only what has been saved in it was read.')
        return replace(outcome, warnings=(*book.notes, *outcome.warnings))


def _in_excel(path: Path, watch: Watch) -> "LiveBook":
    from hscp_excel.sheets.live.connect import active_book

    book = active_book(watch)
    if book.path.absolute() != path:
        fix = f'Switch back to "{path.name}", or press "Use the one open in Excel" again.'
        raise refusal(f'Excel now shows "{book.path.name}".', fix)
    return book


def _with_notes(outcome: Outcome, book: "LiveBook") -> Outcome:
    return replace(outcome, warnings=(*book.notes, *outcome.warnings))
