"""Tells a workbook that is as we wrote it, and so safe to replace, from one that holds a user's work.

The seal is a digest of the contents, in a part that spreadsheet programs pass over. Saving again breaks it.
A result that could not go where it was wanted is sealed with its workbook's path too, as its `origin`.
"""

import hashlib
import io
import zipfile
import zlib
from pathlib import Path

_SEAL = "docProps/hscp.xml"


def sealed(content: bytes, holds_plan: bool, origin: str) -> bytes:
    file = io.BytesIO(content)
    with zipfile.ZipFile(file, "a") as package:
        package.writestr(
            zipfile.ZipInfo(_SEAL), b"<seal>%s</seal>" % _seal(own_parts(package), holds_plan, origin)
        )
    return file.getvalue()


def own_parts(package: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """Those that hold the sheets. SharePoint adds to the rest of any file that it stores, and relinks it."""
    parts = sorted(package.infolist(), key=lambda part: part.filename)
    return [p for p in parts if p.filename.startswith("xl/") and not p.filename.startswith("xl/_rels/")]


def is_replaceable(path: Path, by_plan: bool, origin: str = "") -> bool:
    """An untouched plan gives way only to another plan, and any result only to one of the same origin."""
    try:
        if path.stat().st_size == 0:
            return True
        with zipfile.ZipFile(path) as package:
            if _SEAL in package.namelist():
                with package.open(_SEAL) as part:
                    found, parts = part.read(1000), own_parts(package)
            else:  # earlier releases sealed every part, in the zip file's comment
                found, parts = package.comment, package.infolist()
            return any(_seal(parts, holds_plan, origin) in found for holds_plan in (False, by_plan))
    except (OSError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return False


def _seal(parts: list[zipfile.ZipInfo], holds_plan: bool, origin: str) -> bytes:
    contents = repr([(part.filename, part.CRC) for part in parts]) + origin
    digest = hashlib.sha256(contents.encode(errors="backslashreplace")).hexdigest()[:16]
    return f"HSCP {'plan' if holds_plan else 'report'} {digest}".encode()
