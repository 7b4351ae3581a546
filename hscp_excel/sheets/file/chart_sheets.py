"""Finds the user's sheets that a copy of values cannot hold at all."""

import contextlib
import zipfile
from pathlib import Path

from hscp_excel.problem.cells import Cells
from hscp_excel.reading.formats.office_package import Package
from hscp_excel.reading.formats.xml_stream import chunks_of, tags_in


def sheets_of_pictures(path: Path, cells: Cells) -> list[str]:
    """Chart sheets, and worksheets that hold charts or pictures and no values."""
    filled = {grid.name for grid in cells if any(grid.rows)}
    with contextlib.suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        package = Package(archive)
        tags = tags_in(chunks_of(package.open(package.workbook))) if package.workbook.endswith(".xml") else ()
        parts = {s["name"]: package.links[s["id"]].part for tag, s in tags if tag == "sheet" and s.get("id")}
        return [
            name
            for name, part in parts.items()
            if name not in filled and any(link.kind == "drawing" for link in package.links_of(part).values())
        ]
    return []
