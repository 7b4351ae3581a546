"""Import, Catalogue and Routes through their forms, from the window and from a button."""

import shutil
from pathlib import Path

import openpyxl
import pytest

from hscp_excel.features.new.create import create_workbook
from hscp_excel.features.new.revised import tables_to_revise
from hscp_excel.operation.reading_log import read_log
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem
from hscp_excel.reading.records.tables import read_tables
from hscp_excel.sheets.live.connect import active_book
from tests.apps.desktop.files import small_book
from tests.apps.desktop.forms import answering, click, fill_in, look, pick, said, type_in
from tests.books import shared
from tests.excel.pressing import press
from tests.features.routes.test_hops_and_access import coast
from tests.reading import depot
from tests.reading.test_files import saved, workbook

NEEDS = """Region,District,Pcode,Population,In need
North,Alto,XX01,900,500
North,Baja {x,XX02,800,300
South,Cima,XX03,700,100
"""


def table(folder, text):
    (folder / "table.csv").write_text(text, encoding="utf-8")
    return folder / "table.csv"


def people(tables):
    return {row["Site"]: row["Population"] for row in tables["Sites"] if row["Population"]}


@pytest.fixture
def blank(user, tmp_path):
    user.open(create_workbook(tmp_path / "book.xlsx"))
    return user


def test_columns_regions_and_caseload_are_chosen_before_anything_is_written(blank, tmp_path):
    def choose(form):
        assert "will import 3 affected areas with 900 people" in said(form)
        click(form.people, "Population")
        assert "2,400 people" in said(form)  # in place of the guess, and not added to it
        click(form.kept_values, "North")
        type_in(form, form.share, "half")
        assert "type a number" in said(form) and form.button.instate(["disabled"])
        type_in(form, form.share, "12,5%")
        assert sorted(path.name for path in tmp_path.glob("*.xlsx")) == ["book.xlsx"]
        assert form.button.winfo_rooty() + form.button.winfo_height() < 768 - 60
        form.button.invoke()

    fill_in(blank, "import", choose, table(tmp_path, NEEDS))
    assert blank.window.desk.book == tmp_path / "book.xlsx" and list(tmp_path.glob("book history/* before *"))
    assert people(tables_to_revise(blank.window.desk.book)) == {"Alto": 112, "Baja {x": 100}


def test_a_later_table_is_pictured_beside_the_sites_and_updates_them(blank, tmp_path):
    def choose(form):
        assert "keeps its Population" in said(form) and "--" not in said(form)
        form.update.set(True)
        form.bring_menu.invoke(0)
        form.top.update()
        (old,), (new,) = (map(form.picture.coords, form.picture.find_withtag(tag)) for tag in ("old", "new"))
        assert new[0] > old[0] and new[1] > old[1]  # to the south-east
        assert "Alto: from 500 to 640" in said(form) and "North" in form.result.tree.item(
            first(form), "values"
        )
        form.button.invoke()

    def first(form):
        return form.result.tree.get_children()[0]

    text = "Region,District,Lat,Lon,In need\nNorth,Alto,2.5,40.5,{}\n"
    fill_in(blank, "import", lambda form: form.button.invoke(), table(tmp_path, text.format(500)))
    fill_in(blank, "import", choose, table(tmp_path, text.format(640) + "South,Cima,-1.5,42.5,75\n"))
    tables = tables_to_revise(blank.window.desk.book)
    assert people(tables) == {"Alto": 640, "Cima": 75} and "Region (note)" in tables["Sites"].note_headers


def test_cancel_writes_nothing(blank, tmp_path):
    fill_in(blank, "import", lambda form: form.close(), table(tmp_path, NEEDS))
    assert not (tmp_path / "book history").exists() and "import" in blank.enabled


def test_a_question_is_put_in_the_forms_words_and_answered_there(blank, tmp_path):
    def choose(form):
        assert '"Keep only" (column C' in said(form) and "--" not in said(form)
        pick(form.kept_column, "Sector")
        click(form.kept_values, "Food")
        form.button.invoke()

    text = "District,Pcode,Sector,In need\nAlto,XX01,Food,510\nAlto,XX01,Water,420\nCima,XX02,Water,75\n"
    fill_in(blank, "import", choose, table(tmp_path, text))
    assert people(tables_to_revise(blank.window.desk.book)) == {"Alto": 510}


