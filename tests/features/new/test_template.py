import datetime
import re
import subprocess
import sys
import zipfile
from importlib.resources import files

import openpyxl
import pytest
import xlsxwriter
import xlwings

from hscp_excel.apps import cli
from hscp_excel.errors import InputError
from hscp_excel.features import BUTTONS
from hscp_excel.features.new.create import BUILT, create_workbook, write_workbook
from hscp_excel.features.new.examples import EXAMPLES, example_cells
from hscp_excel.features.new.rebuild import module_sources
from hscp_excel.features.solve.planner import make_plan
from hscp_excel.problem.cells import Grid, Unreadable, cells_from_records
from hscp_excel.problem.schema.choices import Objective
from hscp_excel.problem.schema.settings import SETTINGS
from hscp_excel.problem.schema.sheets import INPUT_SHEETS
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem, read_tables
from hscp_excel.sheets.ownership import MARK
from hscp_excel.sheets.template.contract import WAITING, macro_name
from hscp_excel.sheets.template.input_sheets import write_input_sheets
from hscp_excel.watch import Watch
from tests.books import row, sheets
from tests.excel.modules import modules_of

TEMPLATES = files("hscp_excel.templates")
REBUILD = "run: python -m hscp_excel.features.new.rebuild"


def described(path):
    """What a user would notice, so that a new XlsxWriter is not taken for drift."""
    book = openpyxl.load_workbook(path)
    parts = {name: defined.attr_text for name, defined in book.defined_names.items()}
    for sheet in book:
        parts[sheet.title] = (
            [
                (c.coordinate, c.value, c.number_format, c.font.b, c.fill.fgColor.rgb)
                for r in sheet
                for c in r
            ],
            [
                (str(v.sqref), v.type, v.formula1, v.formula2, v.prompt)
                for v in sheet.data_validations.dataValidation
            ],
            [round(column.width) for column in sheet.column_dimensions.values()],
            sheet.tables.items(),
        )
    return list(parts.items())


def buttons_of(path):
    with zipfile.ZipFile(path) as package:
        drawings = "".join(
            package.read(name).decode() for name in package.namelist() if name.endswith(".vml")
        )
    return re.findall(r"<x:FmlaMacro>\[0\]!(\w+)", drawings)


@pytest.mark.parametrize("suffix", [".xlsm", ".xlsx"])
def test_the_built_templates_have_not_drifted_from_the_schema(tmp_path, suffix):
    built, fresh = TEMPLATES / BUILT.replace(".xlsm", suffix), create_workbook(tmp_path / f"new{suffix}")
    assert described(built) == described(fresh), REBUILD
    assert buttons_of(built) == buttons_of(fresh), REBUILD


def test_the_built_macros_have_not_drifted_from_their_sources():
    built, sources = modules_of(TEMPLATES / BUILT), module_sources()
    assert built["HSCP"] == sources["HSCP"], REBUILD
    if f'"{xlwings.__version__}"' in built["xlwings"]:  # any xlwings 0.37 can serve the embedded module
        assert built["xlwings"] == sources["xlwings"], REBUILD


def test_the_embedded_modules_carry_their_licences():
    built = modules_of(TEMPLATES / BUILT)
    assert "Redistribution and use in source and binary forms" in built["xlwings"]
    assert "Permission is hereby granted" in built["Dictionary"]


def test_the_macro_passes_static_analysis():
    command = [sys.executable, "-m", "pyvbaanalysis", str(TEMPLATES / BUILT), "--only", "HSCP"]
    analysis = subprocess.run(command, capture_output=True, text=True)
    assert (analysis.returncode, "no diagnostics" in analysis.stdout) == (0, True), analysis.stdout


def test_each_job_has_a_button_and_each_sheet_a_module():
    built = modules_of(TEMPLATES / BUILT)
    assert set(buttons_of(TEMPLATES / BUILT)) == set(map(macro_name, BUTTONS))
    assert re.findall(r"Public Sub (\w+)", built["HSCP"]) == [macro_name(job) for job in BUTTONS]
    assert f'WAITING As String = "{WAITING}"' in built["HSCP"]
    code_names = {sheet.sheet_properties.codeName for sheet in openpyxl.load_workbook(TEMPLATES / BUILT)}
    assert set(built) == {*code_names, "ThisWorkbook", "HSCP", "xlwings", "Dictionary"}, REBUILD


