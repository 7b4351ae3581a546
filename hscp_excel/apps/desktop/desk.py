"""The workbook that the window is working on, and the plan last made from it. Knows nothing of Tk."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hscp_excel.errors import naming, refusal
from hscp_excel.features import BUTTONS, run_job, upgrade
from hscp_excel.features.feature import BookFeature
from hscp_excel.outcome import Outcome
from hscp_excel.sheets.file.atomic import is_open_elsewhere
from hscp_excel.watch import Watch

# The rest is imported where it is used, on the worker's thread, so that the window opens at once.
if TYPE_CHECKING:
    from hscp_excel.apps.desktop.plan_file import LastPlan
    from hscp_excel.features.new.revision import Revision
    from hscp_excel.reading.tables import Tables
    from hscp_excel.sheets.live.live_book import LiveBook


@dataclass
class Desk:
    book: Path | None = None
    in_excel: bool = False
    last_plan: "LastPlan | None" = None
    problems: Path | None = None  # the Problems workbook, if the last job failed and wrote one
    tables: "Tables | None" = None  # as last read for a form

    def describe(self) -> tuple[str, str]:
        """A name and a line of detail."""
        if not self.book:
            return "No workbook chosen", ""
        if self.in_excel:
            return self.book.name, "Open in Excel. Results go into it."
        if self.last_plan:
            return self.book.name, f"Plan: {self.last_plan.path.name}"
        return self.book.name, f"In {self.book.parent}"

    def choose(self, path: Path) -> Outcome:
        if not os.path.exists(path):  # noqa: PTH110 (never raises)
            raise refusal(f'"{path}" was not found.')
        self._take(path)
        return Outcome("Press Check to look for problems, or Solve to make the plan.")

    def follow(self, plan: Path) -> Outcome:
        from hscp_excel.apps.desktop.plan_file import LastPlan
        from hscp_excel.sheets.file.plan_beside import cells_with_plan

        self.last_plan = LastPlan(plan.absolute(), cells_with_plan(plan))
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
        outcome, feature = self._run_on_file(job, self.book, watch, options), BUTTONS[job]
        if isinstance(feature, BookFeature) and feature.makes_workbook and outcome.path:
            self._take(outcome.path)
        return outcome

    def read(self, watch: Watch) -> Outcome:
        """For a form to work from."""
        from hscp_excel.features.new.revised import tables_of, tables_to_revise

        assert self.book
        if self.in_excel:
            self.tables = tables_of(_in_excel(self.book, watch).cells())
        else:
            self._require_closed(self.book)
            self.tables = tables_to_revise(self.book)
        return Outcome("")

    def revise(self, revision: "Revision", watch: Watch) -> Outcome:
        from hscp_excel.reading.files import read_cells

        assert self.book
        if self.in_excel:
            book = _in_excel(self.book, watch)
            return _with_notes(revision.typed_into(book), book)
        if read_cells(self.book) != revision.tables.source:
            raise refusal(
                f'"{self.book.name}" was saved again meanwhile, so nothing was added.', "Try again."
            )
        return self._go_on_in_copy(lambda old, new: revision.saved_as(new, old))

    def upgrade(self, watch: Watch) -> Outcome:
        return self._go_on_in_copy(lambda old, new: upgrade.FEATURE.run(watch, book=old, output=new))

    def _go_on_in_copy(self, write: Callable[[Path, Path], Outcome]) -> Outcome:
        from hscp_excel.features.new.revision import bring_plan_along, next_version

        old = self.book
        assert old
        self._require_closed(old)
        outcome = write(old, next_version(old))
        assert outcome.path
        bring_plan_along(old, outcome.path)
        self._take(outcome.path)
        headline, _, rest = outcome.message.partition("\n")
        switch = (
            f'"{outcome.path.name}" is now your workbook: press Open to go on in it, not in "{old.name}".'
        )
        return replace(outcome, message="\n".join(filter(None, (headline, switch, rest))))

    @staticmethod
    def _require_closed(book: Path) -> None:
        """Whatever was typed there next would be missing from the copy that takes its place."""
        if is_open_elsewhere(book):
            fix = (
                'Save and close it, then try again. Or press "Use the one open in Excel". '
                "If it is closed already, open it and close it again."
            )
            raise refusal(f'"{book.name}" is open, and the work will go on in a copy of it.', fix)

    def _take(self, path: Path, in_excel: bool = False) -> None:
        self.book, self.in_excel, self.last_plan = path.absolute(), in_excel, None

    def _run_on_file(self, job: str, path: Path, watch: Watch, options: dict[str, Any]) -> Outcome:
        from hscp_excel.apps.desktop.plan_file import LastPlan
        from hscp_excel.sheets.file.saved_book import SavedBook

        book, last, notes = SavedBook(path), self.last_plan, []
        used, self.problems = "", None
        if BUTTONS[job].follows_plan:
            book = last.book_to_read(book) if last else book
            used = book.follow_plan(last.path if last else None)
        elif last and last.has_new_inputs():
            notes.append(f'Your changes in "{last.path.name}" were not read. Choose that file to use them.')
        try:
            with naming(used):
                outcome = run_job(job, book, watch, **options).with_line(used)
        finally:
            self.problems = book.problems_path
        if BUTTONS[job].makes_plan and outcome.path:
            self.book, self.last_plan = book.path, LastPlan(outcome.path, book.cells())
        if self.book != path:
            notes.append(f'Your changes were in "{book.path.name}", so that is now the chosen workbook.')
        notes += book.notes
        if is_open_elsewhere(book.path):
            notes.append(f'"{book.path.name}" is open, and only what has been saved in it was read.')
        return replace(outcome, warnings=(*notes, *outcome.warnings))


def _in_excel(path: Path, watch: Watch) -> "LiveBook":
    from hscp_excel.sheets.live.connect import active_book

    book = active_book(watch)
    if book.path.absolute() != path:
        fix = f'Switch back to "{path.name}", or press "Use the one open in Excel" again.'
        raise refusal(f'Excel now shows "{book.path.name}".', fix)
    return book


def _with_notes(outcome: Outcome, book: "LiveBook") -> Outcome:
    return replace(outcome, warnings=(*book.notes, *outcome.warnings))
