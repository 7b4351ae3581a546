import datetime
import math
import zipfile

import numpy as np
import pytest
import xlsxwriter

from hscp_excel.errors import InputError
from hscp_excel.sheets.file import sheet_writer
from hscp_excel.sheets.layout import (
    Chart,
    ChartKind,
    Column,
    Fact,
    Facts,
    Heading,
    Kind,
    Link,
    Marked,
    PageBreak,
    Paragraph,
    Picture,
    Series,
    Sheet,
    Table,
    Tone,
)
from hscp_excel.sheets.placement import place
from hscp_excel.sheets.styles import number_format
from tests.sheets.helpers import AWKWARD, cell_under, save_sheets

FIGURES = Table(
    [Column("Name"), Column("Amount", Kind.QUANTITY, total=True)], [["a", 1], ["b", 2.5]], main=True
)
PIXEL = bytes.fromhex(
    "89504e470d0a1a0a0000000d49484452000000010000000108000000003a7e9b55"
    "0000000a49444154789c636000000002000148afa4710000000049454e44ae426082"
)


@pytest.fixture(params=["cell by cell", "in bulk"])
def save(request, tmp_path, monkeypatch):
    monkeypatch.setattr(sheet_writer, "LONG_SHEET", 1 if request.param == "in bulk" else math.inf)
    return lambda sheet: save_sheets(tmp_path / "out.xlsx", sheet).active


@pytest.mark.parametrize("text", AWKWARD)
def test_text_stays_text_in_every_block(save, text):
    blocks = [Heading(text), Paragraph(text), Facts([Fact(text, text)]), Table([Column(text)], [[text]])]
    found = [
        c for cells in save(Sheet("S", blocks, title=text)).iter_rows() for c in cells if c.value == text
    ]
    assert [(cell.data_type, cell.hyperlink) for cell in found] == [("s", None)] * 7


def test_a_long_sheet_written_in_bulk_is_the_same_sheet(tmp_path, monkeypatch):
    columns = [Column("Name", width=12), Column("Day", Kind.DATE), Column("Amount", Kind.MONEY, total=True)]
    rows = [
        ["several words that wrap", datetime.date(2027, 3, 1), 1 / 3],
        [Link("go", "S", "B2"), None, Marked(0.5, Kind.SHARE, Tone.BAD)],
        [" a ", "unknown", 1e-20],
    ]
    sheet = Sheet("S", [Paragraph("Note"), Table(columns, rows, main=True)])

    def written(limit):
        monkeypatch.setattr(sheet_writer, "LONG_SHEET", limit)
        saved = save_sheets(tmp_path / f"{limit}.xlsx", sheet).active
        return [
            (
                c.value,
                c.number_format,
                repr((c.font, c.fill, c.alignment)),
                c.hyperlink and c.hyperlink.location,
                saved.row_dimensions[c.row].height,
            )
            for cells in saved.iter_rows()
            for c in cells
        ]

    assert written(1) == written(math.inf)


def test_numbers_that_a_sheet_cannot_hold_are_left_empty(save):
    saved = save(Sheet("S", [Table([Column("N", Kind.QUANTITY)], [[np.float64(2)], [math.nan], [math.inf]])]))
    assert [cell_under(saved, "N", record).value for record in range(3)] == [2, None, None]


def test_the_main_table_has_a_frozen_repeated_header_and_a_filter_that_spares_its_total(save):
    saved = save(Sheet("S", [FIGURES]))
    assert (saved.freeze_panes, saved.print_title_rows, saved.auto_filter.ref) == ("A4", "$3:$3", "A3:B5")
    assert [[cell.value for cell in saved[row][:2]] for row in (6, 7)] == [[None, None], ["Total", 3.5]]


def test_a_link_leads_to_a_sheet_with_an_awkward_name(save):
    saved = save(Sheet("S", [Table([Column("Where")], [[Link("here", "Bob's sites", "C7")]])]))
    assert cell_under(saved, "Where").hyperlink.location == "'Bob''s sites'!C7"


