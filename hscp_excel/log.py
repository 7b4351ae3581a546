"""Faults of ours go to a log, and the user gets one line."""

import datetime
import os
import sys
import tempfile
import traceback
from pathlib import Path

from hscp_excel import __version__

_LARGEST_LOG = 1_000_000


def log_path() -> Path:
    base = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_STATE_HOME")
    if not base and (home := os.environ.get("HOME")):
        base = f"{home}/.local/state"
    return Path(base or tempfile.gettempdir()) / "HSCP" / "hscp.log"


def log_fault(error: BaseException) -> str:
    """Records the traceback and returns the line to show."""
    path = log_path()
    now = datetime.datetime.now().astimezone().isoformat(timespec="seconds")
    trace = "".join(traceback.format_exception(error))
    entry = f"{now} HSCP {__version__} on {sys.platform}, {sys.argv}\n{trace}\n"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _LARGEST_LOG:
            path.replace(path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8", errors="backslashreplace") as log:
            log.write(entry)
        where = f"Details are in {path}"
    except OSError:
        where = f"The log could not be written at {path}"
    return f"HSCP stopped on a fault of its own ({type(error).__name__}). Your inputs are unchanged. {where}"
