"""The icon and the version details that Windows shows for each program."""

import struct
import sys
from pathlib import Path
from typing import Any

from places import VERSION

from hscp_excel.apps.desktop.icon import icon_png

_DESCRIPTIONS = {"hscp": "HSCP command", "hscp-window": "HSCP"}


def icon_file(sizes: tuple[int, ...] = (16, 24, 32, 48, 64, 128)) -> bytes:
    """An .ico is a table of contents followed by the pictures."""
    pictures = [icon_png(size) for size in sizes]
    table, offset = struct.pack("<3H", 0, 1, len(sizes)), 6 + 16 * len(sizes)
    for size, picture in zip(sizes, pictures, strict=True):
        table += struct.pack("<4B2H2I", size, size, 0, 0, 1, 32, len(picture), offset)
        offset += len(picture)
    return table + b"".join(pictures)


def for_program(name: str, folder: Path) -> dict[str, Any]:
    """Arguments for PyInstaller's EXE."""
    if sys.platform != "win32":
        return {}
    from PyInstaller.utils.win32 import versioninfo as info

    icon = folder / "hscp.ico"
    icon.write_bytes(icon_file())
    numbers = (*map(int, VERSION.split(".")), 0)
    details = {
        "ProductName": "HSCP",
        "ProductVersion": VERSION,
        "FileDescription": _DESCRIPTIONS[name],
        "FileVersion": VERSION,
        "OriginalFilename": f"{name}.exe",
        "LegalCopyright": "MIT licence",
    }
    english = info.StringTable("040904B0", [info.StringStruct(*detail) for detail in details.items()])
    version = info.VSVersionInfo(
        info.FixedFileInfo(numbers, numbers),
        [info.StringFileInfo([english]), info.VarFileInfo([info.VarStruct("Translation", [0x409, 0x4B0])])],
    )
    return {"icon": str(icon), "version": version}
