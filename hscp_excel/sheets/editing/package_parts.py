"""The parts of an .xlsx or .xlsm. Only those that are asked for are parsed, and only those change."""

import io
import posixpath
import zipfile
from typing import Any
from xml.dom import minidom

from hscp_excel.reading.formats.office_package import Package

Element = Any  # of minidom, which alone keeps the prefixes that mc:Ignorable refers to


def children(parent: Element, name: str) -> list[Element]:
    return [node for node in parent.childNodes if node.localName == name]


def child(parent: Element, name: str) -> Element | None:
    return next(iter(children(parent, name)), None)


def add_child(parent: Element, name: str, attributes: dict[str, str], before: Element = None) -> Element:
    tag = f"{parent.prefix}:{name}" if parent.prefix else name
    element = parent.ownerDocument.createElementNS(parent.namespaceURI, tag)
    for attribute, value in attributes.items():
        element.setAttribute(attribute, value)
    return parent.insertBefore(element, before)


class Parts:
    def __init__(self, content: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        self.package = Package(self._archive)
        self._changed: dict[str, bytes | minidom.Document | None] = {}
        self._parsed: dict[str, minidom.Document] = {}

    def text(self, part: str) -> str:
        if isinstance(changed := self._changed.get(self.package.stored_name(part)), bytes):
            return changed.decode()
        with self.package.open(part) as file:
            return file.read().decode("utf-8-sig")

    def read(self, part: str) -> Element:
        """What is done to it is saved only if `root` asks for it too."""
        name = self.package.stored_name(part)
        if name not in self._parsed:
            self._parsed[name] = minidom.parse(self.package.open(part))
        return self._parsed[name].documentElement

    def root(self, part: str) -> Element:
        """Whatever is done to it is saved."""
        root = self.read(part)
        self._changed[self.package.stored_name(part)] = root.ownerDocument
        return root

    def links(self, part: str) -> Element:
        folder, name = posixpath.split(part)
        return self.root(posixpath.join(folder, "_rels", f"{name}.rels"))

    @property
    def content_types(self) -> Element:
        return self.root("[Content_Types].xml")

    def put(self, part: str, text: str | None) -> None:
        """None removes it."""
        name = self.package.stored_name(part) if self.package.has(part) else part
        self._changed[name] = None if text is None else text.encode()

    def is_taken(self, part: str) -> bool:
        return self.package.has(part) or part in self._changed

    def content(self) -> bytes:
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
            for name in dict.fromkeys((*self._archive.namelist(), *self._changed)):
                part = self._changed[name] if name in self._changed else self._archive.read(name)
                if isinstance(part, minidom.Document):
                    part = part.toxml("UTF-8", standalone=True)
                if part is not None:
                    new.writestr(name, part)
        return file.getvalue()
