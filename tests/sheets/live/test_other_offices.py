"""Excel in another language, and a workbook on a Teams site."""

from types import SimpleNamespace

import pytest
import xlwings

from hscp_excel.sheets.live.live_book import LiveBook
from hscp_excel.sheets.live.local_formats import LocalFormats
from hscp_excel.sheets.live.synced_folders import local_copy

LIBRARY = "https://aid.example/teams/Flood/Shared Documents/"


@pytest.mark.parametrize(
    ("general", "signs", "local", "english"),
    [
        ("Geral", ",.", "Geral", "General"),
        ("G/標準", ".,", 'G/標準" t"', 'General" t"'),
        ("Estándar", ",.", '#.##0,0 "Estándar, t."', '#,##0.0 "Estándar, t."'),
        ("Standard", ",.", '0. "k"', '0, "k"'),
        ("Standard", ", ", '# ##0,0 "t"', '#,##0.0 "t"'),
    ],
)
def test_a_format_is_put_into_english_unless_it_comes_so(general, signs, local, english):
    excel = SimpleNamespace(International=(1.0, 1.0, *signs, *[None] * 21, general))
    formats = LocalFormats(SimpleNamespace(Application=excel))
    for given in (local, english):
        assert formats.of(SimpleNamespace(NumberFormat=given, NumberFormatLocal=local)) == english


@pytest.mark.parametrize(
    ("folder", "below"), [("Flood - Documents", "General/Plans"), ("Flood - General", "Plans")]
)
def test_a_workbook_on_a_teams_site_is_found_in_its_synchronised_folder(tmp_path, monkeypatch, folder, below):
    class Unknown:
        api = SimpleNamespace(FullName=f"{LIBRARY}General/Plans/week%201.xlsm", Name="week 1.xlsm")
        fullname = property(lambda self: xlwings.utils.fullname_url_to_local_path(self.api.FullName))

    copy = tmp_path / folder / below / "week 1.xlsm"
    copy.parent.mkdir(parents=True)
    copy.touch()
    folders = {LIBRARY: str(tmp_path / folder)}
    monkeypatch.setattr(xlwings.utils, "get_url_to_mount", lambda: folders)
    assert LiveBook(Unknown()).path == copy
    assert not local_copy(Unknown.api.FullName.replace("Flood", "Drought"), folders)
