"""The five files of a pack, as bytes."""

import io
import itertools
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import xlsxwriter

from hscp_excel.features.export.activity_csv import activity_csv
from hscp_excel.features.export.forms.receipts_form import receipts_sheets
from hscp_excel.features.export.forms.waybills import waybill_sheets
from hscp_excel.features.export.pack import Pack
from hscp_excel.features.export.page import pack_page
from hscp_excel.features.export.saving.names import PackFile
from hscp_excel.features.export.schedule import schedule_sheets
from hscp_excel.sheets.file.sheet_writer import write_sheets
from hscp_excel.sheets.layout import Sheet


def pack_files(pack: Pack, hxl: bool = False) -> dict[PackFile, bytes]:
    language = pack.language
    return {
        PackFile.SCHEDULE: workbook_of(pack, language.say("Relief plan"), schedule_sheets(pack)),
        # Apart from the schedule, so that printing all of that does not print hundreds of forms.
        PackFile.WAYBILLS: workbook_of(pack, language.say("Waybills"), waybill_sheets(pack)),
        PackFile.PAGE: pack_page(pack),
        PackFile.ACTIVITIES: activity_csv(pack, hxl),
        PackFile.RECEIPTS: workbook_of(pack, language.say("Receipts"), receipts_sheets(pack)),
    }


def workbook_of(pack: Pack, title: str, sheets: Iterable[Sheet]) -> bytes:
    return workbook_bytes(pack.titled(title), pack.stamp, sheets)


def workbook_bytes(title: str, stamp: str, sheets: Iterable[Sheet]) -> bytes:
    content = io.BytesIO()
    workbook = xlsxwriter.Workbook(content, {"in_memory": True})
    # A control character in a name would make the properties unreadable.
    about = {"title": title, "subject": stamp}
    workbook.set_properties({key: "".join(filter(str.isprintable, text)) for key, text in about.items()})
    write_sheets(workbook, _safely_named(sheets))
    workbook.close()
    return content.getvalue()


def _safely_named(sheets: Iterable[Sheet]) -> Iterator[Sheet]:
    """A translated name may be too long for Excel, hold a mark that it forbids, or be another sheet's."""
    taken = {"history"}
    for sheet in sheets:
        plain = "".join(filter(str.isprintable, re.sub(r"[\[\]:*?/\\]", "-", sheet.name)))
        name = plain[:26].strip("' ") or "-"
        names = itertools.chain([name], (f"{name} ({n})" for n in itertools.count(2)))
        name = next(name for name in names if name.casefold() not in taken)
        taken.add(name.casefold())
        yield replace(sheet, name=name)
