"""The log file. Warnings and faults of ours go there, and the user gets one line."""

import datetime
import logging
import sys
from pathlib import Path

from hscp_excel import __version__
from hscp_excel.folders import log_folder

LOGGER = logging.getLogger("hscp_excel")
_LARGEST_LOG = 1_000_000


class _LogFile(logging.Handler):
    """Opens the file for each record. The window and a button may share it, and Windows cannot rename
    a file that either holds open, as RotatingFileHandler would."""

    took_last_record = False

    def emit(self, record: logging.LogRecord) -> None:
        path = log_path()
        now = datetime.datetime.fromtimestamp(record.created).astimezone().isoformat(timespec="seconds")
        heading = f"{now} {record.levelname} {record.name}: HSCP {__version__} on {sys.platform}, {sys.argv}"
        self.took_last_record = False
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.exists() and path.stat().st_size > _LARGEST_LOG:
                path.replace(path.with_suffix(".old.log"))
            with path.open("a", encoding="utf-8", errors="backslashreplace") as log:
                log.write(f"{heading}\n{self.format(record)}\n\n")
        except OSError:
            return  # a full disk must not end the work that is being logged
        self.took_last_record = True


_LOG_FILE = _LogFile(logging.WARNING)


def log_path() -> Path:
    return log_folder() / "hscp.log"


def start_log_file() -> None:
    """For our own programs. One that imports HSCP decides for itself where records go."""
    LOGGER.addHandler(_LOG_FILE)


def log_fault(error: BaseException) -> str:
    """Records the traceback and returns the line to show."""
    LOGGER.error("A fault of HSCP's own", exc_info=error)
    where = "Details are in" if _LOG_FILE.took_last_record else "The log could not be written at"
    return (
        f"HSCP stopped on a fault of its own ({type(error).__name__}). Your inputs are unchanged. "
        f"{where} {log_path()}"
    )
