"""One page on the periods that a short pack gives no waybills for."""

from hscp_excel.features.export.pack import Pack
from hscp_excel.features.export.sheet_parts import note, pack_sheet
from hscp_excel.features.export.wording import item_name
from hscp_excel.sheets.layout import Column, Kind, Sheet, Table


def later_sheet(pack: Pack) -> Sheet:
    title = pack.language.say("Later periods")
    return pack_sheet(pack, title, title, note(later_note(pack)), later_table(pack), landscape=False)


def later_note(pack: Pack) -> str:
    return pack.language.say(
        "These are totals from period {period} to the end of the plan. They may change. "
        "Their waybills will come in a later pack.",
        period=pack.periods[-1].number + 1,
    )


def later_table(pack: Pack) -> Table:
    say = pack.language.say
    figures = (
        Column(header, Kind.WHOLE) for header in (say("To dispatch"), say("To expect"), say("Hand out"))
    )
    return Table(
        [Column(say("Item")), *figures],
        [[item_name(pack.language, item), *rest] for item, *rest in pack.later],
    )
