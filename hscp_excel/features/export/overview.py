"""The key figures and small tables that a pack's workbook and its page both show."""

from collections import defaultdict
from collections.abc import Sequence

from hscp_excel import words
from hscp_excel.features.export.pack import Goods, Movement, Outlook, Pack, total
from hscp_excel.features.export.wording import days, isolated, measured
from hscp_excel.sheets.layout import Column, Fact, Kind, Table


def key_figures(pack: Pack) -> list[Fact]:
    areas = {outlook.area for outlook in pack.outlooks}
    short = {outlook.area for outlook in pack.outlooks if outlook.short}
    on_road = [movement for movement in pack.movements if not movement.waybill]
    facts = [_traffic("Movements to dispatch", pack.to_dispatch)]
    if pack.partner is not None:
        facts.append(_traffic("Movements to expect", pack.to_expect))
    if expected := [movement for movement in on_road if pack.owns(movement.destination)]:
        facts.append(_traffic("Already on the road", expected))
    if areas:
        note = f"of {words.count(len(areas), 'area')} in need"
        facts.append(Fact("Areas left short", len(short), Kind.WHOLE, note))
    if pack.costs is not None:
        money = sum(map(sum, pack.costs.values()))
        facts.append(Fact("Cost", money, Kind.MONEY, f"{pack.currency} in these periods".strip()))
    return facts


def _traffic(label: str, movements: Sequence[Movement]) -> Fact:
    trips = total(movement.trips for movement in movements)
    weight = measured(total(movement.weight_kg for movement in movements), "weight", "kg")
    note = f"{words.count(trips, 'trip')}, {weight}" if trips else weight
    return Fact(label, len(movements), Kind.WHOLE, note if movements else "")


def scope(pack: Pack) -> str:
    first, last = pack.periods[0], pack.periods[-1]
    span = f"Period {first.number}" if first == last else f"Periods {first.number} to {last.number}"
    if first.first_day and last.last_day:
        span += f", {days(first.first_day, last.last_day)}"
    sentences = [f"{span}."]
    if first.number > 1:
        sentences.append("This is a re-plan: earlier periods are over, and are not shown.")
    if pack.partner is None:
        sentences.append("This pack holds every partner's part. Do not pass it on to them.")
    else:
        sentences.append(f"Your sites: {words.listed([isolated(site.name) for site in pack.sites], 12)}.")
    return " ".join(sentences)


def reading_notes(pack: Pack) -> list[str]:
    loads = [load for movement in pack.movements for load in movement.loads]
    notes = ["A movement is all that one type of vehicle takes from one site to another in one period."]
    if any(load.quantity != round(load.quantity) for load in loads):
        notes.append("Goods with no pack size can be divided. Their quantities are shown rounded.")
    if any(None in (load.weight_kg, load.volume_m3) for load in loads):
        notes.append('A weight or volume is "unknown" where the plan was given none for an item.')
    if not all(movement.has_hold for movement in pack.movements):
        notes.append("Where the plan was not given a vehicle's size, it counts any load as one trip.")
    if any(line.kept for line in pack.hand_outs):
        notes.append("An area is to hand out only the amount given, and keep the rest for later periods.")
    if pack.costs is not None:
        notes.append(cost_note(pack))
    return notes


def cost_note(pack: Pack) -> str:
    if pack.partner is None:
        return "Costs are those of the whole operation."
    return (
        "Costs are those of transport from your sites, supply and storage at them, and delivery in your "
        "areas. Vehicles' fixed costs are shared, and are left out."
    )


def item_name(item: Goods) -> str:
    return f"{isolated(item.name)} ({item.unit})" if item.unit else item.name


def need_by_item(pack: Pack) -> Table:
    outlooks: dict[Goods, list[Outlook]] = defaultdict(list)
    for outlook in pack.outlooks:
        outlooks[outlook.item].append(outlook)
    rows = []
    for item, areas in outlooks.items():
        delivered, short = sum(area.delivered for area in areas), sum(area.short for area in areas)
        rows.append((item_name(item), delivered + short, delivered, short, delivered / (delivered + short)))
    quantities = (Column(header, Kind.QUANTITY) for header in ("Needed", pack.delivered_header, "Short"))
    return Table([Column("Item"), *quantities, Column("Met", Kind.SHARE)], rows)


def no_shortfalls(pack: Pack) -> str:
    return "All need is met by the end of the plan." if pack.outlooks else "This pack has no areas in need."
