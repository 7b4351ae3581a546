"""A pack as one web page with no script and nothing to fetch, for a phone or a printer."""

import itertools
from collections import defaultdict
from collections.abc import Iterator

from hscp_excel.features.export import overview, what_changed
from hscp_excel.features.export.pack import Pack, Period, Trip
from hscp_excel.features.export.page.cards import change_card, due_cards, hand_out_cards, site_card, trip_card
from hscp_excel.features.export.page.markup import Content, Markup, tag
from hscp_excel.features.export.page.parts import document, key_figure, table_markup
from hscp_excel.features.export.page.picture import Pictures
from hscp_excel.features.export.schedule.later_periods import later_note, later_table
from hscp_excel.features.export.wording import item_name, when

_Agenda = dict[Period, dict[str, list[Trip]]]


def pack_page(pack: Pack) -> bytes:
    language, say = pack.language, pack.language.say
    pictures, agenda = Pictures(pack), _agenda(pack)
    need = [
        tag("h3", say("Need in the areas, to the end of the plan")),
        table_markup(language, overview.need_by_item(pack)),
    ]
    body = tag(
        "body",
        tag("h1", pack.titled(say("Relief plan")), id="top"),
        tag("p", pack.stamp, class_="note"),
        tag("p", overview.scope(pack)),
        [tag("p", warning, class_="warning", dir="auto") for warning in overview.warnings(pack)],
        _changes(pack) if pack.edition.earlier_plan else None,
        tag("div", (key_figure(language, fact) for fact in overview.key_figures(pack)), class_="figures"),
        _contents(pack, agenda),
        tag(
            "div",
            need if pack.outlooks else None,
            pictures.whole_plan() if pack.trips else None,
            class_="columns",
        ),
        [_period(pack, period, lists, pictures) for period, lists in agenda.items()],
        None if agenda else tag("p", say("The plan has nothing to dispatch or to expect.")),
        _section(
            pack,
            "later",
            say("Later periods"),
            tag("p", later_note(pack)),
            table_markup(language, later_table(pack)),
        )
        if pack.later
        else None,
        _section(pack, "shortfalls", say("Expected shortfalls, to the end of the plan"), _shortfalls(pack))
        if pack.outlooks
        else None,
        tag(
            "footer", [tag("p", note, class_="note") for note in (*overview.reading_notes(pack), pack.stamp)]
        ),
    )
    return document(language, say("{label}: {value}", label=pack.holder, value=pack.stamp), pack.stamp, body)


def _changes(pack: Pack) -> Markup:
    say, hand_outs = pack.language.say, what_changed.hand_out_lines(pack)
    return _section(
        pack,
        "changes",
        say("What changed"),
        tag("p", tag("b", what_changed.headline(pack))),
        [
            [tag("h3", title), (change_card(pack.language, changed) for changed in listed)]
            for title, listed in what_changed.waybill_lists(pack)
        ],
        [tag("h3", say("Distribution plan")), (tag("p", line) for line in hand_outs)] if hand_outs else None,
    )


def _agenda(pack: Pack) -> _Agenda:
    """By period, leaving out the quiet ones. A trip within the pack and the period is listed once."""
    lists: _Agenda = defaultdict(lambda: defaultdict(list))
    for trip in pack.to_dispatch:
        lists[trip.dispatch or trip.arrival][pack.language.say("To dispatch")].append(trip)
    for trip in pack.to_expect:
        if not (trip.dispatch == trip.arrival and pack.owns(trip.origin)):
            lists[trip.arrival][pack.language.say("To expect")].append(trip)
    busy = {*lists, *(line.period for line in pack.hand_outs), *(s.period for s in pack.stock if s.due)}
    return {period: lists[period] for period in sorted(busy)}


def _contents(pack: Pack, agenda: _Agenda) -> Markup:
    language = pack.language
    links = [
        tag(
            "a",
            language.day_and_month(p.first_day) if p.first_day else when(language, p),
            href=f"#period-{p.number}",
        )
        for p in agenda
    ]
    return tag(
        "nav", links, tag("a", language.say("Shortfalls"), href="#shortfalls") if pack.outlooks else None
    )


def _section(pack: Pack, anchor: str, title: str, *content: Content) -> Markup:
    heading = tag("h2", tag("a", pack.language.say("Top"), href="#top"), title)
    return tag("section", heading, tag("div", content, class_="columns"), id=anchor)


def _period(pack: Pack, period: Period, lists: dict[str, list[Trip]], pictures: Pictures) -> Markup:
    say, trips = pack.language.say, [trip for listed in lists.values() for trip in listed]
    cards = {title: [trip_card(pack, trip, period) for trip in listed] for title, listed in lists.items()}
    cards |= {say("Stock due"): due_cards(pack, period), say("To hand out"): hand_out_cards(pack, period)}
    return _section(
        pack,
        f"period-{period.number}",
        when(pack.language, period),
        pictures.of(say("Flows in period {period}", period=period.number), trips) if trips else None,
        [[tag("h3", title), listed] for title, listed in cards.items() if listed],
    )


def _shortfalls(pack: Pack) -> Iterator[Markup]:
    language, short = pack.language, [outlook for outlook in pack.outlooks if outlook.short]
    if not short:
        yield tag("p", overview.no_shortfalls(pack))
    for area, outlooks in itertools.groupby(short, lambda outlook: outlook.area):
        rows: list[list[Content]] = [
            [
                [item_name(language, o.item), tag("small", o.why, dir="auto") if o.why else None],
                tag("b", language.number(o.short)),
                language.percent(o.delivered / o.needed),
            ]
            for o in outlooks
        ]
        yield site_card(area, [language.say("Item"), language.say("Short"), language.say("Met")], rows)
