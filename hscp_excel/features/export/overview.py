"""The key figures and small tables that a pack's workbook and its page both show."""

from collections import defaultdict
from collections.abc import Sequence

from hscp_excel.features.export.pack import Outlook, Pack, PackItem, Trip, total
from hscp_excel.features.export.wording import days, item_name, weight
from hscp_excel.sheets.layout import Column, Fact, Kind, Table


def key_figures(pack: Pack) -> list[Fact]:
    language, say = pack.language, pack.language.say
    areas = {outlook.area for outlook in pack.outlooks}
    short = {outlook.area for outlook in pack.outlooks if outlook.short}
    facts = [_traffic(pack, say("Trips to dispatch"), pack.to_dispatch, by_round=True)]
    if pack.partner is not None:
        facts.append(_traffic(pack, say("Trips to expect"), pack.to_expect))
    if on_road := [trip for trip in pack.to_expect if not trip.dispatch]:
        facts.append(_traffic(pack, say("Already on the road"), on_road))
    if areas:
        note = language.count("of {n} area in need", "of {n} areas in need", len(areas))
        facts.append(Fact(say("Areas left short"), len(short), Kind.WHOLE, note))
    if pack.costs is not None:
        note = say("{currency} in these periods", currency=pack.currency).strip()
        facts.append(Fact(say("Cost"), sum(map(sum, pack.costs.values())), Kind.MONEY, note))
    return facts


def _traffic(pack: Pack, label: str, trips: Sequence[Trip], by_round: bool = False) -> Fact:
    note = weight(pack.language, total(trip.weight_kg for trip in trips)) if trips else ""
    return Fact(label, sum(trip.count for trip in trips if not by_round or trip.stop < 2), Kind.WHOLE, note)


def scope(pack: Pack) -> str:
    language, say = pack.language, pack.language.say
    first, last = pack.periods[0], pack.periods[-1]
    span = say("Periods {first} to {last}", first=first.number, last=last.number)
    spans = [say("Period {period}", period=first.number) if first == last else span]
    if first.first_day and last.last_day:
        spans.append(days(language, first.first_day, last.last_day))
    sentences = [f"{language.joined(spans)}."]
    if first.number > 1:
        sentences.append(say("This is a re-plan: earlier periods are over, and are not shown."))
    if any(outlook.counts_the_past for outlook in pack.outlooks):
        sentences.append(say("Need that carries over is counted from the start of the operation."))
    if pack.partner is None:
        sentences.append(say("This pack holds every partner's part. Do not pass it on to them."))
    else:
        sentences.append(say("Your sites: {sites}.", sites=language.listed([s.name for s in pack.sites])))
    return " ".join(sentences)


def warnings(pack: Pack) -> list[str]:
    if not (over := [str(trip.waybill) for trip in pack.trips if trip.is_over]):
        return list(pack.warnings)
    overloads = pack.language.say(
        "In whole packs, these loads are over what the vehicle holds: {waybills}.",
        waybills=pack.language.listed(over),
    )
    return [*pack.warnings, overloads]


def reading_notes(pack: Pack) -> list[str]:
    say, loads = pack.language.say, [load for trip in pack.trips for load in trip.loads]
    notes = [say("Each trip has its own waybill. R1 or R2 after its number marks a revision.")]
    if any(trip.dispatch and not pack.owns(trip.origin) for trip in pack.trips):
        notes.append(say("You need print only the waybills that you dispatch. Drivers bring the others."))
    if any(load.quantity != round(load.quantity) for load in loads):
        notes.append(say("Goods with no pack size can be divided. Their quantities are shown rounded."))
    if any(None in (load.weight_kg, load.volume_m3) for load in loads):
        notes.append(say("A weight or volume is unknown where the plan was given none for an item."))
    if not all(trip.has_hold for trip in pack.trips):
        notes.append(say("Where the plan was not given a vehicle's size, it counts any load as one trip."))
    if any(line.kept for line in pack.hand_outs):
        notes.append(say("Hand out this much and no more. What is kept back is for later periods."))
    if pack.costs is not None:
        notes.append(cost_note(pack))
    return notes


def cost_note(pack: Pack) -> str:
    if pack.partner is None:
        return pack.language.say("Costs are those of the whole operation.")
    return pack.language.say(
        "Costs are those of transport from your sites, supply and storage at them, and delivery in your "
        "areas. Vehicles' fixed costs are shared, and are left out."
    )


def need_by_item(pack: Pack) -> Table:
    say = pack.language.say
    outlooks: dict[PackItem, list[Outlook]] = defaultdict(list)
    for outlook in pack.outlooks:
        outlooks[outlook.item].append(outlook)
    rows = []
    for item, areas in outlooks.items():
        given, short = sum(area.delivered for area in areas), sum(area.short for area in areas)
        rows.append((item_name(pack.language, item), given + short, given, short, given / (given + short)))
    quantities = (
        Column(text, Kind.QUANTITY) for text in (say("Needed"), pack.delivered_header, say("Short"))
    )
    return Table([Column(say("Item")), *quantities, Column(say("Met"), Kind.SHARE)], rows)


def no_shortfalls(pack: Pack) -> str:
    say = pack.language.say
    return (
        say("All need is met by the end of the plan.")
        if pack.outlooks
        else say("This pack has no areas in need.")
    )
