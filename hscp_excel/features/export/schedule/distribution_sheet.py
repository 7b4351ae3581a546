"""The distribution plan: a small table for each area, with the periods across."""

from collections.abc import Iterator, Sequence

from hscp_excel.features.export.pack import Distribution, DistributionLine, Pack
from hscp_excel.features.export.sheet_parts import note, pack_sheet, period_header
from hscp_excel.features.export.wording import address, in_place_of, item_name
from hscp_excel.sheets.layout import Block, Column, Entry, Heading, Kind, Marked, Sheet, Table, Tone

_ACROSS = 13  # periods in one table
_Line = tuple[str | None, str, list[Entry]]


def distribution_sheet(pack: Pack) -> Sheet:
    say = pack.language.say
    blocks: list[Block] = [
        note(
            say("Hand out this much and no more. What is kept back is for later periods."),
            say("Keep back is what should be in store at the end of the period."),
            say("Each person is the ration for the whole period. It is shaded where it is below the need."),
        )
    ]
    if not all(any(ration.people) for each in pack.distributions for ration in each.rations):
        blocks.append(note(say("A ration is shown only where the plan was given the number of people.")))
    figures = (
        n for each in pack.distributions for r in each.rations for n in (*r.handed_out, *r.kept, *r.people)
    )
    width = max(9.5 if pack.has_dates else 8.5, len(f"{max(figures):,.0f}") + 2)
    names = 30 if len(pack.periods) <= _ACROSS / 2 else 17  # on one line, where the page has room
    for distribution in pack.distributions:
        blocks.append(Heading(address(pack.language, distribution.area)))
        lines = list(_lines(pack, distribution))
        for start in range(0, len(pack.periods), _ACROSS):
            part = slice(start, start + _ACROSS)
            periods = (
                Column(period_header(pack, period), Kind.WHOLE, width) for period in pack.periods[part]
            )
            rows = [[item, what, *entries[part]] for item, what, entries in lines]
            blocks.append(
                Table([Column(say("Item"), width=names), Column(say("Period"), width=15), *periods], rows)
            )
    return pack_sheet(pack, say("Distribution"), say("Distribution plan"), *blocks, landscape=False)


def _lines(pack: Pack, distribution: Distribution) -> Iterator[_Line]:
    say, rations, size = pack.language.say, distribution.rations, distribution.household
    people = next((r.people for r in sorted(rations, key=lambda r: not r.is_shared) if any(r.people)), [])
    if people:
        yield None, say("People"), list(people)
    if any(distribution.closed):
        states = (
            share and Marked(say("all") if share == 1 else say("some"), tone=Tone.BAD)
            for share in distribution.closed
        )
        yield None, say("Routes closed"), [state or None for state in states]
    for ration in rations:
        name = "\n".join(
            filter(None, [item_name(pack.language, ration.item), in_place_of(pack.language, ration)])
        )
        yield name, say("Hand out"), _figures(ration.handed_out, Tone.STRONG)
        if ration.is_shared and any(ration.people):
            if ration.people != people:
                yield None, say("People"), list(ration.people)
            yield None, say("Each person"), list(_each_person(ration))
            if size:
                each = [ration.for_household(at, size) for at in range(len(pack.periods))]
                yield None, say("Each household"), _figures(each, Tone.PLAIN)
        elif any(ration.reached):
            yield None, say("For people"), [count or None for count in ration.reached]
            if size:
                yield None, say("For households"), [count // size or None for count in ration.reached]
        if any(ration.expired):
            taken_off = [Marked(n, Kind.QUANTITY, Tone.BAD) if n else None for n in ration.expired]
            yield None, say("Expires: remove"), list(taken_off)
        if any(ration.kept):
            yield None, say("Keep back"), _figures(ration.kept, Tone.PLAIN)


def _figures(figures: Sequence[float], tone: Tone) -> list[Entry]:
    return [Marked(figure, Kind.QUANTITY, tone) for figure in figures]


def _each_person(ration: DistributionLine) -> Iterator[Entry]:
    for given, is_short, people in zip(ration.handed_out, ration.is_short, ration.people, strict=True):
        tone = Tone.WARNING if is_short else Tone.PLAIN
        yield Marked(given / people, Kind.RATION, tone) if people and (given or is_short) else None
