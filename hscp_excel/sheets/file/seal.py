"""Tells a workbook that is exactly as we wrote it, and so safe to replace, from one that holds a user's work.

The seal is a digest of the contents, kept in the zip file's comment. Saving the workbook again breaks it.
A result that could not go where it was wanted is sealed with its workbook's path too, as its `origin`.
"""

import hashlib
import io
import zipfile
from pathlib import Path


def sealed(content: bytes, holds_plan: bool, origin: str) -> bytes:
    file = io.BytesIO(content)
    with zipfile.ZipFile(file, "a") as package:
        package.comment = _comment(package, holds_plan, origin)
    return file.getvalue()


def is_replaceable(path: Path, by_plan: bool, origin: str = "") -> bool:
    """An untouched plan gives way only to another plan, and any result only to one of the same origin."""
    try:
        if path.stat().st_size == 0:
            return True
        with zipfile.ZipFile(path) as package:
            return package.comment in (_comment(package, False, origin), _comment(package, by_plan, origin))
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return False


def _comment(package: zipfile.ZipFile, holds_plan: bool, origin: str) -> bytes:
    contents = repr([(part.filename, part.CRC) for part in package.infolist()]) + origin
    digest = hashlib.sha256(contents.encode(errors="backslashreplace")).hexdigest()[:16]
    return f"HSCP {'plan' if holds_plan else 'report'} {digest}".encode()