def test_the_xlsx_has_no_macros_and_points_to_the_window(tmp_path):
    path = create_workbook(tmp_path / "plain.xlsx")
    assert not [name for name in zipfile.ZipFile(path).namelist() if "vba" in name]
    assert "hscp-window.exe" in str(read_cells(path)[0].rows)


def test_every_input_sheet_is_a_table_with_frozen_headers_and_whole_help(tmp_path):
    book = openpyxl.load_workbook(create_workbook(tmp_path / "new.xlsx"))
    for spec in INPUT_SHEETS:
        sheet = book[spec.name]
        prompts = "".join(rule.prompt or "" for rule in sheet.data_validations.dataValidation)
        (table,) = sheet.tables.values()
        assert (table.column_names[: len(spec.headers)], sheet.freeze_panes) == (list(spec.headers), "B2")
        for column in spec.columns + (SETTINGS if spec.name == "Settings" else ()):
            assert column.help in prompts
            assert column.when_blank in prompts


def test_name_columns_are_text_down_to_the_last_row(tmp_path):
    book = openpyxl.load_workbook(create_workbook(tmp_path / "new.xlsx"))
    assert book["Sites"].column_dimensions["A"].number_format == "@"
    assert book["Routes"].column_dimensions["A"].number_format == "@"


def test_a_drop_down_follows_its_list_as_it_grows(excel, tmp_path):
    book = excel.open(str(create_workbook(tmp_path / "new.xlsx", "pandemic")))
    rules = openpyxl.load_workbook(tmp_path / "new.xlsx")["Demand"].data_validations.dataValidation
    (source,) = [rule.formula1 for rule in rules if "B500" in rule.sqref]
    book.Worksheets("Items").Range("A6").Value = "صابون"
    cell = book.Worksheets("Start").Range("E1")
    cell.Value = f'=TEXTJOIN("|";1;{source})'
    assert cell.Value == "Masks|Sanitiser|Ventilators|صابون"


def test_the_blank_template_puts_needs_first_and_asks_only_for_data(tmp_path):
    cells = read_cells(create_workbook(tmp_path / "new.xlsm"))
    tables = read_tables(cells)
    assert tables.setting("Objective") is Objective.NEEDS_FIRST
    assert not tables["Settings"].findings
    with pytest.raises(InputError, match="Sites"):
        read_problem(cells)


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_is_labelled_and_reads_back_without_a_warning(tmp_path, name):
    cells = read_cells(create_workbook(tmp_path / "example.xlsm", name))
    problem = read_problem(cells)
    assert "Illustrative" in str(cells[0].rows[1])
    assert problem.fingerprint == read_problem(example_cells(name)).fingerprint
    assert not problem.warnings


@pytest.mark.slow
@pytest.mark.parametrize("name", ["pandemic", "cyclone"])
def test_an_example_gives_a_proven_plan_with_a_few_shortfalls(name):
    plan = make_plan(read_problem(example_cells(name)), Watch())
    unmet = plan.shortfalls["quantity"].sum()
    assert plan.status == "optimal"
    assert 0 < unmet < 0.15 * plan.problem.need.sum()


@pytest.mark.parametrize("name", ["taken.xlsx", "book.txt", "no such folder/book.xlsx"])
def test_new_refuses_a_bad_path_and_changes_nothing(tmp_path, capsys, name):
    (tmp_path / "taken.xlsx").write_text("my work")
    assert cli.main(["new", str(tmp_path / name)]) == cli.BAD_INPUT
    assert name in capsys.readouterr().err
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("taken.xlsx", "my work")]


def copied(tmp_path, *grids):
    with xlsxwriter.Workbook(tmp_path / "copy.xlsx") as workbook:
        write_input_sheets(workbook, grids)
    return read_cells(tmp_path / "copy.xlsx")


def filled(grid):
    return {(r, c): v for r, values in enumerate(grid.rows) for c, v in enumerate(values) if v is not None}


ODD = ["007", "1-2", "=A1", "<r>x</r>", "http://a", " b ", True, 1.5, Unreadable("#DIV/0!")]


