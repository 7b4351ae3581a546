import csv
import re
import zipfile

import openpyxl
import pytest

from hscp_excel.apps.cli import main
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem, read_tables
from tests.books import shared
from tests.reading.operation import clean, typed
from tests.reading.test_files import saved, workbook


@pytest.fixture
def run(tmp_path, capsys):
    """Imports a path or CSV text. Returns the new areas (None if refused) and all output."""

    def run(table, *options, sheets=None):
        if isinstance(table, str):
            (tmp_path / "needs.csv").write_text(table, encoding="utf-8")
            table = tmp_path / "needs.csv"
        book, new = saved(workbook(sheets or clean()), tmp_path / "book.xlsx"), tmp_path / "new.xlsx"
        before = book.read_bytes()
        new.unlink(missing_ok=True)
        code = main(["import", str(table), "--into", str(book), "-o", str(new), *options])
        assert (code, book.read_bytes()) == (0 if new.exists() else 2, before)
        areas = (
            {row["Site"]: row for row in read_tables(read_cells(new))["Sites"].rows[5:]} if not code else None
        )
        return areas, "".join(capsys.readouterr())

    return run


def people(areas):
    return {name: row["Population"] for name, row in areas.items()}


def test_an_imported_population_gives_the_demand(run, tmp_path):
    areas, _ = run('Flood survey\n\nVillage,P-code,Lat,Long,People in need\n007,00345,-20.5,47.25,"1,200"\n')
    assert [areas["007"][name] for name in ("P-code", "Latitude", "Longitude")] == ["00345", -20.5, 47.25]
    assert read_problem(read_cells(tmp_path / "new.xlsx")).demand[5, 1].tolist() == [600] * 3


@pytest.mark.parametrize(
    "header",
    [
        "Region,District,Total population,Affected",
        "Mkoa,Wilaya,Population,Affected\n#adm1 +name,#adm2+name,#population,#affected",
        "#adm1,#adm2,#population,#affected",
        "Title\nLocation,,Health,Overall\nRegion,District,Affected,Affected",
        "Region,District,People,\n,,Reached,Affected",
        "Région,Département,Ménages,Personnes affectées",
    ],
)
def test_headers_stacked_tagged_or_in_french(run, header):
    areas, _ = run(f"{header}\nNorth,Alpha,900,10\nNorth,Beta,800,20\n")
    assert people(areas) == {"Alpha": 10, "Beta": 20}


def test_it_lists_the_candidates_when_it_cannot_tell(run):
    table = "District,Food in need,WASH in need\nAlpha,10,1\n"
    areas, said = run(table)
    assert areas is None and 'B "Food in need"' in said and 'C "WASH in need"' in said
    assert people(run(table, "--population", "wash in need")[0]) == {"Alpha": 1}
    assert people(run(table, "--population", "B", "--population", "C")[0]) == {"Alpha": 11}


def test_unknown_headers_can_be_named(run):
    table = "Kijiji,Watu\nAlpha,10\n"
    assert 'A "Kijiji"' in run(table)[1]
    assert people(run(table, "--name", "Kijiji", "--population", "Watu")[0]) == {"Alpha": 10}


def test_every_skipped_row_is_reported(run):
    areas, said = run("District,Population\nAlpha,10\n,5\nBeta,many\nAlpha,10\nGamma,-\nDelta,-3\nTotal,25\n")
    assert people(areas) == {"Alpha": 10, "Gamma": None}
    for line in (
        "no name: row 3",
        "not a number: row 4",
        "earlier place: row 5",
        "(-3): row 7",
        "total: row 8",
    ):
        assert line in said
    assert "row 6: no population" in said and "says 25, but the rows taken add up to 10" in said


