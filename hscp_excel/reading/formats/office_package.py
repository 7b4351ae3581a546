"""The zip file that an .xlsx, .xlsm or .xlsb is. Its parts are found by their links, wherever they lie."""

import posixpath
from dataclasses import dataclass
from typing import IO
from urllib.parse import unquote
from zipfile import ZipFile

from hscp_excel.reading.formats.xml_stream import chunks_of, tags_in


@dataclass(frozen=True)
class Relationship:
    kind: str  # such as "worksheet". Strict Open XML differs only in what comes before it
    part: str


class Package:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._names = {_key(name): name for name in archive.namelist()}
        main = [link.part for link in self.links_of("").values() if link.kind == "officedocument"]
        # Empty if this is some other kind of zip file.
        self.workbook = next(filter(self.has, [*main, "xl/workbook.xml", "xl/workbook.bin"]), "")
        self.links = self.links_of(self.workbook) if self.workbook else {}

    def has(self, part: str) -> bool:
        return _key(part) in self._names

    def open(self, part: str) -> IO[bytes]:
        return self._archive.open(self.stored_name(part))

    def stored_name(self, part: str) -> str:
        return self._names[_key(part)]

    def shared(self, kind: str) -> str | None:
        """The workbook's "styles" or "sharedstrings". Some programs forget to link to them."""
        usual = posixpath.join(posixpath.dirname(self.workbook), kind + posixpath.splitext(self.workbook)[1])
        linked = (link.part for link in self.links.values() if link.kind == kind)
        return next(filter(self.has, (*linked, usual)), None)

    def links_of(self, part: str) -> dict[str, Relationship]:
        folder, name = posixpath.split(_key(part))
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        if not self.has(listing):
            return {}
        links = {}
        for tag, link in tags_in(chunks_of(self.open(listing))):
            if tag == "Relationship":
                target = link.get("Target", "").replace("\\", "/")
                beside = posixpath.join(folder, target)
                kind = link.get("Type", "").rpartition("/")[2].lower()
                links[link.get("Id", "")] = Relationship(kind, beside if self.has(beside) else target)
        return links


def _key(part: str) -> str:
    return posixpath.normpath("/" + unquote(part).replace("\\", "/")).lstrip("/").lower()
