"""Packs as LibreOffice opens and prints them."""

import subprocess

import openpyxl
import pytest

from hscp_excel.features.export.saving.names import PackFile
from hscp_excel.features.export.saving.pack_files import pack_files
from hscp_excel.features.export.split import Splitter
from tests.features.export import operation
from tests.programs import printed_pages, program


def convert(folder, extension, *arguments):
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [program("soffice"), profile, "--headless", "--convert-to", extension, *arguments]
    subprocess.run(command, cwd=folder, capture_output=True, check=True, timeout=300)


@pytest.mark.slow
def test_each_waybill_prints_on_a_page_of_its_own(tmp_path):
    long = "Provincial Directorate of Health and Social Welfare, Eastern Highlands"
    plans = {
        "flood": operation.flood(),
        "many-items": operation.one_movement(items=[f"Item {n}" for n in range(40)]),
        "long-names": operation.one_movement(long, long, long, [f"{long} {n}" for n in range(20)], long),
    }
    titles = {}
    for name, plan in plans.items():
        content = pack_files(Splitter(plan).pack_for(None))[PackFile.WAYBILLS]
        (tmp_path / f"{name}.xlsx").write_bytes(content)
        titles[name] = list(operation.waybills(content))
    convert(tmp_path, "pdf", *(f"{name}.xlsx" for name in plans))
    for name in plans:
        for title, page in zip(titles[name], printed_pages(tmp_path / f"{name}.pdf"), strict=True):
            assert page.startswith(f"Waybill {title}")
            assert "Loss, damage, remarks" in page


def test_the_csvs_text_is_still_text_in_a_spreadsheet(tmp_path):
    items = ["=1+1", "1-2", "3/4", "12E3", "TRUE", "50%", "1 May", "ماء"]
    files = operation.files_for(operation.one_movement(code="0101", items=items), "Alpha")
    (tmp_path / "4W.csv").write_bytes(files[PackFile.ACTIVITIES])
    # Commas, quotes, UTF-8, US English, and a guess at dates and percentages as Excel makes.
    convert(tmp_path, "xlsx", "--infilter=CSV:44,34,76,1,,1033,false,true", "4W.csv")
    header, *rows = openpyxl.load_workbook(tmp_path / "4W.xlsx", data_only=True).active.values
    opened = [dict(zip(header, row, strict=True)) for row in rows]
    assert [row["Item"].removeprefix("'") for row in opened] == items
    assert {(row["To P-code"].removeprefix("'"), row["Quantity"]) for row in opened} == {("0101", 10)}
