"""Changes a workbook in place, after putting the version before it in its history, and takes that back.

Each file is written whole or not at all, and in such an order that a power cut loses nothing.
"""

import contextlib
import re
from collections.abc import Iterable
from pathlib import Path

from hscp_excel.errors import InputError, refusal
from hscp_excel.operation.log_storage import RECORD_SHEET
from hscp_excel.operation.reading_log import glance_at
from hscp_excel.sheets.file import atomic
from hscp_excel.sheets.file.files_beside import files_beside, history_of, records_in
from hscp_excel.sheets.file.seal import is_replaceable


def replace_workbook(book: Path, content: bytes, step: str) -> Path:
    """Returns where the version before it is."""
    atomic.require_closed(book)
    step_number = 1 + max(map(_number, history_of(book).glob("[0-9]*")), default=0)
    kept = history_of(book) / f"{step_number:03} before {step}{book.suffix}"
    try:
        kept.parent.mkdir(exist_ok=True)
        atomic.replace_atomically(kept, book.read_bytes())
        atomic.replace_atomically(book.resolve(), content)
    except OSError as error:
        with contextlib.suppress(OSError):
            kept.unlink()
        what = f'"{book.name}" could not be changed ({error.strerror or error}).'
        fix = "Close it, and check that you may write to its folder and that there is room."
        raise atomic.NotInPlace(what, fix) from None
    return kept


def put_away(files: Iterable[Path], kept: Path) -> None:
    """Moves results into the history, beside that version of their workbook. One that is open stays."""
    for file in files:
        with contextlib.suppress(OSError):
            if not atomic.is_open_elsewhere(file):
                file.replace(kept.with_name(f"{kept.name.partition(' ')[0]} had {file.name}"))


def go_back(book: Path) -> str:
    """Returns what to tell the user. What is undone stays in the history."""
    before = [file for file in history_of(book).glob("* before *") if re.match(r"\d+ before ", file.name)]
    if not before:
        raise refusal(f'There is no earlier version of "{book.name}" in "{history_of(book).name}".')
    number, _, step = (last := max(before, key=_number)).stem.split(" ", 2)
    results = list(history_of(book).glob(f"{number} had *"))
    kept = replace_workbook(book, last.read_bytes(), "going back")
    undone = kept.replace(kept.with_name(f"{kept.name.partition(' ')[0]} undone {step}{book.suffix}"))
    if results or step in ("plan", "replan"):
        put_away(files_beside(book, plans_only=True), undone)
    for file in results:
        file.replace(book.with_name(file.name.split(" ", 2)[2]))
    last.unlink()
    return (
        f'"{book.name}" is now as it was before the last step ({step}).\n'
        f'The version that it replaces, with anything typed since, is "{undone.name}" in '
        f'"{undone.parent.name}".'
    )


def keep_last_replan(path: Path) -> list[str]:
    """Partners may hold the re-plan that is about to be replaced. Returns what to tell the user."""
    # If no copy can be written, nor can the new plan be, and the file stays.
    with contextlib.suppress(InputError, KeyError, OSError):
        if is_replaceable(path, by_plan=True) and not atomic.is_open_elsewhere(path):
            log, _ = glance_at(dict(records_in(path))[RECORD_SHEET])
            first = (log.latest.snapshot["past_periods"] or 0) + 1
            kept = atomic.write_atomically(
                path.with_name(f"{path.stem} from period {first}.xlsx"),
                lambda scratch: scratch.write_bytes(path.read_bytes()),
                lambda other: is_replaceable(other, by_plan=True),
            )
            return [f'The last re-plan is now in "{kept.name}".']
    return []


def _number(file: Path) -> int:
    return int(re.findall(r"\d+", file.name)[0])
