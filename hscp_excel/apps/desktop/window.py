"""What the window does when a button is pressed. Anything slow runs on a Worker."""

import time
import tkinter as tk
from collections.abc import Callable
from functools import partial
from pathlib import Path

from hscp_excel.apps.desktop import dialogs, doctor, system
from hscp_excel.apps.desktop.desk import Desk
from hscp_excel.apps.desktop.tk_root import open_root
from hscp_excel.apps.desktop.view import View
from hscp_excel.apps.desktop.worker import Task, Worker
from hscp_excel.errors import InputError, NoPlanError, refusal
from hscp_excel.features import BUTTONS
from hscp_excel.features.feature import BookFeature
from hscp_excel.features.receipts import RETURNED_FOLDER
from hscp_excel.folders import documents_folder
from hscp_excel.log import log_fault
from hscp_excel.outcome import Outcome
from hscp_excel.watch import Progress, Watch

_POLL_MILLISECONDS = 50
_WELCOME = (
    "1. Make a new workbook, or choose one.",
    "2. Import its areas from a needs table, and pick goods and vehicles from the Catalogue.",
    "3. Press Open, type the rest in Excel or LibreOffice, and save.",
    "4. Press Routes, then Check, then Solve.",
)
_WITH_FORMS = (
    "catalogue",
    "unread",
    *(name for name, f in BUTTONS.items() if not isinstance(f, BookFeature)),
)


