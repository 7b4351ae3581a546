"""Shortfalls and Coverage: how far the plan meets each area's need."""

import itertools

from hscp_excel.features.export import overview
from hscp_excel.features.export.pack import Pack
from hscp_excel.features.export.sheet_parts import (
    IfFilled,
    main_table,
    note,
    pack_sheet,
    period_header,
    quantities,
)
from hscp_excel.sheets.layout import Column, Entry, Kind, Sheet, Table


def shortfalls_sheet(pack: Pack) -> Sheet:
    say = pack.language.say
    columns = [Column(say("Area")), IfFilled(say("P-code")), Column(say("Item")), IfFilled(say("Unit"))]
    columns += [
        *quantities(say("Needed"), pack.delivered_header, say("Short")),
        Column(say("Met"), Kind.SHARE),
    ]
    columns.append(
        IfFilled(say("Why"), width=75 if pack.partner is None else None)
    )  # theirs run to sentences
    rows: list[list[Entry]] = [
        [o.area.name, o.area.p_code, *o.item, o.needed, o.delivered, o.short, o.delivered / o.needed, o.why]
        for o in pack.outlooks
        if o.short
    ]
    table = main_table(columns, rows, overview.no_shortfalls(pack))
    return pack_sheet(
        pack,
        say("Shortfalls"),
        say("Expected shortfalls, to the end of the plan"),
        table,
        landscape=pack.partner is None,
    )


def coverage_sheet(pack: Pack) -> Sheet:
    say = pack.language.say
    rows: list[list[Entry]] = []
    for (area, item), lines in itertools.groupby(pack.coverage, lambda line: (line.area, line.item)):
        shares = {line.period: line.share for line in lines}
        rows.append([area.name, item.name, *map(shares.get, pack.periods)])
    periods = (Column(period_header(pack, period), Kind.SHARE, heat=True) for period in pack.periods)
    table = Table([Column(say("Area")), Column(say("Item")), *periods], rows, main=True, frozen_columns=2)
    about = say(
        "The share of need that is met in each period. Where need carries over, it counts all need so far."
    )
    return pack_sheet(
        pack, say("Coverage"), say("Coverage"), note(about), table, landscape=len(pack.periods) > 13
    )
