"""The button and the command must give the same sheets."""

import datetime
from dataclasses import replace

import openpyxl
import pytest
from xlsxwriter.utility import xl_range_abs

from hscp_excel.apps import cli
from hscp_excel.features.new.create import create_workbook
from hscp_excel.features.solve import solve_job as solve
from hscp_excel.features.solve.planner import make_plan
from hscp_excel.reading.files import read_cells
from hscp_excel.sheets.live.connect import active_book
from hscp_excel.sheets.ownership import is_ours
from tests.excel.pressing import is_restored, press


def shown(cell):
    font, fill, place = cell.font, cell.fill, cell.alignment
    value = pytest.approx(cell.value) if isinstance(cell.value, float) else cell.value
    look = (font.b, font.sz, fill.fgColor.rgb[2:] if fill.fill_type else None, place.horizontal)
    return value, cell.number_format.replace("\\", "").replace("[$-409]", "").replace("@", "General"), look


def assert_same_cells(live, saved):
    for row_of_cells in saved.iter_rows():
        for cell in row_of_cells:
            if cell.value is not None:
                assert shown(live[cell.coordinate]) == shown(cell), f"{saved.title}!{cell.coordinate}"
    assert all(
        saved[c.coordinate].value is not None for r in live.iter_rows() for c in r if c.value is not None
    )
    assert set(map(str, live.merged_cells)) == set(map(str, saved.merged_cells))
    assert live.freeze_panes == saved.freeze_panes
    assert (live.sheet_state, live.auto_filter.ref) == (saved.sheet_state, saved.auto_filter.ref)


def assert_same_drawings(live, saved):
    charts = [holder.Chart.SeriesCollection() for holder in live.ChartObjects()]
    assert [[(s.XValues.address, s.Values.address) for s in chart] for chart in charts] == [
        [(cells_of(s.cat or s.xVal), cells_of(s.val or s.yVal)) for s in chart.series]
        for chart in saved._charts
    ]
    scales = {
        xl_range_abs(*bounds(rule.sqref)): rule.rules[0].colorScale for rule in saved.conditional_formatting
    }
    assert list(live.scales) == list(scales)
    for address, scale in scales.items():
        for number, (point, colour) in enumerate(zip(scale.cfvo, scale.color, strict=True), 1):
            criterion = live.scales[address].ColorScaleCriteria(number)
            sent = criterion.FormatColor.Color.to_bytes(3, "little").hex().upper()
            assert (criterion.Value, sent) == (float(point.val), colour.rgb[2:])


def assert_same_page(live, saved):
    page = live.PageSetup
    assert page.PrintArea == saved.print_area.partition("!")[2]
    assert (page.Orientation == 2) == (saved.page_setup.orientation == "landscape")
    assert page.PrintTitleRows == (saved.print_title_rows or "")
    assert saved.oddFooter.left.text.strip() in page.LeftFooter


def cells_of(source):
    return (source.numRef or source.strRef).f.partition("!")[2]


def bounds(reference):
    (cells,) = reference.ranges
    return cells.min_row - 1, cells.min_col - 1, cells.max_row - 1, cells.max_col - 1


def test_the_button_gives_the_same_sheets_as_the_command(excel, tmp_path, monkeypatch):
    now = datetime.datetime.now().astimezone()
    monkeypatch.setattr(solve, "make_plan", lambda *a, **k: replace(make_plan(*a, **k), made_at=now))
    path = create_workbook(tmp_path / "cyclone.xlsm", "cyclone")
    assert cli.main(["solve", str(path), "-o", str(tmp_path / "saved.xlsx")]) == 0
    book = excel.open(str(path))
    before = active_book().cells()

    assert "The plan meets" in press(book)

    book.save_copy(str(tmp_path / "live.xlsx"))
    live, saved = (openpyxl.load_workbook(tmp_path / name) for name in ("live.xlsx", "saved.xlsx"))
    results = [grid.name for grid in read_cells(tmp_path / "saved.xlsx") if is_ours(grid)]
    assert live.sheetnames == [grid.name for grid in before] + results
    for name in results:
        assert_same_cells(live[name], saved[name])
        assert_same_drawings(book.Worksheets(name), saved[name])
        if saved[name].sheet_state == "visible":
            assert_same_page(book.Worksheets(name), saved[name])
    assert len(live["Summary"]._charts) == 3
    assert book.Worksheets("Coverage").scales
    assert active_book().cells()[1 : len(before)] == before[1:]
    assert book.active_name == "Summary"
    assert any("Writing the plan" in text for text in excel.said)
    assert is_restored(excel)
