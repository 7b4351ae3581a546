"""The four files of a pack, as bytes."""

import io
from collections.abc import Iterable

import xlsxwriter

from hscp_excel.features.export.activity_csv import activity_csv
from hscp_excel.features.export.pack import Pack
from hscp_excel.features.export.page import pack_page
from hscp_excel.features.export.saving.names import PackFile
from hscp_excel.features.export.schedule import schedule_sheets
from hscp_excel.features.export.waybills import waybill_sheets
from hscp_excel.sheets.file.sheet_writer import write_sheets
from hscp_excel.sheets.layout import Sheet


def pack_files(pack: Pack, hxl: bool = False) -> dict[PackFile, bytes]:
    return {
        PackFile.SCHEDULE: _workbook(pack, "Relief plan", schedule_sheets(pack)),
        # Apart from the schedule, so that printing all of that does not print hundreds of forms.
        PackFile.WAYBILLS: _workbook(pack, "Waybills", waybill_sheets(pack)),
        PackFile.PAGE: pack_page(pack),
        PackFile.ACTIVITIES: activity_csv(pack, hxl),
    }


def _workbook(pack: Pack, title: str, sheets: Iterable[Sheet]) -> bytes:
    content = io.BytesIO()
    workbook = xlsxwriter.Workbook(content, {"in_memory": True})
    # A control character in a name would make the properties unreadable.
    about = {"title": f"{title}: {pack.holder}", "subject": pack.edition.stamp}
    workbook.set_properties({key: "".join(filter(str.isprintable, text)) for key, text in about.items()})
    write_sheets(workbook, sheets)
    workbook.close()
    return content.getvalue()
