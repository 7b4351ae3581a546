"""The record of what earlier exports wrote. It is only ever asked about files found on the disk."""

import contextlib
import hashlib
import io
import json
import zipfile
import zlib
from dataclasses import asdict, dataclass, field
from pathlib import Path

from hscp_excel.sheets.file.seal import own_parts

MANIFEST = ".hscp-export.json"
_LARGEST = 20_000_000


@dataclass
class Manifest:
    partners: dict[str, str | None] = field(default_factory=dict)  # by folder; None is the coordinator
    files: dict[str, str] = field(default_factory=dict)  # SHA-256 by file name

    def vouches_for(self, path: Path) -> bool:
        """True if this file is just as it was written."""
        if path.name not in self.files or path.is_symlink() or not path.is_file():
            return False
        content = path.read_bytes()
        # Earlier releases recorded the whole of a workbook.
        return self.files[path.name] in (_digest(content), hashlib.sha256(content).hexdigest())

    def record(self, name: str, content: bytes) -> None:
        self.files[name] = _digest(content)

    def as_bytes(self) -> bytes:
        return json.dumps({**asdict(self), "check": self.check}, indent=1).encode()

    @property
    def check(self) -> str:
        return hashlib.sha256(json.dumps([self.partners, self.files]).encode()).hexdigest()


def _digest(content: bytes) -> str:
    """Of a workbook, only the parts that SharePoint leaves alone."""
    with (
        contextlib.suppress(ValueError, RuntimeError, EOFError, OSError, zipfile.BadZipFile, zlib.error),
        zipfile.ZipFile(io.BytesIO(content)) as package,
    ):
        if (parts := own_parts(package)) and not package.testzip():
            content = repr([(part.filename, part.CRC, part.file_size) for part in parts]).encode()
    return hashlib.sha256(content).hexdigest()


def read_manifest(root: Path) -> Manifest:
    """An empty one if it is missing, damaged or edited, in which case nothing is deleted."""
    path = root / MANIFEST
    try:
        if path.is_symlink() or not path.is_file() or path.stat().st_size > _LARGEST:
            return Manifest()
        saved = json.loads(path.read_bytes())
        partners = {
            folder: name for folder, name in saved["partners"].items() if isinstance(name, str | None)
        }
        manifest = Manifest(partners, dict(saved["files"].items()))
        return manifest if manifest.check == saved["check"] else Manifest()
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return Manifest()
