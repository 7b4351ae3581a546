"""A pack as one web page with no script and nothing to fetch, for a phone or a printer."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence

from hscp_excel import words
from hscp_excel.features.export import overview
from hscp_excel.features.export.pack import Goods, HandOutLine, Load, Movement, Pack, Period, StockLine
from hscp_excel.features.export.page.markup import Content, Markup, named, tag
from hscp_excel.features.export.page.picture import Pictures
from hscp_excel.features.export.page.style import STYLE, page_margins
from hscp_excel.features.export.wording import day_and_month, loading, measured, when
from hscp_excel.sheets.layout import Entry, Fact, Kind, Table
from hscp_excel.sheets.map.points import Place

_NO_REQUESTS = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_Agenda = dict[Period, dict[str, list[Movement]]]


def pack_page(pack: Pack) -> bytes:
    edition, pictures, agenda = pack.edition, Pictures(pack), _agenda(pack)
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("meta", name="format-detection", content="telephone=no"),
        tag("meta", http_equiv="Content-Security-Policy", content=_NO_REQUESTS),
        tag("link", rel="icon", href="data:,"),
        tag("title", f"{pack.holder}: {edition.stamp}"),
        tag("style", Markup(STYLE + page_margins(edition.stamp))),
    )
    need = [tag("h3", "Need in the areas"), _table(overview.need_by_item(pack))] if pack.outlooks else None
    body = tag(
        "body",
        tag("h1", "Relief plan: ", named(pack.holder), id="top"),
        tag("p", edition.stamp, class_="note"),
        tag("p", overview.scope(pack)),
        [tag("p", warning, class_="warning") for warning in pack.warnings],
        tag("div", map(_key_figure, overview.key_figures(pack)), class_="figures"),
        _contents(pack, agenda),
        tag("div", need, pictures.whole_plan() if pack.movements else None, class_="columns"),
        [_period(pack, period, lists, pictures) for period, lists in agenda.items()],
        None if agenda else tag("p", "The plan has nothing to dispatch or to expect."),
        _section("shortfalls", "Expected shortfalls", _shortfalls(pack)) if pack.outlooks else None,
        tag(
            "footer",
            [tag("p", note, class_="note") for note in (*overview.reading_notes(pack), edition.stamp)],
        ),
    )
    return f"<!DOCTYPE html>\n{tag('html', head, body, lang='en')}\n".encode(errors="replace")


def _agenda(pack: Pack) -> _Agenda:
    """By period, leaving out the quiet ones. A movement within the pack and the period is listed once."""
    lists: _Agenda = defaultdict(lambda: defaultdict(list))
    for movement in pack.to_dispatch:
        lists[movement.dispatch or movement.arrival]["To dispatch"].append(movement)
    for movement in pack.to_expect:
        if not (movement.dispatch == movement.arrival and pack.owns(movement.origin)):
            lists[movement.arrival]["To expect"].append(movement)
    busy = {*lists, *(line.period for line in pack.hand_outs), *(s.period for s in pack.stock if s.due)}
    return {period: lists[period] for period in pack.periods if period in busy}


def _contents(pack: Pack, agenda: _Agenda) -> Markup:
    links = [
        tag("a", day_and_month(day) if day else f"Period {number}", href=f"#period-{number}")
        for number, day, _ in agenda
    ]
    return tag("nav", links, tag("a", "Shortfalls", href="#shortfalls") if pack.outlooks else None)


def _shown(value: Entry, kind: Kind) -> str:
    if not isinstance(value, float | int):
        return str(value)
    if kind is Kind.MONEY:
        return words.money(value, "")
    return words.percent(value) if kind is Kind.SHARE else words.number(value)


def _key_figure(fact: Fact) -> Markup:
    return tag("div", fact.label, tag("b", _shown(fact.value, fact.kind)), tag("small", fact.note))


def _table(table: Table) -> Markup:
    header = tag("tr", [tag("th", column.header) for column in table.columns])
    rows = [
        tag(
            "tr",
            [tag("td", _shown(value, column.kind)) for column, value in zip(table.columns, row, strict=True)],
        )
        for row in table.rows
    ]
    return tag("div", tag("table", tag("thead", header), tag("tbody", rows)), class_="wide")


def _section(anchor: str, title: str, *content: Content) -> Markup:
    heading = tag("h2", tag("a", "Top", href="#top"), title)
    return tag("section", heading, tag("div", content, class_="columns"), id=anchor)


def _period(pack: Pack, period: Period, lists: dict[str, list[Movement]], pictures: Pictures) -> Markup:
    movements = [movement for listed in lists.values() for movement in listed]
    due: list[tuple[Place, StockLine | HandOutLine]] = [(line.site, line) for line in pack.stock if line.due]
    due += [(line.area, line) for line in pack.hand_outs if line.due]
    coming = [(site, line.item, [line.due]) for site, line in due if line.period == period]
    giving = [(h.area, h.item, [h.handed_out, h.kept]) for h in pack.hand_outs if h.period == period]
    return _section(
        f"period-{period.number}",
        when(period),
        pictures.of(f"Flows in period {period.number}", movements) if movements else None,
        [[tag("h3", title), (_card(pack, m, period) for m in listed)] for title, listed in lists.items()],
        _site_cards("Stock due", ["Arrives"], coming),
        _site_cards("To hand out", ["Hand out", "Keep"], giving),
    )


def _site_cards(
    title: str, headers: Sequence[str], lines: Sequence[tuple[Place, Goods, list[float]]]
) -> Iterator[Markup]:
    by_site = defaultdict(list)
    for site, item, (first, *rest) in lines:
        figures = [tag("td", tag("b", words.number(first))), *(tag("td", words.number(n)) for n in rest)]
        by_site[site].append(tag("tr", tag("td", overview.item_name(item)), figures))
    if by_site:
        yield tag("h3", title)
    header = tag("tr", [tag("th", text) for text in ("Item", *headers)])
    for site, rows in by_site.items():
        yield tag("article", tag("p", tag("b", named(site.name))), tag("table", header, rows))


def _card(pack: Pack, movement: Movement, period: Period) -> Markup:
    if movement.dispatch is None:
        timing = "Already on the road"
    elif movement.dispatch != period:
        timing = f"Sent: {when(movement.dispatch)}"
    else:
        timing = (
            "Arrives in the same period"
            if movement.arrival == period
            else f"Arrives: {when(movement.arrival)}"
        )
    details = [
        words.count(movement.trips, "trip") if movement.trips else None,
        measured(movement.weight_kg, "weight", "kg"),
        measured(movement.volume_m3, "volume", "m³"),
    ]
    return tag(
        "article",
        tag("p", _site(pack, movement.origin), " → ", _site(pack, movement.destination)),
        tag("p", named(movement.vehicle), [f", {detail}" for detail in details if detail], class_="note"),
        tag("table", map(_load, movement.loads)),
        tag("p", packing, class_="note") if (packing := loading(movement)) else None,
        tag("p", " · ".join(filter(None, (movement.waybill, timing))), class_="note"),
    )


def _site(pack: Pack, place: Place) -> list[Content]:
    is_named = place.partner not in ("", place.name, pack.partner)
    return [tag("b", named(place.name)), tag("small", " (", named(place.partner), ")") if is_named else None]


def _load(load: Load) -> Markup:
    packs = words.count(load.packs, "pack") if load.packs and load.pack_size != 1 else None
    quantity = tag("td", tag("b", words.number(load.quantity)))
    return tag(
        "tr",
        tag("td", overview.item_name(load.item)),
        quantity,
        tag("td", packs, class_="packs") if packs else tag("td"),
    )


def _shortfalls(pack: Pack) -> Iterator[Markup]:
    short = [outlook for outlook in pack.outlooks if outlook.short]
    if not short:
        yield tag("p", overview.no_shortfalls(pack))
    header = tag("tr", [tag("th", text) for text in ("Item", "Short", "Met")])
    for area, outlooks in itertools.groupby(short, lambda outlook: outlook.area):
        rows = [
            tag(
                "tr",
                tag("td", overview.item_name(o.item), tag("small", o.why) if o.why else None),
                tag("td", tag("b", words.number(o.short))),
                tag("td", words.percent(o.delivered / o.needed)),
            )
            for o in outlooks
        ]
        yield tag("article", tag("p", tag("b", named(area.name))), tag("table", header, rows))
