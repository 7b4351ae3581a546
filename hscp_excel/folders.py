"""The user's own folders, wherever this system keeps them."""

import contextlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path

import platformdirs


def documents_folder() -> Path:
    """Documents, even if OneDrive has moved it. Never the working folder, which may be the program's own."""
    documents = _found(platformdirs.user_documents_path)
    return documents if documents and documents.is_dir() else home_folder()


def home_folder() -> Path:
    return _found(Path.home) or temporary_folder()


def temporary_folder() -> Path:
    """Python finds it by writing there, which fails on a full disk. Whoever writes next can report that."""
    return _found(lambda: Path(tempfile.gettempdir())) or Path(os.environ.get("TEMP", "/tmp"))


def log_folder() -> Path:
    found = _found(lambda: platformdirs.user_log_path("HSCP", appauthor=False, opinion=False))
    return found or temporary_folder() / "HSCP"


def _found(look_up: Callable[[], Path]) -> Path | None:
    """A service account may have no home, and that must not cost a plan or hide a fault."""
    with contextlib.suppress(OSError, RuntimeError, ValueError, KeyError):
        if (folder := look_up()).is_absolute():
            return folder
    return None