class Window:
    def __init__(self, root: tk.Tk, book: Path | None = None) -> None:
        self.root, self.desk = root, Desk()
        self._worker = Worker()
        self.running: Watch | None = None
        self._result: Path | None = None
        self._actions: dict[str, Callable[[], None]] = {
            **{name: partial(self._open_form, name) for name in _WITH_FORMS},
            **{name: partial(self._run_job, f) for name, f in BUTTONS.items() if isinstance(f, BookFeature)},
            "upgrade": lambda: self._start("Upgrading", self.desk.upgrade),
            "trial": lambda: self._start("Testing Excel", _try_excel),
            "new": self._new,
            "choose": self._choose,
            "plan": self._choose_plan,
            "back": lambda: self._start("Going back", lambda _: self.desk.go_back()),
            "excel": lambda: self._start("Looking for Excel", lambda _: self.desk.use_excel()),
            "edit": lambda: self._open(self.desk.book),
            "stop": self._stop,
            "result": lambda: self._open(self._result),
            "folder": lambda: self._open(self._result and self._result.parent),
            "guide": self._open_guide,
            "doctor": lambda: self._start("Testing this computer", doctor.as_outcome),
        }
        self.view = View(root, lambda key: self._actions[key]())
        root.report_callback_exception = lambda _kind, error, _trace: self._show_error(error)
        root.protocol("WM_DELETE_WINDOW", self.close)
        root.bind("<Escape>", lambda _: self.view.buttons["stop"].invoke())
        self.view.report.show((line, "") for line in _WELCOME)
        self._refresh()
        if book:
            self._start("Opening", lambda _: self.desk.choose(book))

    def close(self) -> None:
        self.root.withdraw()
        self.root.update_idletasks()
        if self.running:
            self.root.after_cancel(self._next_poll)
        # A file is written whole or not at all, but Excel must not be left with half of a plan.
        self._worker.close(seconds=60 if self.desk.in_excel else 2)
        self.root.destroy()

    def _new(self) -> None:
        if answer := dialogs.ask_new_workbook(self.root, self._folder()):
            self._start("Making the workbook", lambda _: self.desk.create(*answer))

    def _choose(self) -> None:
        if path := dialogs.ask_workbook(self.root, self._folder()):
            self._start("Opening", lambda _: self.desk.choose(path))

    def _choose_plan(self) -> None:
        if path := dialogs.ask_workbook(self.root, self._folder(), "Choose a plan"):
            self._start("Opening", lambda _: self.desk.follow(path))

    def _run_job(self, feature: BookFeature) -> None:
        options: dict[str, object] = {}
        if feature.asks_for_files:
            returned = self._folder() / RETURNED_FOLDER
            folder = returned if returned.is_dir() else self._folder()
            if not (files := dialogs.ask_files(self.root, folder, feature.asks_for_files)):
                return
            options["files"] = files
        if feature.prompt:
            period = dialogs.ask_period(self.root, feature.label, feature.prompt.question)
            if period is None:
                return
            options[feature.prompt.option] = period or None
        self._start(feature.label, lambda watch: self.desk.run(feature.name, watch, **options))

    def _open_form(self, name: str) -> None:
        """The workbook is read, and later written, on the worker's thread. The form comes in between."""

        def ask() -> None:
            from hscp_excel.apps.forms import ask_revision

            assert self.desk.tables
            if revision := ask_revision(name, self.root, self.desk.tables, self._folder()):
                self._start("Writing", partial(self.desk.revise, name, revision))

        self._start("Reading the workbook", self.desk.read, then=ask)

    def _stop(self) -> None:
        if self.running:
            self.running.stop.set()
            self.view.show_progress("Stopping, and keeping the best so far…", None)
            self._refresh()

    def _open(self, path: Path | None) -> None:
        if path:
            system.open_path(path)

    def _open_guide(self) -> None:
        guide = system.guide_path()
        if not guide:
            raise refusal(
                "The field guide is not installed here.", "It is docs/field-guide.md in the source."
            )
        system.open_path(guide)

    def _folder(self) -> Path:
        return self.desk.book.parent if self.desk.book else documents_folder()

    def _start(self, title: str, task: Task, then: Callable[[], None] | None = None) -> None:
        self._then = then
        self._title, self._started = title, time.monotonic()
        self.desk.problems = None
        self.running = self._worker.start(task)
        self.view.report.show([])
        self.view.show_progress(f"{title}…", None)
        self._refresh()
        self._poll(self.running)

    def _poll(self, watch: Watch) -> None:
        for news in self._worker.news():
            if not isinstance(news, Progress):
                return self._finish(news)
            if not watch.stop.is_set():
                self.view.show_progress(f"{self._title}…", news.share_done)
                self.view.report.show([(news.message, "")])
        self._next_poll = self.root.after(_POLL_MILLISECONDS, self._poll, watch)
        return None

    def _finish(self, ending: Outcome | BaseException) -> None:
        self.running = None
        if isinstance(ending, BaseException):
            self.view.show_progress("", 0)
            self._result = self.desk.problems
            self._show_error(ending)
        else:
            was_job = any(feature.label == self._title for feature in BUTTONS.values())
            took = f"{self._title}: done in {max(1, time.monotonic() - self._started):.0f} s."
            if count := len(ending.warnings):
                took += f" See the {'warning' if count == 1 else f'{count} warnings'} below."
            self.view.show_progress(took if was_job else "", int(was_job))
            self._show_outcome(ending)
        self._refresh()
        if self._then and isinstance(ending, Outcome):
            self._then()

    def _show_outcome(self, outcome: Outcome) -> None:
        self._result = outcome.path or self.desk.results
        headline, *rest = outcome.message.splitlines() or [""]
        self.view.report.show(
            [
                (headline, "bad" if outcome.data.get("failed") is True else "headline"),
                *((line, "") for line in rest),
                *([(f"Saved: {outcome.path}", "")] if outcome.path else []),
                *((f"Warning: {warning}", "warning") for warning in outcome.warnings),
            ]
        )

    def _show_error(self, error: BaseException) -> None:
        if isinstance(error, InputError) and any(finding.place for finding in error.findings):
            count = sum(not finding.is_warning for finding in error.findings)
            headline = f"{count} problem{'s' * (count != 1)} to put right in the workbook:"
            lines = [(f"Warning: {f}", "warning") if f.is_warning else (str(f), "") for f in error.findings]
            if self.desk.problems:
                lines.append(('"Open the result" lists them with links to the cells.', ""))
            self.view.report.show([(headline, "bad"), *lines])
        else:
            is_foreseen = isinstance(error, InputError | NoPlanError)
            self.view.report.show([(str(error) if is_foreseen else log_fault(error), "bad")])

    def _refresh(self) -> None:
        self.view.show_workbook(*self.desk.describe())
        enabled = {"guide"}
        if self.running:
            enabled |= set() if self.running.stop.is_set() else {"stop"}
        else:
            enabled |= {"new", "choose", "excel", "doctor", "trial"}
            enabled |= {*BUTTONS, *_WITH_FORMS} if self.desk.book else set()
            enabled |= (
                {"edit", "upgrade", "plan", "back"} if self.desk.book and not self.desk.in_excel else set()
            )
            enabled |= {"result", "folder"} if self._result else set()
        self.view.enable_only(enabled)


def _try_excel(watch: Watch) -> Outcome:
    from hscp_excel.apps.desktop.excel_trial import as_outcome

    return as_outcome(watch)


def show_window(book: Path | None) -> None:
    try:
        root = open_root()
    except tk.TclError as error:
        raise refusal(f"The window cannot open: {error}.", "Use `hscp solve` instead.") from None
    Window(root, book)
    root.mainloop()
