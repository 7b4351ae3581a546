"""Cell styles for new cells, made from those that the workbook has."""

from functools import cache

from hscp_excel.sheets.editing.edits import CannotEdit
from hscp_excel.sheets.editing.package_parts import Element, Parts, child, children

GENERAL, DATE = "0", "14"  # Excel's own number formats; the date follows the computer's region


class Looks:
    """A style is its number, as text."""

    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self.variant = cache(self._variant)

    def _variant(self, style: str, number_format: str, is_bold: bool = False) -> str:
        part = self._parts.package.shared("styles")
        styles = child(self._parts.root(part), "cellXfs") if part else None
        if styles is None:
            raise CannotEdit("The workbook has no cell styles.")
        look = children(styles, "xf")[int(style)].cloneNode(True)
        look.setAttribute("numFmtId", number_format)
        look.setAttribute("applyNumberFormat", "1")
        if is_bold:
            fonts = child(styles.parentNode, "fonts")
            font = children(fonts, "font")[int(look.getAttribute("fontId") or 0)].cloneNode(True)
            if not child(font, "b"):
                tag = f"{font.prefix}:b" if font.prefix else "b"
                font.insertBefore(font.ownerDocument.createElementNS(font.namespaceURI, tag), font.firstChild)
            look.setAttribute("fontId", _appended(fonts, font))
            look.setAttribute("applyFont", "1")
        return _appended(styles, look)


def _appended(parent: Element, element: Element) -> str:
    number = len(children(parent, element.localName))
    parent.insertBefore(element, child(parent, "extLst"))
    parent.setAttribute("count", str(number + 1))
    return str(number)
