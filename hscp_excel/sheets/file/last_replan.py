"""Partners may hold the re-plan that a new one is about to replace, so it is kept under another name."""

import contextlib
from pathlib import Path

from hscp_excel.errors import InputError
from hscp_excel.operation.log_storage import RECORD_SHEET
from hscp_excel.operation.reading_log import glance_at
from hscp_excel.sheets.file.atomic import is_open_elsewhere, write_atomically
from hscp_excel.sheets.file.files_beside import records_in
from hscp_excel.sheets.file.seal import is_replaceable


def keep_last_replan(path: Path) -> list[str]:
    """One copy for each first period. Returns what to tell the user."""
    if not is_replaceable(path, by_plan=True) or is_open_elsewhere(path):
        return []  # it is not there, or it will not be replaced
    # If no copy can be written, nor can the new plan be, and the file stays.
    with contextlib.suppress(InputError, KeyError, OSError):
        first = (glance_at(dict(records_in(path))[RECORD_SHEET])[0].latest.snapshot["past_periods"] or 0) + 1
        kept = write_atomically(
            path.with_name(f"{path.stem} from period {first}.xlsx"),
            lambda scratch: scratch.write_bytes(path.read_bytes()),
            lambda other: is_replaceable(other, by_plan=True),
        )
        return [f'The last re-plan is now in "{kept.name}".']
    return []
