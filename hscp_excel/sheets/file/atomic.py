"""Writing a file so that it is whole or not there, and so that a file open in Excel costs nothing."""

import contextlib
import errno
import itertools
import os
import secrets
import shutil
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from hscp_excel.errors import InputError, refusal

_STALE_SECONDS = 3600


class NotInPlace(InputError):
    """The workbook cannot be changed where it is, and is as it was."""

    def __init__(self, what: str, fix: str) -> None:
        super().__init__(refusal(what, fix).findings)


def require_closed(book: Path) -> None:
    """Saving it there would undo the change."""
    if is_open_elsewhere(book):
        fix = (
            'Save and close it, then try again. Or press "Use the one open in Excel". '
            "If it is closed already, open it and close it again."
        )
        raise NotInPlace(f'"{book.name}" is open, so it cannot be changed.', fix)


def is_open_elsewhere(path: Path) -> bool:
    """Excel and LibreOffice leave a lock file beside a workbook while it is open."""
    locks = (f"~${path.name}", f".~lock.{path.name}#")
    return any(os.path.lexists(path.with_name(lock)) for lock in locks) and path.exists()


def same_file(one: Path, other: Path) -> bool:
    """True also through a link, and for names that differ only in case, as they would be on Windows."""
    try:
        if one.samefile(other):
            return True
    except OSError:
        pass
    return os.path.realpath(one).casefold() == os.path.realpath(other).casefold()


def names_for(path: Path) -> Iterator[Path]:
    """ "plan.xlsx", then "plan (2).xlsx" and so on."""
    yield path
    for number in itertools.count(2):
        yield path.with_name(f"{path.stem} ({number}){path.suffix}")


def write_atomically(
    path: Path, write: Callable[[Path], object], may_replace: Callable[[Path], bool] = lambda path: True
) -> Path:
    """Calls `write` on a scratch file beside `path`, then moves it into place. Returns where it went.

    That is the next free name if `path` is open, read-only, or a file that `may_replace` wants kept.
    Raises OSError if the folder cannot be written to.
    """
    with _written(path.parent, write) as scratch:
        return next(name for name in names_for(path) if _moved(scratch, name, may_replace))


def replace_atomically(path: Path, content: bytes) -> None:
    """Under this very name. Raises OSError."""
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, "it is read-only")
    with _written(path.parent, lambda scratch: scratch.write_bytes(content)) as scratch:
        scratch.replace(path)


@contextlib.contextmanager
def _written(folder: Path, write: Callable[[Path], object]) -> Iterator[Path]:
    clear_stale(folder, f".hscp-{'[0-9a-f]' * 8}.tmp")
    scratch = _new_scratch(folder)
    try:
        write(scratch)
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())  # the stick may be pulled out, or the power fail
        yield scratch
    finally:
        scratch.unlink(missing_ok=True)


def check_writable(folder: Path) -> None:
    """Raises OSError. Only trying tells: on Windows, asking ignores the folder's permissions."""
    _new_scratch(folder).unlink()


def _new_scratch(folder: Path) -> Path:
    scratch = folder / f".hscp-{secrets.token_hex(4)}.tmp"
    scratch.touch(exist_ok=False)
    return scratch


def clear_stale(folder: Path, pattern: str) -> None:
    """Scratch files and folders that a power cut left behind. A recent one may be another run's."""
    for scratch in folder.glob(pattern):
        with contextlib.suppress(OSError):
            if time.time() - scratch.stat().st_mtime > _STALE_SECONDS:
                (shutil.rmtree if scratch.is_dir() else os.unlink)(scratch)


def _moved(scratch: Path, path: Path, may_replace: Callable[[Path], bool]) -> bool:
    if not os.path.lexists(path):
        scratch.replace(path)
        return True
    if not path.is_file() or is_open_elsewhere(path) or not os.access(path, os.W_OK) or not may_replace(path):
        return False
    try:
        scratch.replace(path)
    except PermissionError:
        return False
    return True