def test_an_ampersand_in_a_page_header_is_not_a_code():
    assert place(Sheet("S", [], header="2 R&D")).header == "&L&8 2 R&&D"


def test_a_long_page_footer_fits_excel_and_keeps_the_end_that_names_the_plan():
    footer = place(Sheet("S", [], stamp="&" * 400 + " Plan ABCD")).footer
    assert len(footer) <= 255
    assert "&& Plan ABCD&R" in footer


def test_a_page_break_falls_before_the_next_block():
    placed = place(Sheet("S", [Heading("One"), PageBreak(), Heading("Two"), PageBreak()], title=""))
    assert [placed.rows[row] for row in placed.page_breaks] == [["Two"]]


def test_a_chart_is_not_cut_in_two_by_the_end_of_a_page():
    chart = Chart(ChartKind.COLUMN, "T", FIGURES, [Series(1)], height=400)
    placed = place(Sheet("S", [chart, chart, chart]))
    assert placed.page_breaks == [placed.charts[2].frame.row]


def test_a_long_paragraph_gets_a_taller_row():
    short, long = (place(Sheet("S", [Paragraph("word " * n)], title="")).heights.get(0, 18) for n in (3, 100))
    assert long >= 4 * short


@pytest.mark.parametrize("kind", ChartKind)
def test_a_chart_plots_its_table_even_from_above_it(tmp_path, kind):
    saved = save_sheets(
        tmp_path / "out.xlsx", Sheet("S", [Chart(kind, "T", FIGURES, [Series(1)]), FIGURES])
    ).active
    first = cell_under(saved, "Amount").row
    assert (
        f"S!$B${first}:$B${first + 1}"
        in zipfile.ZipFile(tmp_path / "out.xlsx").read("xl/charts/chart1.xml").decode()
    )


def test_a_charts_own_table_is_hidden_and_not_printed():
    placed = place(Sheet("S", [Chart(ChartKind.LINE, "T", FIGURES, [Series(1)])]))
    box = placed.charts[0].series[0].y
    assert [row[box.left] for row in placed.rows[box.top : box.bottom + 1]] == [1, 2.5]
    assert placed.widths[box.left] == 0
    assert box.left > placed.print_area.right


@pytest.mark.parametrize("name", ["=A1", "S!A1", "=S!$A$1"])
def test_a_name_in_a_chart_is_never_a_reference(tmp_path, name):
    table = Table([Column("X", Kind.WHOLE), Column(name, Kind.WHOLE), Column("Label")], [[1, 2, name]])
    chart = Chart(ChartKind.SCATTER, name, table, [Series(1, labels=2)], name, name)
    save_sheets(tmp_path / "out.xlsx", Sheet("S", [chart]))
    assert zipfile.ZipFile(tmp_path / "out.xlsx").read("xl/charts/chart1.xml").count(b"<c:f>") == 2  # x and y


def test_a_picture_carries_its_alt_text(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "out.xlsx") as workbook:
        sheet_writer.write_sheets(workbook, [Sheet("S", [Picture(PIXEL, "Two depots", 200, 100)])])
    assert b'descr="Two depots"' in zipfile.ZipFile(tmp_path / "out.xlsx").read("xl/drawings/drawing1.xml")


@pytest.mark.parametrize(
    ("kind", "values", "shown_as"),
    [
        (Kind.QUANTITY, [1, 2000.5], "#,##0"),
        (Kind.QUANTITY, [0.4, 2000], "#,##0.00"),
        (Kind.QUANTITY, [0.001], "#,##0.0000"),
        (Kind.SHARE, [0.5, 1], "0%"),
        (Kind.SHARE, [0.997], "0.0%"),
    ],
)
def test_a_column_shows_decimals_only_where_they_matter(kind, values, shown_as):
    assert number_format(kind, values) == shown_as


@pytest.mark.slow
def test_a_table_longer_than_a_sheet_is_refused_and_not_cut_short():
    with pytest.raises(InputError, match="Excel has 1,048,576"):
        place(Sheet("S", [Table([Column("N", Kind.WHOLE)], [(1,)] * 1_048_576)]))
