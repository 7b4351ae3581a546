"""HTML and SVG in which every piece of text is escaped unless this module made it."""

import html
from collections.abc import Iterable


class Markup(str):
    pass


Content = str | None | Iterable["Content"]
_VOID = {"meta", "link", "br"}


def tag(name: str, /, *content: Content, **attributes: str | float) -> Markup:
    """`class_` is class, and `aria_label` is aria-label."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{html.escape(str(value))}"'
        for key, value in attributes.items()
    )
    return Markup(f"<{name}{written}>" + ("" if name in _VOID else f"{_joined(content)}</{name}>"))


def named(text: str) -> Markup:
    """A user's name for something, kept from turning the words around it right to left."""
    return tag("bdi", text)


def _joined(content: Content) -> str:
    if isinstance(content, Markup):
        return content
    if isinstance(content, str):
        return html.escape(content, quote=False)
    return "".join(map(_joined, content or ()))