def test_a_file_that_is_still_open_is_not_replaced_by_a_copy(blank, tmp_path):
    (tmp_path / "~$book.xlsx").touch()
    fill_in(blank, "catalogue", lambda form: pytest.fail("the form opened"))
    assert "Save and close it" in blank.report


def test_what_is_saved_while_the_form_is_open_is_not_lost(blank, tmp_path):
    def save_meanwhile(form):
        small_book(tmp_path).replace(tmp_path / "book.xlsx")
        form.button.invoke()

    fill_in(blank, "import", save_meanwhile, table(tmp_path, NEEDS))
    assert "saved again meanwhile" in blank.report and not (tmp_path / "book history").exists()


def test_the_plan_stays_in_a_workbook_that_is_upgraded(user, tmp_path):
    user.open(small_book(tmp_path))
    for key in ("solve", "upgrade"):
        user.press(key)
    assert tables_to_revise(user.window.desk.book).format == 3
    assert len(read_log(read_cells(user.window.desk.book)).plans) == 1


@pytest.mark.slow
def test_the_import_button_adds_to_the_open_workbook(excel, screen, tmp_path):
    book = excel.Workbooks.Open(str(create_workbook(tmp_path / "book.xlsm")))
    with answering(lambda form: form.button.invoke(), table(tmp_path, NEEDS)):
        status = press(book, "import")
    assert "Imported 3 affected areas" in status
    assert people(read_tables(active_book().cells())) == {"Alto": 500, "Baja {x": 300, "Cima": 100}


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    ["ethiopia_drought.csv", "sahel_nutrition_2017.csv", "subnational_population.csv", "libya_3w_2021.xlsx"],
)
def test_a_real_table_is_never_answered_with_a_command_line_option(blank, tmp_path, name):
    def look_over(form):
        assert said(form) and "--" not in said(form) and form.table.tree.get_children()

    fill_in(blank, "import", look_over, Path(shutil.copy(shared(f"data/needs-tables/{name}"), tmp_path)))


def test_the_workbook_remembers_what_its_unread_columns_and_sheets_are(user, tmp_path):
    book = openpyxl.Workbook()
    report = [
        ["Stock report, April"],
        ["Site", "Item", "Opening stock", "Dispatched", "Closing stock", "Storekeeper's code"],
        ["Port", "Rice", 900, 300, 600, "K1"],
        ["Port", "Oil", 90, 0, 90, "K2"],
    ]
    book.remove(book.active)
    for name, rows in depot.book(Stock=report, Phones=[["Office", "Number"], ["Port", 123]]).items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path := tmp_path / "book.xlsx")
    user.open(path)

    def answer(form):
        assert form.button.instate(["disabled"])
        pick(next(each.choice for each in form.answers if each.part.text == "Closing stock"), "Quantity")
        form.tick_the_rest()
        look(form.top, "not-read")
        form.button.invoke()

    fill_in(user, "unread", answer)
    problem = read_problem(read_cells(path))
    assert (problem.stock[0].tolist(), problem.warnings) == ([600, 90], ())
    assert [cell.value for cell in openpyxl.load_workbook(path)["Stock"][2]] == report[1]


def test_a_click_unticks_a_route_and_the_form_takes_a_table_of_distances(user, tmp_path):
    def choose(form):
        tree = form.rows.tree
        form.chooser.invoke()
        form.top.update()
        left, top, *_ = tree.bbox(tree.get_children()[2])
        tree.event_generate("<Button-1>", x=left + 3, y=top + 3)
        assert [tree.set(row, 0) for row in tree.get_children()] == ["☑", "☑", "☐", "☑"]
        assert "2 routes and 1 hop," in said(form)
        look(form.top, "routes-unticked")
        form.button.invoke()

    user.open(saved(workbook(coast()), tmp_path / "book.xlsx"))
    fill_in(user, "routes", choose, table(tmp_path, "From,To,km\nStore,A,50\n"))
    routes = tables_to_revise(user.window.desk.book)["Routes"]
    assert {row["To"]: row["Cost per trip"] for row in routes} == {"A": 100, "B": 62.27}
