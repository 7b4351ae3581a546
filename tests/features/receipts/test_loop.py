"""Round the loop with the commands and real files."""

import json
import shutil
from collections import Counter

import openpyxl
import pytest

from hscp_excel.apps.cli import main
from hscp_excel.features.receipts import RETURNED_FOLDER
from hscp_excel.operation.facts import Received
from hscp_excel.operation.reading_log import read_log
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem, read_tables
from hscp_excel.sheets.saved_plan import read_plan
from tests.books import row, sheets
from tests.features.export.operation import csv_records
from tests.features.receipts.partners import RECORDS, SETTINGS, day, filled
from tests.sheets.helpers import save_inputs


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("loop")
    languages = {"Hub": "French", "Town": "Arabic", "Camp": "Spanish"}
    sites = [site | {"Language": languages.get(site["Site"])} for site in RECORDS["Sites"]]
    own = [row(period=1, from_="Port", to="Camp", item="Rice", received=25) | {"Notes": "by radio"}]
    book = save_inputs(folder / "book.xlsx", sheets({**SETTINGS, "Gap": 0}, **RECORDS | {"Sites": sites}))
    assert main(["solve", str(book)]) == main(["export", str(book), "-o", str(folder / "first")]) == 0
    save_inputs(book, sheets({**SETTINGS, "Gap": 0}, **RECORDS | {"Sites": sites}, Actuals=own))
    workbook = openpyxl.load_workbook(book)
    workbook.create_sheet("Mine")["A1"] = "=1+1"
    workbook.save(book)
    return folder


@pytest.fixture
def folder(exported, tmp_path):
    return shutil.copytree(exported, tmp_path / "office")


def trips(packs, holder="Coordinator*"):
    return csv_records(next(packs.glob(f"{holder}/*.csv")).read_bytes())


def send_back(folder, partner, *entries):
    (folder / RETURNED_FOLDER).mkdir(exist_ok=True)
    sheet = openpyxl.load_workbook(next(folder.glob(f"first/{partner}/*receipts*")))
    filled(sheet, *entries).save(path := folder / RETURNED_FOLDER / f"{partner}.xlsx")
    return str(path)


def numbers(folder, period):
    rows = trips(folder / "first", "Beta")
    return list(dict.fromkeys(r["Waybill"] for r in rows if r["Dispatch period"] == str(period)))


