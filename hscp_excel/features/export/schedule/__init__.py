"""The sheets of a pack's schedule workbook."""

from hscp_excel.features.export import overview
from hscp_excel.features.export.pack import Pack
from hscp_excel.features.export.schedule.changes_for_partner import changes_sheets
from hscp_excel.features.export.schedule.distribution_sheet import distribution_sheet
from hscp_excel.features.export.schedule.later_periods import later_sheet
from hscp_excel.features.export.schedule.need_sheets import coverage_sheet, shortfalls_sheet
from hscp_excel.features.export.schedule.trip_lists import dispatch_sheet, expect_sheet
from hscp_excel.features.export.sheet_parts import (
    IfFilled,
    date_note,
    main_table,
    note,
    pack_sheet,
    quantities,
    when_cells,
    when_columns,
)
from hscp_excel.sheets.layout import Block, Column, Entry, Facts, Heading, Kind, Paragraph, Sheet, Tone


def schedule_sheets(pack: Pack) -> list[Sheet]:
    """A sheet that would say nothing is left out, as it would print as a page."""
    makers = (
        (_overview, True),
        (dispatch_sheet, pack.to_dispatch),
        (expect_sheet, pack.to_expect),
        (_stock, pack.stock),
        (distribution_sheet, pack.distributions),
        (shortfalls_sheet, pack.outlooks),
        (coverage_sheet, pack.coverage),
        (later_sheet, pack.later),
        (_costs, pack.costs is not None),
    )
    return [*changes_sheets(pack), *(make(pack) for make, is_wanted in makers if is_wanted)]


def _overview(pack: Pack) -> Sheet:
    say = pack.language.say
    blocks: list[Block] = [Paragraph(overview.scope(pack))]
    blocks += [Paragraph(warning, Tone.WARNING) for warning in overview.warnings(pack)]
    blocks += [Heading(say("Key figures")), Facts(overview.key_figures(pack))]
    if pack.outlooks:
        blocks += [Heading(say("Need in the areas, to the end of the plan")), overview.need_by_item(pack)]
    blocks += [Heading(say("Reading this pack")), *map(note, overview.reading_notes(pack))]
    return pack_sheet(pack, say("Overview"), say("Relief plan"), *blocks, landscape=False)


def _stock(pack: Pack) -> Sheet:
    say = pack.language.say
    columns = [Column(say("Item")), IfFilled(say("Unit")), Column(say("Site")), *when_columns(pack)]
    columns += [
        *quantities(say("Opening"), say("In: new supply")),
        IfFilled(say("In: stock due"), Kind.QUANTITY),
    ]
    columns += quantities(say("In: arrivals"), say("Out"))
    columns += [IfFilled(say("Expired"), Kind.QUANTITY), *quantities(say("Closing"))]
    rows: list[list[Entry]] = [[*s.item, s.site.name, *when_cells(s.period), *s[3:]] for s in pack.stock]
    notes = note(
        date_note(pack),
        say("Periods with no stock and no movement are left out."),
        say("Stock due comes whatever the plan, and has no waybill here.") * any(s.due for s in pack.stock),
    )
    return pack_sheet(pack, say("Stock"), say("Stock pipeline"), notes, main_table(columns, rows, ""))


def _costs(pack: Pack) -> Sheet:
    say, costs = pack.language.say, pack.costs or {}
    parts = (Column(part, Kind.MONEY, total=True) for part in (*map(say, costs), say("Total")))
    rows = [
        [*when_cells(period), *money, sum(money)]
        for period, *money in zip(pack.periods, *costs.values(), strict=True)
    ]
    title = say("Costs in {currency}", currency=pack.currency) if pack.currency else say("Costs")
    table = main_table([*when_columns(pack), *parts], rows, "")
    return pack_sheet(pack, say("Costs"), title, note(overview.cost_note(pack)), table, landscape=False)
