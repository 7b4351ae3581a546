"""The log file. Warnings and faults of ours go there, and the user gets one line."""

import datetime
import logging
import re
import sys
from pathlib import Path

from hscp_excel import __version__
from hscp_excel.folders import log_folder

LOGGER = logging.getLogger("hscp_excel")
_LARGEST_LOG = 1_000_000
_LONGEST_CAUSE = 200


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


def cause_of(error: BaseException) -> str:
    """A few words for a message. Of pywin32's errors, the part that Excel wrote."""
    details = getattr(error, "excepinfo", None)
    said = (
        (details and details[2])
        or getattr(error, "strerror", None)
        or str(error).strip()
        or type(error).__name__
    )
    return str(said).strip().splitlines()[-1][:_LONGEST_CAUSE].rstrip(".")


def last_record() -> str:
    """When the log was last written to, about what, and the error if there was one. Empty if it never was."""
    try:
        text = log_path().read_text("utf-8", errors="replace")
    except OSError:
        return ""
    *before, body = re.split(r"^(\d{4}-\d\d-\d\dT\S+) [A-Z]+ hscp_excel.*\n", text, flags=re.MULTILINE)
    lines = body.strip().splitlines()
    if not before or not lines:
        return ""
    return (
        f"{before[-1]}: {': '.join(line[:_LONGEST_CAUSE] for line in dict.fromkeys((lines[0], lines[-1])))}"
    )


def log_fault(error: BaseException) -> str:
    """Records the traceback and returns the line to show."""
    LOGGER.error("A fault of HSCP's own", exc_info=error)
    where = "Details are in" if _LOG_FILE.took_last_record else "The log could not be written at"
    return (
        f"HSCP stopped on a fault of its own ({type(error).__name__}). Your inputs are unchanged. "
        f"{where} {log_path()}"
    )
