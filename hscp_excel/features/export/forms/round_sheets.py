"""The pages that go before a round's waybills: the driver's sheet, and the loading list."""

from collections.abc import Sequence

from hscp_excel.features.export.pack import Pack, Trip, total
from hscp_excel.features.export.wording import (
    address,
    afterwards,
    arrival,
    cold_warning,
    day_and_time,
    departure,
    or_unknown,
    vehicle,
    weight,
    with_its_lot,
)
from hscp_excel.sheets.layout import (
    Block,
    Column,
    Entry,
    Fact,
    Facts,
    Heading,
    Kind,
    Marked,
    Paragraph,
    Table,
    Tone,
)


def round_pages(pack: Pack, stops: Sequence[Trip], widths: Sequence[int]) -> list[list[Block]]:
    """Their tables keep to the `widths` of the waybills, whose sheet they share."""
    say = pack.language.say
    return [
        [
            *_top(pack, stops, say("Driver's sheet for round {round}", round=stops[0].round)),
            *_for_driver(pack, stops, widths),
        ],
        [
            *_top(pack, stops, say("Loading list for round {round}", round=stops[0].round)),
            *_for_loader(pack, stops, widths),
        ],
    ]


def _top(pack: Pack, stops: Sequence[Trip], title: str) -> list[Block]:
    language, say, first = pack.language, pack.language.say, stops[0]
    facts = [
        Fact(say("From"), address(language, first.origin), tone=Tone.STRONG),
        Fact(say("Vehicle"), vehicle(language, first)),
        Fact(say("Planned dispatch"), departure(language, first)),
        *([Fact(say("Planned return"), day_and_time(language, first.times.back))] if first.times else []),
        *([Fact(say("Afterwards"), then)] if (then := afterwards(language, first)) else []),
        Fact(say("Whole load"), weight(language, total(stop.weight_kg for stop in stops))),
    ]
    cold = cold_warning(language, (load for stop in stops for load in stop.loads))
    return [
        Heading(title, large=True),
        Paragraph(pack.stamp, Tone.NOTE),
        Facts(facts),
        *[Paragraph(cold, Tone.WARNING)] * bool(cold),
    ]


def _for_driver(pack: Pack, stops: Sequence[Trip], widths: Sequence[int]) -> list[Block]:
    language, say = pack.language, pack.language.say
    headers = [
        (say("To"), Kind.TEXT),
        (say("Stop"), Kind.WHOLE),
        (say("Receiver"), Kind.TEXT),
        (say("Planned arrival"), Kind.TEXT),
    ]
    headers += [
        (say("Waybill"), Kind.TEXT),
        (say("Weight kg"), Kind.QUANTITY),
        (say("Time there"), Kind.TEXT),
        (say("Signature"), Kind.TEXT),
    ]
    rows: list[list[Entry]] = [
        [
            *(
                Marked(address(language, stop.destination), tone=Tone.STRONG),
                stop.stop,
                stop.destination.partner,
            ),
            *(arrival(language, stop), stop.waybill, or_unknown(language, stop.weight_kg), None, None),
        ]
        for stop in stops
    ]
    advice = say(
        "Drive to the stops in this order. At each stop, hand over only that stop's goods and its waybill."
    )
    return [
        Paragraph(advice),
        _form(headers, widths, rows),
        Facts([Fact(say("Driver: date, signature"), None)], form=True),
    ]


def _for_loader(pack: Pack, stops: Sequence[Trip], widths: Sequence[int]) -> list[Block]:
    language, say = pack.language, pack.language.say
    headers = [
        (say("Item"), Kind.TEXT),
        (say("Unit"), Kind.TEXT),
        (say("Quantity"), Kind.QUANTITY),
        (say("Packs"), Kind.QUANTITY),
    ]
    headers += [(say("Weight kg"), Kind.QUANTITY), (say("Quantity loaded"), Kind.TEXT)]
    blocks: list[Block] = [
        Paragraph(
            say(
                "Load in this order. The last stop's goods go in first, so that the first stop's "
                "are at the door."
            )
        )
    ]
    for stop in reversed(stops):
        rows: list[list[Entry]] = [
            [
                with_its_lot(language, load),
                load.item.unit,
                Marked(load.quantity, Kind.QUANTITY, Tone.STRONG),
                load.packs,
                or_unknown(language, load.weight_kg),
                None,
            ]
            for load in stop.lines
        ]
        blocks += [
            Heading(say("Stop {n}: {site}", n=stop.stop, site=stop.destination.name)),
            _form(headers, widths, rows),
        ]
    return blocks


def _form(
    headers: Sequence[tuple[str, Kind]], widths: Sequence[int], rows: Sequence[Sequence[Entry]]
) -> Table:
    return Table(
        [Column(*header, width) for header, width in zip(headers, widths, strict=False)], rows, form=True
    )
