"""What a command shows while it works and when it ends, and what Ctrl-C does."""

import contextlib
import json
import logging
import math
import shutil
import signal
import sys
import threading
import time
from collections.abc import Iterator

from hscp_excel.log import LOGGER
from hscp_excel.outcome import Outcome
from hscp_excel.watch import Progress, Watch


def show(outcome: Outcome, as_json: bool = False) -> None:
    for warning in outcome.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    lines = [outcome.message, f"Saved: {outcome.path}" if outcome.path else ""]
    print("\n".join(filter(None, lines)), file=sys.stderr if as_json else sys.stdout)
    if as_json:
        print(json.dumps(outcome.data, allow_nan=False))


@contextlib.contextmanager
def watching(verbose: bool = False) -> Iterator[Watch]:
    """Progress on standard error. The first Ctrl-C keeps the best result so far; a second one aborts."""
    line = _ProgressLine()
    watch = Watch(line.show)

    def stop(*_: object) -> None:
        if watch.stop.is_set():
            raise KeyboardInterrupt
        watch.stop.set()

    on_main_thread = threading.current_thread() is threading.main_thread()
    before = signal.signal(signal.SIGINT, stop) if on_main_thread else None
    try:
        with _tracing(line) if verbose else contextlib.nullcontext():
            yield watch
    finally:
        line.clear()
        if before is not None:
            signal.signal(signal.SIGINT, before)


class _ProgressLine:
    """One line that redraws itself on a terminal, and at most a line a second in a log."""

    def __init__(self) -> None:
        self.on_terminal = sys.stderr.isatty()
        self.shown = ""
        self.shown_at = -math.inf
        self._drawing = threading.RLock()  # log records come from the solver's threads too

    def show(self, progress: Progress) -> None:
        text = progress.message
        with self._drawing:
            if self.on_terminal:
                if progress.share_done is not None:
                    text = f"[{'#' * round(20 * min(progress.share_done, 1)):-<20}] {text}"
                text = text[: shutil.get_terminal_size().columns - 1]
                _write(f"\r{text:<{len(self.shown)}}")
            elif text != self.shown and time.monotonic() - self.shown_at >= 1:
                _write(f"{text}\n")
            else:
                return
            self.shown, self.shown_at = text, time.monotonic()

    def print_above(self, text: str) -> None:
        with self._drawing:
            self.clear()
            _write(f"{text}\n{self.shown if self.on_terminal else ''}")

    def clear(self) -> None:
        if self.on_terminal and self.shown:
            _write(f"\r{'':<{len(self.shown)}}\r")


def _write(text: str) -> None:
    print(text, end="", file=sys.stderr, flush=True)


class _Trace(logging.Handler):
    def __init__(self, line: _ProgressLine) -> None:
        super().__init__()
        self.line, self.started = line, time.time()

    def emit(self, record: logging.LogRecord) -> None:
        level = f"{record.levelname}: " if record.levelno >= logging.WARNING else ""
        with contextlib.suppress(OSError):  # whoever was reading has gone, but the plan is still wanted
            self.line.print_above(f"{record.created - self.started:7.2f} s  {level}{self.format(record)}")


@contextlib.contextmanager
def _tracing(line: _ProgressLine) -> Iterator[None]:
    trace, level_before = _Trace(line), LOGGER.level
    LOGGER.addHandler(trace)
    LOGGER.setLevel(logging.DEBUG)
    try:
        yield
    finally:
        LOGGER.setLevel(level_before)
        LOGGER.removeHandler(trace)
