"""What the commands share: common arguments, progress, Ctrl-C, and showing an outcome."""

import argparse
import contextlib
import json
import math
import shutil
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from hscp_excel.features import Outcome, run_job
from hscp_excel.watch import Progress, Watch


def number(low: float, high: float = math.inf, kind: type = float) -> Callable[[str], Any]:
    """An argparse type for a finite number in a range."""

    def parse(text: str) -> Any:
        with contextlib.suppress(ValueError):
            value = kind(text)
            if low <= value <= high and math.isfinite(value):
                return value
        allowed = f"of {low:g} or more" if high == math.inf else f"from {low:g} to {high:g}"
        raise argparse.ArgumentTypeError(f"{text!r} is not a {'whole ' * (kind is int)}number {allowed}")

    return parse


def add_book(parser: argparse.ArgumentParser, label: str) -> None:
    """The arguments of every job that reads a workbook and writes result sheets."""
    parser.add_argument("book", type=Path, metavar="BOOK", help="the workbook; it is never changed")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT.xlsx", help=f'default: "BOOK {label}.xlsx" beside BOOK'
    )
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")


def add_time_limit(
    parser: argparse.ArgumentParser, meaning: str = "in place of the Time limit setting"
) -> None:
    parser.add_argument("--time-limit", type=number(0), metavar="S", help=f"seconds, {meaning}")


def run_on_book(job: str, args: argparse.Namespace, **options: Any) -> int:
    from hscp_excel.sheets.saved_book import SavedBook

    book = SavedBook(args.book, args.output)
    with watching() as watch:
        outcome = run_job(job, book, watch, **options)
    show(replace(outcome, warnings=(*outcome.warnings, *book.notes)), as_json=args.json)
    return 0


def show(outcome: Outcome, as_json: bool = False) -> None:
    for warning in outcome.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    lines = [outcome.message, *([f"Saved: {outcome.path}"] if outcome.path else [])]
    print("\n".join(lines), file=sys.stderr if as_json else sys.stdout)
    if as_json:
        print(json.dumps(outcome.data, allow_nan=False))


@contextlib.contextmanager
def watching() -> Iterator[Watch]:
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

    def show(self, progress: Progress) -> None:
        text = progress.message
        if self.on_terminal:
            if progress.share_done is not None:
                text = f"[{'#' * round(20 * min(progress.share_done, 1)):-<20}] {text}"
            text = text[: shutil.get_terminal_size().columns - 1]
            print(f"\r{text:<{len(self.shown)}}", end="", file=sys.stderr, flush=True)
        elif text != self.shown and time.monotonic() - self.shown_at >= 1:
            print(text, file=sys.stderr, flush=True)
        else:
            return
        self.shown, self.shown_at = text, time.monotonic()

    def clear(self) -> None:
        if self.on_terminal and self.shown:
            print(f"\r{'':<{len(self.shown)}}\r", end="", file=sys.stderr, flush=True)
