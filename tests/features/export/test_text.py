import re
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hscp_excel.features.export.activity_csv import as_text
from hscp_excel.features.export.saving.names import (
    COORDINATOR,
    KEPT,
    PackFile,
    alike,
    assign_folders,
    safe_name,
)
from tests.features.export import operation
from tests.features.export.operation import csv_records, files_for, loads, workbook

AWKWARD = [
    "=1+1",
    "+A1",
    "<b>x</b>",
    "../x",
    "CON",
    "الهلال الأحمر",
    "007",
    "1-2",
    'a "b", c',
    "R&D",
    "<r>x</r>",
]


def restored(field):
    """The rule that the manual gives to programs."""
    return re.sub(r"(^|;)'", r"\1", field)


@pytest.mark.parametrize("name", AWKWARD)
def test_names_stay_text_in_cells_and_csv(name):
    files = files_for(operation.one_movement(name, area=name, code=name, items=[name], operation=name), name)
    (row,) = loads(files[PackFile.SCHEDULE], "Expect")
    assert (row["To"], row["Item"]) == (name, name)
    for kind in (PackFile.SCHEDULE, PackFile.WAYBILLS, PackFile.RECEIPTS):
        assert not [
            c for sheet in workbook(files[kind]) for line in sheet for c in line if c.data_type == "f"
        ]
    (row,) = csv_records(files[PackFile.ACTIVITIES])
    assert {restored(row[c]) for c in ("Receiving organisation", "To", "To P-code", "Operation")} == {name}


@pytest.mark.parametrize(
    "text",
    ["=A1", "+1", "-x", "@a", " =A1", "0101", "12E3", "1-2", "3/4", "MAR01", "1 May", "50%", "TRUE", "'x"],
)
def test_what_a_spreadsheet_would_misread_gets_an_apostrophe(text):
    assert as_text(text) == f"'{text}"


@pytest.mark.parametrize(
    "text", ["MG11", "SO2401", "Area 7", "E1", "WB-7KQ2-01-03", "a=b", "N'Djamena", "May", ""]
)
def test_ordinary_text_is_written_as_it_is(text):
    assert as_text(text) == text


def test_a_formula_after_a_semicolon_is_disarmed_too():
    assert as_text("a;=A1") == "a;'=A1"


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.text("=+-@';# 01eEa\t"))
def test_programs_can_always_get_the_text_back(text):
    assert restored(as_text(text)) == text


def test_the_csv_is_utf8_with_iso_dates_and_no_hxl_row():
    content = files_for(operation.flood(), "Alpha")[PackFile.ACTIVITIES]
    row = csv_records(content)[0]
    assert content.startswith(b"\xef\xbb\xbf")
    assert (row["Dispatch date"], row["To P-code"], row["Status"]) == ("2027-03-01", "'0101", "planned")


def test_the_hxl_row_is_an_option():
    tags, first, *_ = csv_records(files_for(operation.flood(), "Alpha", hxl=True)[PackFile.ACTIVITIES])
    assert all(tag.startswith("#") for tag in tags.values())
    assert (tags["Status"], first["Status"]) == ("#status", "planned")


@pytest.mark.parametrize(
    ("partner", "folder"),
    [
        ("Médecins d'Ici", "Médecins d'Ici"),
        ("الهلال الأحمر", "الهلال الأحمر"),
        ("../x", "__x"),
        ("C:\\Windows", "C__Windows"),
        ("<b>", "_b_"),
        ("CON", "_CON"),
        ("com1.txt", "_com1.txt"),
        ("Aid Inc. ", "Aid Inc"),
        ("..", "_"),
        ("~$x", "_$x"),
        ("a\u202eb", "a_b"),
    ],
)
def test_a_folder_is_named_as_nearly_after_its_partner_as_is_safe(partner, folder):
    assert safe_name(partner) == folder


@pytest.mark.slow
@settings(derandomize=True, deadline=None)
@given(
    st.lists(st.text(min_size=1) | st.sampled_from([COORDINATOR, KEPT, "a", "A", "a (2)", "a."]), unique=True)
)
def test_any_partners_get_folders_of_their_own_that_windows_accepts(partners):
    folders = assign_folders([None, *partners], {}, [])
    assert len({alike(folder) for folder in folders.values()} - {alike(KEPT)}) == len(partners) + 1
    assert folders[None] == COORDINATOR
    for folder in folders.values():
        assert not re.search(r'[<>:"/\\|?*\x00-\x1f]|^\.|[. ]$', folder)
        assert len(PackFile.SCHEDULE.name_in(folder, "AAAA-AAAA").encode()) < 255


def test_names_that_a_file_system_takes_for_one_get_two_folders():
    names = ["CARE", "Care", "é", unicodedata.normalize("NFD", "é")]
    assert list(assign_folders(names, {}, []).values()) == ["CARE", "Care (2)", "é", "é (2)"]
