"""What a pack's page and a report's have in common."""

from hscp_excel.features.export.language import Language
from hscp_excel.features.export.page.markup import Content, Markup, tag
from hscp_excel.features.export.page.style import STYLE, page_margins
from hscp_excel.sheets.layout import Entry, Fact, Kind, Table

_NO_REQUESTS = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


def document(language: Language, title: str, stamp: str, body: Content, more_style: str = "") -> bytes:
    """It has no script and nothing to fetch."""
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("meta", name="format-detection", content="telephone=no"),
        tag("meta", http_equiv="Content-Security-Policy", content=_NO_REQUESTS),
        tag("link", rel="icon", href="data:,"),
        tag("title", title),
        tag("style", Markup(STYLE + more_style + page_margins(stamp))),
    )
    page = tag("html", head, body, lang=language.tag, dir=language.conventions["direction"])
    return f"<!DOCTYPE html>\n{page}\n".encode(errors="replace")


def _shown(language: Language, value: Entry, kind: Kind) -> str:
    if not isinstance(value, float | int):
        return "" if value is None else str(value)
    if kind is Kind.MONEY:
        return language.money(value)
    return language.percent(value) if kind is Kind.SHARE else language.number(value)


def key_figure(language: Language, fact: Fact) -> Markup:
    return tag("div", fact.label, tag("b", _shown(language, fact.value, fact.kind)), tag("small", fact.note))


def table_markup(language: Language, table: Table, look: str = "wide") -> Markup:
    header = tag("tr", [tag("th", column.header) for column in table.columns])
    rows = [
        tag(
            "tr",
            [
                tag("td", _shown(language, v, column.kind))
                for column, v in zip(table.columns, row, strict=True)
            ],
        )
        for row in table.rows
    ]
    return tag("div", tag("table", tag("thead", header), tag("tbody", rows)), class_=look)
