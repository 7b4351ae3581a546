"""Seeded property tests. Set HSCP_FUZZ to a number of examples for a longer run with fresh seeds."""

import contextlib
import datetime
import os
import unicodedata

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from hscp_excel.errors import InputError
from hscp_excel.features.import_areas.choice import Request, choose
from hscp_excel.features.import_areas.table_places import read_places
from hscp_excel.problem.cells import Grid, Unreadable
from hscp_excel.problem.schema.settings import SETTINGS
from hscp_excel.problem.schema.sheets import INPUT_SHEETS, SHEET
from hscp_excel.reading.formats.delimited import read_delimited
from hscp_excel.reading.parsing.context import Context
from hscp_excel.reading.parsing.text import CellError
from hscp_excel.reading.parsing.values import ColumnReader
from tests.reading.operation import START, assert_same, clean, put, read

FUZZ = int(os.environ.get("HSCP_FUZZ", 0))
seeded = settings(
    max_examples=FUZZ or 120,
    derandomize=not FUZZ,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
COLUMNS = [*SETTINGS, *(column for sheet in INPUT_SHEETS for column in sheet.columns)]
COST = SHEET["Supply"].column("Unit cost")

words = st.sampled_from(
    [column.name for column in COLUMNS]
    + ["Total", "Week 2", "(kg)", "(%)", "(days)", "#adm1", "#affected", "District", "Port", "Rice", "101"]
    + ["published", "since delivery", "NGO", "area", "1/2/2027", "Mar", "1e999", "9999-12-31", "Note:"]
)
texts = st.one_of(
    st.text(max_size=12),
    st.text("0123456789 .,-+%$€eE()/'°٣٫NS\xa0²", max_size=12),
    words,
    st.lists(words, max_size=3).map(" ".join),
)
cells = st.one_of(
    st.none(),
    texts,
    st.integers(-2, 5),
    st.integers(),
    st.floats(),
    st.booleans(),
    st.dates(),
    st.datetimes(),
    st.times(),
    st.timedeltas(),
    st.builds(Unreadable, st.just("#REF!"), st.booleans()),
)
marks = st.sampled_from(
    [(group, point) for group in ("", " ", "\u202f", "'", ",", ".") for point in ".," if group != point]
)


@seeded
@given(
    st.integers(0, 10**11),
    st.integers(0, 4),
    marks,
    st.sampled_from(["{}", "${}", "{} €", " {}\xa0"]),
    st.booleans(),
)
def test_a_number_reads_back_from_any_spelling(digits, decimals, marks, frame, in_arabic):
    number = digits / 10**decimals
    text = frame.format(f"{number:,.{decimals}f}".translate({ord(","): marks[0], ord("."): marks[1]}))
    text = text.translate(str.maketrans("0123456789", "٠١٢٣٤٥٦٧٨٩")) if in_arabic else text
    assert ColumnReader(COST, [text, f"0{marks[1]}5"], Context()).read(text) == number
    with contextlib.suppress(CellError):  # alone it may be refused, but never misread
        assert ColumnReader(COST, [text], Context()).read(text) == number


@pytest.mark.slow
@seeded
@given(
    st.text("abzéñçøßİıДжΣςعربي中 0179-'=+#().", min_size=1, max_size=12).filter(
        lambda name: any(map(str.isalnum, name))
    ),
    st.sampled_from([str.upper, str.lower, str.title, lambda name: f" {name.replace(' ', chr(160))} "]),
    st.sampled_from(["NFC", "NFD", "NFKC"]),
)
def test_a_name_is_found_from_any_spelling(name, respell, form):
    name = f"{name}2" if name.strip() == "101" else name

    def renamed(elsewhere):
        sheets = {
            n: [[elsewhere if c == "Béloha" else c for c in r] for r in rows] for n, rows in clean().items()
        }
        return read(put(sheets, Sites_A5=name))

    problem = renamed(unicodedata.normalize(form, respell(name)))
    assert problem.sites[3].name == " ".join(name.split())
    assert_same(problem, renamed(name))


@seeded
@given(st.lists(cells, min_size=1, max_size=4), texts)
def test_any_cell_in_any_column_gives_a_value_or_a_clear_refusal(values, unit):
    for column in COLUMNS:
        try:
            ColumnReader(column, values, Context(3, START, 7), unit).read(values[0])
        except CellError as error:
            assert error.what and error.fix


def assert_read_or_refused(sheets):
    try:
        assert len(read(sheets).fingerprint) == 12
    except InputError as error:
        assert not error.findings[0].is_warning
        assert all(finding.what and finding.fix for finding in error.findings)


@pytest.mark.slow
@seeded
@given(
    st.dictionaries(st.from_regex(rf"({'|'.join(clean())})_[A-H][1-7]", fullmatch=True), cells, max_size=4)
)
def test_any_slips_in_a_workbook_give_a_problem_or_a_clear_refusal(slips):
    assert_read_or_refused(put(clean(), **slips))


@pytest.mark.slow
@seeded
@given(st.sampled_from(SETTINGS), cells)
def test_any_value_of_a_setting_gives_a_problem_or_a_clear_refusal(setting, value):
    sheets = put(clean(), Demand_C2=datetime.date(2027, 3, 2))
    sheets["Settings"] = [row for row in sheets["Settings"] if row[0] != setting.name] + [
        [setting.name, value]
    ]
    assert_read_or_refused(sheets)


grids = st.lists(st.lists(st.one_of(words, cells), max_size=6), max_size=6)
merges = st.lists(st.tuples(*[st.integers(0, 3)] * 2, *[st.integers(3, 7)] * 2), max_size=2)


@pytest.mark.slow
@seeded
@given(st.sampled_from(list(SHEET)), st.booleans(), grids, merges)
def test_any_sheet_gives_a_problem_or_a_clear_refusal(name, is_headed, rows, merged):
    header = [[*SHEET[name].headers[:2], *(rows[0] if rows else ())]] * is_headed
    assert_read_or_refused({**clean(), name: Grid(name, header + rows, merged)})


@seeded
@given(st.booleans(), grids, merges)
def test_every_row_of_any_needs_table_is_taken_or_reported(is_headed, rows, merged):
    header = [["District", "Population", "Lat", "Long", "P-code"]] * is_headed
    with contextlib.suppress(InputError):
        choice = choose([Grid("Needs", header + rows, merged)], Request())
        reading = read_places(choice, Request())
        accounted = [place.row for place in reading.places] + sum(reading.skipped.values(), [])
        assert sorted(accounted) == [index + 1 for index in choice.layout.indexes]


@seeded
@given(st.one_of(st.binary(max_size=40), st.text('a1,;\t"\r\n é=sep', max_size=30).map(str.encode)))
def test_any_csv_file_gives_cells_or_a_refusal(data):
    with contextlib.suppress(InputError):
        assert [grid.name for grid in read_delimited({"Sites": data})] == ["Sites"]
