"""The page's cards: one for each trip, each changed waybill, and each site with something to do."""

from collections import defaultdict
from collections.abc import Sequence

from hscp_excel.features.export import what_changed
from hscp_excel.features.export.language import Language
from hscp_excel.features.export.pack import ChangedWaybill, HandOutLine, Load, Pack, Period, StockLine, Trip
from hscp_excel.features.export.page.markup import Content, Markup, named, tag
from hscp_excel.features.export.wording import (
    arrival,
    cold_warning,
    departure,
    in_place_of,
    item_name,
    overload_warning,
    vehicle,
    volume,
    weight,
    when,
)
from hscp_excel.sheets.map.points import Place


def site_card(
    site: Place, headers: Sequence[str], rows: Sequence[Sequence[Content]], note: str = ""
) -> Markup:
    name = tag("p", tag("b", named(site.name)))
    return tag("article", name, tag("p", note, class_="note") if note else None, _table(headers, rows))


def _table(headers: Sequence[str], rows: Sequence[Sequence[Content]]) -> Markup:
    header = tag("tr", [tag("th", text) for text in headers])
    return tag("table", header, [tag("tr", [tag("td", cell) for cell in row]) for row in rows])


def due_cards(pack: Pack, period: Period) -> list[Markup]:
    language = pack.language
    lines: list[tuple[Place, StockLine | HandOutLine]] = [(line.site, line) for line in pack.stock]
    rows = defaultdict(list)
    for site, line in lines + [(line.area, line) for line in pack.hand_outs]:
        if line.due and line.period == period:
            rows[site].append([item_name(language, line.item), tag("b", language.number(line.due))])
    return [
        site_card(site, [language.say("Item"), language.say("Arrives")], due) for site, due in rows.items()
    ]


def hand_out_cards(pack: Pack, period: Period) -> list[Markup]:
    language, say, at = pack.language, pack.language.say, period.number - pack.periods[0].number
    cards = []
    for area, rations, household, closed in pack.distributions if at < len(pack.periods) else ():
        rows: list[list[Content]] = []
        active = [
            ration for ration in rations if ration.handed_out[at] or ration.kept[at] or ration.expired[at]
        ]
        for ration in active:
            given, people, reached = ration.handed_out[at], ration.people[at], ration.reached[at]
            if ration.is_shared and people:
                share = say("{ration} each", ration=given / people)
            else:
                share = language.count("for {n} person", "for {n} people", reached) * bool(reached)
            if each := ration.for_household(at, household):
                share = language.joined([share, say("{ration} for each household", ration=each)], " · ")
            expires = say("{label}: {value}", label=say("Expires: remove"), value=ration.expired[at])
            share = language.joined(
                [share, in_place_of(language, ration), expires * bool(ration.expired[at])], " · "
            )
            name = [item_name(language, ration.item), tag("small", share) if share else None]
            rows.append([name, tag("b", language.number(given)), language.number(ration.kept[at])])
        people = max((ration.people[at] for ration in active if ration.is_shared), default=0)
        notes = [language.count("for {n} person", "for {n} people", people) * bool(people)]
        if closed[at]:
            notes.append(
                say(
                    "{label}: {value}",
                    label=say("Routes closed"),
                    value=say("all") if closed[at] == 1 else say("some"),
                )
            )
        if rows:
            headers = [say("Item"), say("Hand out"), say("Keep back")]
            cards.append(site_card(area, headers, rows, language.joined(notes, " · ")))
    return cards


def trip_card(pack: Pack, trip: Trip, period: Period) -> Markup:
    language, say = pack.language, pack.language.say
    if trip.dispatch is None:
        timing = say("Already on the road")
    elif trip.times:
        times = (
            say("Leaves: {when}", when=departure(language, trip)),
            say("Arrives: {when}", when=arrival(language, trip)),
        )
        timing = language.joined(times, " · ")
    elif trip.dispatch != period:
        timing = say("Sent: {when}", when=when(language, trip.dispatch))
    elif trip.arrival == period:
        timing = say("Arrives in the same period")
    else:
        timing = say("Arrives: {when}", when=when(language, trip.arrival))
    details = [
        vehicle(language, trip),
        trip.round,
        weight(language, trip.weight_kg),
        volume(language, trip.volume_m3),
    ]
    return tag(
        "article",
        tag("p", _site(pack, trip.origin), _arrow(language), _site(pack, trip.destination)),
        tag("p", language.joined(details), class_="note"),
        tag("table", [_load(language, load) for load in trip.loads]),
        tag("p", cold, class_="warning") if (cold := cold_warning(language, trip.loads)) else None,
        tag("p", overload_warning(language, trip), class_="warning") if trip.is_over else None,
        tag("p", say("This is the load of {n} trips together.", n=trip.count)) if trip.count > 1 else None,
        tag("p", [_number(trip.waybill), " · "] if trip.waybill else None, timing, class_="note"),
    )


def change_card(language: Language, changed: ChangedWaybill) -> Markup:
    label, tone = what_changed.LOOKS[changed.change]
    rows: list[list[Content]] = [
        [item_name(language, item), language.number(before), tag("b", language.number(now))]
        for item, before, now in changed.figures
        if before != now
    ]
    table = _table([language.say("Item"), language.say("Before"), language.say("Now")], rows)
    return tag(
        "article",
        tag("p", tag("b", language.say(label), class_=tone.name.lower()), " ", _number(changed.waybill)),
        tag("p", named(changed.origin), _arrow(language), named(changed.destination)),
        tag("p", when(language, changed.period), class_="note"),
        tag("p", language.say("The same load, with another arrival."))
        if changed.has_the_same_load
        else table,
    )


def _number(waybill: str) -> Markup:
    return tag("bdi", waybill, class_="number")


def _arrow(language: Language) -> str:
    return " ← " if language.is_right_to_left else " → "


def _site(pack: Pack, place: Place) -> list[Content]:
    is_named = place.partner not in ("", place.name, pack.partner)
    return [tag("b", named(place.name)), tag("small", " (", named(place.partner), ")") if is_named else None]


def _load(language: Language, load: Load) -> Markup:
    has_packs = load.packs and load.pack_size != 1
    packs = language.count("{n} pack", "{n} packs", load.packs or 0)
    return tag(
        "tr",
        tag("td", item_name(language, load.item)),
        tag("td", tag("b", language.number(load.quantity))),
        tag("td", packs, class_="packs") if has_packs else tag("td"),
    )