@pytest.mark.parametrize(
    "grid",
    [
        Grid("Sites", [["Site", "Type", *"abcdefg"], ODD]),
        Grid("sites ", [["A title"], [], [None, "Name", "Kind", "Note", "note"], [None, *ODD]]),
        Grid("Needs", [["Area", "Item", 1, 2], ["A", "Rice", 5, 6], [None, "Oil", 7]], [(1, 0, 2, 0)]),
        Grid("Settings", [["Setting", "Value"], ["Start date", 46000], ["Periods"], ["Gap", "1 %"]]),
        Grid("Mine", [ODD, [datetime.datetime(2027, 2, 8, 9, 30), datetime.time(6)]]),
    ],
    ids=lambda grid: grid.name,
)
def test_a_copy_keeps_every_value_at_its_address(tmp_path, grid):
    (copy,) = copied(tmp_path, grid)
    assert (copy.name, filled(copy), list(copy.merged)) == (grid.name, filled(grid), list(grid.merged))


def test_a_copy_leaves_out_start_and_old_results_and_mends_sheet_names(tmp_path):
    start = read_cells(TEMPLATES / BUILT)[0]
    own = [Grid(name, [[1]]) for name in ("Costs", "a[1]", "x" * 40, "x" * 41)]
    names = [grid.name for grid in copied(tmp_path, start, Grid("Summary", [["Summary"], [MARK]]), *own)]
    assert names == ["Costs", "a 1 ", "x" * 31, "x" * 25 + " (2)"]


def test_a_filled_template_gains_every_column_and_keeps_notes_and_meaning(tmp_path):
    demand = [row(qty=10, remark="by phone", item="Water", area="Town")]
    cells = cells_from_records(sheets({"Horizon note": None}, Demand=demand, Start=[row(own="mine")]))
    once = read_cells(write_workbook(tmp_path / "once.xlsx", cells))
    twice = read_cells(write_workbook(tmp_path / "twice.xlsx", once))
    by_name = {grid.name: list(map(list, grid.rows)) for grid in twice}
    assert by_name["Demand"][0] == ["Area", "Item", "Period", "Qty", "Low", "High", "Remark"]
    assert (by_name["Demand"][1][-1], by_name["Start"][1]) == ("by phone", ["mine"])
    assert list(map(filled, twice)) == list(map(filled, once))
    assert read_problem(twice).fingerprint == read_problem(cells).fingerprint


def folded(sheet):
    hidden = [d for d in sheet.column_dimensions.values() if d.hidden]
    return [sheet.cell(1, at).value for d in hidden for at in range(d.min, d.max + 1)]


def test_what_is_rare_is_out_of_the_way_only_while_it_is_empty(tmp_path):
    blank = openpyxl.load_workbook(create_workbook(tmp_path / "new.xlsx"))
    assert [sheet.title for sheet in blank if sheet.sheet_state == "hidden"] == [
        "Periods",
        "Handling",
        "Meanings",
        "Offered routes",
    ]
    assert folded(blank["Demand"]) == ["Low", "High"]
    used = sheets(
        Demand=[row(area="Town", item="Water", quantity=9, low=5)], Periods=[row(period=1, budget=9)]
    )
    filled = openpyxl.load_workbook(write_workbook(tmp_path / "used.xlsx", cells_from_records(used)))
    assert (folded(filled["Demand"]), filled["Periods"].sheet_state) == (["High"], "visible")


def test_settings_open_with_what_everyone_needs(tmp_path):
    names = [c.value for c in openpyxl.load_workbook(create_workbook(tmp_path / "new.xlsx"))["Settings"]["A"]]
    assert names[1:5] == ["For every plan", "Operation", "Start date", "Periods"]
    assert names.index("Budget") < names.index("Fleet weight") < names.index("Gap")


def test_separators_change_no_figure(tmp_path):
    cells = cells_from_records(sheets(Supply=[row(site="Depot", item="Water", quantity=1234567.25)]))
    path = write_workbook(tmp_path / "new.xlsx", cells)
    assert "#,##0" in openpyxl.load_workbook(path)["Supply"]["D2"].number_format
    assert read_problem(read_cells(path)).supply.max() == 1234567.25


def test_a_users_own_closures_sheet_keeps_its_name(tmp_path):
    cells = cells_from_records(sheets(Closures=[row(road="North bridge", told_by="radio")]))
    written = read_cells(write_workbook(tmp_path / "new.xlsx", cells))
    assert [grid.rows[1][0] for grid in written if "Closures" in grid.name] == ["North bridge"]
