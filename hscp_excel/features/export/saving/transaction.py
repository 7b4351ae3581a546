"""Changes to a folder that happen together or not at all."""

import contextlib
import os
import re
import secrets
from collections.abc import Callable, Iterator
from pathlib import Path

_SCRATCH = re.compile(r"\.hscp-export-[0-9a-f]{16}\.tmp")


class Changes:
    """Nothing is deleted or overwritten until every step has worked: files only change their names."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self._undo: list[Callable[[], object]] = []

    def _scratch(self) -> Path:
        return self._root / f".hscp-export-{secrets.token_hex(8)}.tmp"

    def make_folder(self, path: Path) -> None:
        if not path.is_dir():
            self.make_folder(path.parent)
            path.mkdir()
            self._undo.append(path.rmdir)

    def prepare(self, content: bytes) -> Path:
        """A scratch file to `move` into place later."""
        path = self._scratch()
        self._undo.append(path.unlink)
        with path.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        return path

    def move(self, source: Path, target: Path) -> None:
        if os.path.lexists(target):
            raise FileExistsError(17, "Something else has that name", str(target))
        self.make_folder(target.parent)
        self._undo.append(lambda: os.path.lexists(source) or target.rename(source))
        source.rename(target)

    def discard(self, path: Path) -> None:
        self.move(path, self._scratch())

    def undo(self) -> None:
        for step in reversed(self._undo):
            with contextlib.suppress(OSError):
                step()

    def finish(self) -> None:
        """Deletes what was discarded, by this export or by one that a power cut ended."""
        for path in list(self._root.iterdir()):
            if _SCRATCH.fullmatch(path.name):
                with contextlib.suppress(OSError):
                    path.unlink()


@contextlib.contextmanager
def changing(root: Path) -> Iterator[Changes]:
    changes = Changes(root)
    try:
        changes.make_folder(root)
        yield changes
    except BaseException:
        changes.undo()
        raise
    changes.finish()