@pytest.mark.parametrize(
    ("table", "names"),
    [
        (
            "Region,District,Pop\nNorth,Bay,1\nSouth,BAY,2\nSouth,Cove,3",
            ["Bay (North)", "BAY (South)", "Cove"],
        ),
        (
            "Region,District,Pop\nNorth,Bay,1\nSouth,Bay,1\nEast,Bay,1",
            ["Bay (North)", "Bay (South)", "Bay (East)"],
        ),
        ("District,Pcode,Pop\nBay,XX01,1\nBay,XX02,1", ["Bay (XX01)", "Bay (XX02)"]),
        ("District,Pop\nBay,1\nBay,2", ["Bay (row 2)", "Bay (row 3)"]),
        ("Region,District,Pop\nEast,Port,1", ["Port (East)"]),
        ("District,Pcode,Pop\nBéloha,XX01,1", ["Béloha (XX01)"]),
    ],
)
def test_same_named_places_stay_apart(run, table, names):
    assert list(run(table)[0]) == names


def test_a_breakdown_is_never_added_up_unasked(run):
    table = "District,Sector,In need\nAlpha,Food,10\nAlpha,WASH,4\nBeta,Food,20\nBeta,WASH,5\n"
    areas, said = run(table)
    assert areas is None and '--only "B=Food"' in said
    assert people(run(table, "--only", "Sector=food")[0]) == {"Alpha": 10, "Beta": 20}
    assert people(run(table, "--add-up")[0]) == {"Alpha": 14, "Beta": 25}


def test_a_population_in_thousands(run):
    assert people(run("District,Population (thousands)\nAlpha,1.5\n")[0]) == {"Alpha": 1500}


def test_a_table_of_households(run):
    table = "District,Affected families\nAlpha,10\n"
    assert "--household-size" in run(table)[1]
    assert people(run(table, "--household-size", "5.5")[0]) == {"Alpha": 55}


def test_the_sheets_that_were_not_read_are_named(run, tmp_path):
    sheets = {
        "Severity": [["District", "WASH"], ["Alpha", 3]],
        "Last year": [["District", "In need"], ["Alpha", 7]],
        "Now": [["District", "In need"], ["#district", "#inneed"], ["Alpha", 10]],
    }
    areas, said = run(saved(workbook(sheets), tmp_path / "needs.xlsx"))
    assert people(areas) == {"Alpha": 10}
    assert '"Last year" and "Severity"' in said and 'also counted on "Last year",' in said


def test_what_the_user_typed_is_kept(run, tmp_path):
    sheets = typed(Sites_G6=None, Sites_I1="Contact", Sites_I2="harbour office", Sites_A7="Total")
    sheets["Mine"] = [["keep", 1]]
    areas, said = run("District,Pcode,Population\nBeloha,00101,5000\n101,,70\n", sheets=sheets)
    tables = read_tables(read_cells(tmp_path / "new.xlsx"))
    assert areas == {} and [row["Population"] for row in tables["Sites"]][3:] == [1200, 70]
    assert tables["Sites"].rows[0].notes["Contact"] == "harbour office"
    assert [grid.rows for grid in tables.other_sheets() if grid.name == "Mine"] == [[["keep", 1]]]
    assert "keeps its Population of 1200; the table has 5000" in said
    assert tables["Sites"].grid.rows[6][0] == "Total" and "Not copied" not in said


def test_the_workbook_is_never_overwritten(tmp_path):
    book = saved(workbook(clean()), tmp_path / "book.xlsx")
    before = book.read_bytes()
    (tmp_path / "needs.csv").write_text("District,Population\nAlpha,10\n")
    assert main(["import", str(tmp_path / "needs.csv"), "--into", str(book), "-o", str(book)]) == 2
    assert book.read_bytes() == before


@pytest.mark.parametrize(
    ("name", "first_row", "column", "count"),
    [("ethiopia_drought", 3, 7, 391), ("somalia_drought", 3, 5, 74), ("somalia_ipc_2022", 4, 2, 74)],
)
def test_totals_of_published_tables(run, name, first_row, column, count):
    path = shared(f"data/needs-tables/{name}.csv")
    rows = list(csv.reader(path.read_text("utf-8-sig").splitlines()))[first_row : first_row + count]
    assert list(people(run(path)[0]).values()) == [int(row[column].replace(",", "")) for row in rows]


