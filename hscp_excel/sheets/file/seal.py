"""Tells a workbook that is exactly as we wrote it, and so safe to replace, from one that holds a user's work.

The seal is a digest of the contents, kept in the zip file's comment. Saving the workbook again breaks it.
"""

import hashlib
import zipfile
from pathlib import Path


def seal(path: Path, holds_plan: bool) -> None:
    with zipfile.ZipFile(path, "a") as package:
        package.comment = _comment(package, holds_plan)


def is_replaceable(path: Path, by_plan: bool) -> bool:
    """An untouched plan gives way only to another plan."""
    try:
        if path.stat().st_size == 0:
            return True
        with zipfile.ZipFile(path) as package:
            return package.comment in (_comment(package, False), _comment(package, by_plan))
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return False


def _comment(package: zipfile.ZipFile, holds_plan: bool) -> bytes:
    contents = repr([(part.filename, part.CRC) for part in package.infolist()])
    digest = hashlib.sha256(contents.encode()).hexdigest()[:16]
    return f"HSCP {'plan' if holds_plan else 'report'} {digest}".encode()