@pytest.mark.slow
def test_losses_and_delays_come_round_the_loop_and_reconcile_to_the_unit(folder, capsys):
    (whole, robbed, late), (stayed, light, mixed) = numbers(folder, 1), numbers(folder, 2)
    sender = send_back(
        folder,
        "Alpha",
        *((number, "Rice", {"sent": 100, "sent_on": day(1, 2)}) for number in (whole, robbed)),
        (stayed, "Rice", {"sent": 0}),
        (light, "Rice", {"sent": "75 kg", "sent_on": "09/03/2021"}),
        (mixed, "Oil", {"sent": "19,5"}),
    )
    receiver = send_back(
        folder,
        "Beta",
        (whole, "Rice", {"received": 100, "received_on": day(2)}),
        (robbed, "Rice", {"received": "٦٣", "received_on": "٢٠٢١/٠٣/١٠", "remarks": "=wet"}),
        (late, "Rice", {"received_on": day(4)}),
    )
    book, new, before = folder / "book.xlsx", folder / "new.xlsx", (folder / "book.xlsx").read_bytes()
    assert main(["receipts", sender, receiver, receiver, "--into", str(book), "-o", str(new)]) == 0
    assert "100 left and 63 arrived. Taken as lost: 37." in capsys.readouterr().err
    assert book.read_bytes() == before and openpyxl.load_workbook(new)["Mine"]["A1"].value == "=1+1"
    assert "=wet" in {value for line in read_cells(folder / "new report.xlsx")[0].rows for value in line}
    assert main(["replan", str(new), "--json"]) == 0
    planned = json.loads(capsys.readouterr().out)["shipments"]
    assert main(["export", str(new), "-o", str(folder / "second")]) == 0

    rows = trips(folder / "second")
    on_road = [
        (r["Waybill"], r["Item"], r["Quantity"], r["Arrival period"])
        for r in rows
        if r["Status"] != "planned"
    ]
    assert on_road == [
        (light, "Rice", "75", "3"),
        (mixed, "Rice", "50", "3"),
        (mixed, "Oil", "19.5", "3"),
        (late, "Rice", "50", "4"),
        (late, "Oil", "20", "4"),
    ]
    to_send = Counter()
    for r in (r for r in rows if r["Status"] == "planned"):
        to_send[r["From"], r["To"], r["Vehicle"], r["Item"], int(r["Dispatch period"])] += float(
            r["Quantity"]
        )
    assert to_send == {tuple(s.values())[:-1]: s["quantity"] for s in planned if s["period"] > 2}
    cells = read_cells(folder / "new replan.xlsx")
    plan = read_plan(cells, read_problem(cells))
    assert plan.decisions.shipments[0, :, :2].tolist() == [[250, 125], [20, 19.5]]
    assert plan.ledger.arrivals[2, :, 1].tolist() == [163, 0]
    # All that was drawn is handed out, in store, or lost: 37 on the way to the town and 25 to the camp.
    accounted = plan.ledger.delivered.sum(axis=(0, 2)) + plan.ledger.closing[:, :, -1].sum(axis=0)
    assert (plan.decisions.supply.sum(axis=(0, 2)) - accounted).tolist() == pytest.approx(
        [37 + 25, 0], abs=1e-9
    )
    assert {r["Waybill"] for r in rows} >= set(numbers(folder, 4))
    changes = openpyxl.load_workbook(next(folder.glob("second/Alpha/*schedule*"))).worksheets[0]
    assert (stayed, "Non partie\xa0: annulée") in {line[:2] for line in changes.values}


def test_with_no_options_it_reads_the_folder_beside_the_workbook_and_goes_on_from_its_own_copy(
    folder, capsys
):
    book, (one, two, _) = folder / "book.xlsx", numbers(folder, 1)
    assert main(["receipts", "--into", str(book)]) == 2
    assert "There are no files in" in capsys.readouterr().err and (folder / RETURNED_FOLDER).is_dir()
    send_back(folder, "Beta", (one, "Rice", {"received": 50}))
    assert main(["receipts", "--into", str(book)]) == 0
    send_back(folder, "Beta", (two, "Rice", {"received": 75}))
    assert main(["receipts", "--into", str(folder / "book with receipts.xlsx")]) == 0
    cells = read_cells(folder / "book with receipts 2.xlsx")
    assert [(each.waybill, each.quantity) for each in read_log(cells).standing(Received)] == [
        (one, 50),
        (two, 75),
    ]
    assert [line.notes for line in read_tables(cells)["Actuals"]] == [{"Notes": "by radio"}]


def test_a_plan_from_elsewhere_goes_into_the_copy_and_no_file_is_written_over(folder):
    plan, new = (folder / "book plan.xlsx").rename(folder / "kept.xlsx"), folder / "new.xlsx"
    returned = send_back(folder, "Beta", (numbers(folder, 1)[0], "Rice", {"received": 50}))
    command = ["receipts", returned, "--into", str(folder / "book.xlsx"), "-o", str(new), "--plan", str(plan)]
    assert main(command) == main(["replan", str(new)]) == 0
    content = new.read_bytes()
    assert main(command) == 2 and new.read_bytes() == content


def test_a_workbook_that_its_copy_has_left_behind_says_so(folder, capsys):
    book, copy = folder / "book.xlsx", folder / "book with receipts.xlsx"
    send_back(folder, "Beta", (numbers(folder, 1)[0], "Rice", {"received": 50}))
    assert main(["receipts", "--into", str(book)]) == main(["replan", str(copy)]) == 0
    assert "a later copy" not in capsys.readouterr().err
    for command, code in ((["replan", "--from", "99"], 2), (["receipts", "--into"], 0)):
        assert main([*command, str(book)]) == code
        assert f'a later copy of this workbook, "{copy.name}"' in capsys.readouterr().err