def test_ipc_phases_add_up_to_the_files_own_total(run):
    phases = [f"--population=IPC {phase}" for phase in (3, 4, 5)]
    areas, _ = run(shared("data/needs-tables/somalia_ipc_2022.csv"), *phases)
    assert sum(people(areas).values()) == 4_200_310 + 2_179_900 + 300_560


@pytest.mark.parametrize(
    ("name", "options", "count"),
    [
        ("chad_3w_2025.xlsx", ["--population", "none"], 23),
        ("libya_3w_2021.xlsx", [], 22),
        ("sahel_nutrition_2017.csv", ["--only", "nutrition=GAM"], 9),
        ("subnational_population.csv", ["--only", "alpha_3=AFG"], 34),
        ("ukraine_5w_2022.xlsx", ["--sheet", "UDE_Inputs", "--population", "People Reached"], 25),
        ("ukraine_border_crossings.xlsx", [], 80),
        ("yemen_education_2019.xlsx", [], 199),
    ],
)
def test_other_published_tables(run, name, options, count):
    assert len(run(shared(f"data/needs-tables/{name}"), *options)[0]) == count


def test_every_filled_row_and_column_is_accounted_for(run):
    rows = ["Survey", "", "Village,Sex,In need,Wells,Empty", "Ava,F,70,1,", "Ava,M,61,1,", ",F,3,,"]
    rows += ["Village,Sex,In need,Wells,Empty", "Bor,F,25,2,", "Total,,156,,", "", "Sector,People", "Food,9"]
    areas, said = run("\n".join(rows), "--add-up")
    assert people(areas) == {"Ava": 131, "Bor": 25}
    assert said[said.index("The sheet has") :].splitlines()[:7] == [
        "The sheet has 10 filled rows: 2 taken, and 8 not:",
        "  above the header: row 1 (1)",
        "  the header: rows 3, 7 (2)",
        "  another table: rows 11-12 (2)",
        "  no name: row 6 (1)",
        "  a total: row 9 (1)",
        "  added to an earlier row of the same place: row 5 (1)",
    ]
    assert 'not taken: B "Sex" and D "Wells". ' in said
    assert "Ava Affected area 131 needs.csv, row 4" in " ".join(said.split())


def test_a_column_is_brought_along_as_the_users_own(run):
    table = "Zone,Village,Access,Pop\n=East,Ava,by boat,70\n007,Ava,,61\n"
    areas, said = run(table, "--bring", "zone", "--bring", "C")
    assert [(row.notes["Zone (note)"], row.notes.get("Access (note)")) for row in areas.values()] == [
        ("=East", "by boat"),
        ("007", None),
    ]
    assert "not taken" not in said and "Imported from (note)" in areas["Ava (007)"].notes


def test_an_update_never_replaces_a_formula(tmp_path, capsys):
    sheets = typed(Sites_G5="=600*2")
    book = saved(workbook(sheets), tmp_path / "own.xlsx")
    with zipfile.ZipFile(book) as package:
        parts = {name: package.read(name) for name in package.namelist()}
    with zipfile.ZipFile(book, "w") as package:
        for name, part in parts.items():
            package.writestr(name, re.sub(rb"(600\*2</f>)<v ?(?:/>|></v>)", rb"\1<v>1200</v>", part))
    (tmp_path / "later.csv").write_text("District,Population\nBéloha,5000\n101,77\n", encoding="utf-8")
    assert main(["import", str(tmp_path / "later.csv"), "--into", str(book), "--in-place", "--update"]) == 0
    cells = openpyxl.load_workbook(book)["Sites"]
    assert (cells["G5"].value, cells["G6"].value) == ("=600*2", 77)
    assert '"Béloha" keeps the formula' in "".join(capsys.readouterr())
