"""`malawi-cholera`, restated with lots, substitutes, a cold chain and rounds, against the plan made by hand.

python -m tests.benchmarks.medicines_quality [--pace 1] [--keep FOLDER]
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from hscp_excel import read_workbook, solve
from tests.benchmarks.search_quality import verdict
from tests.benchmarks.whole_command import print_header, print_row
from tests.books import SHARED

sys.dont_write_bytecode = True
sys.path.append(str(SHARED / "tools"))

import casebook  # noqa: E402

BY_HAND, LEAST_MET = 134_502, 0.99
REAL_SITE = {"National cold room": "Central Medical Store", "Bangula Nsanje bay": "Bangula Store"}
REAL_ITEM = {"NS1": "Normal saline 1 L", "AZ1": "Azithromycin 250 mg"}
VACCINE = "Cholera vaccine"
WAYS = {
    "The response ends with week 12": {"Periods": 13},  # a last week with no need tells HSCP so
    "It goes on, with the hand plan's money": {"Budget": BY_HAND},
    "It goes on, with the case's Budget": {},
}


def restated(sheets, settings):
    """Each dummy site, dummy vehicle and renamed medicine becomes the column that it stood in for."""
    names = "Settings", "Sites", "Items", "Vehicles", "Routes", "Supply", "Stock", "Demand", "Capacities"
    sheets = {name: sheets[name] for name in names}
    sheets["Settings"] |= {"Format": 3, "Buffer days": 7, **settings}
    sheets["Sites"] = [row for row in sheets["Sites"] if row and row["Site"] not in REAL_SITE]
    sheets["Vehicles"] = [row for row in sheets["Vehicles"] if row and row["Vehicle"] != "By hand"]
    sheets["Routes"] = [row for row in sheets["Routes"] if row and row["Vehicle"] != "By hand"]
    sites, items = ({row.get(kind): row for row in sheets[f"{kind}s"]} for kind in ("Site", "Item"))
    for row in sheets["Routes"]:
        row["From"] = REAL_SITE.get(row["From"], row["From"])
    for row in filter(None, sheets["Stock"]):
        row["Site"], row["Lot"] = REAL_SITE.get(row["Site"], row["Site"]), row["Lot"].split()[0]
        row["Use by"] = row.pop("Expiry (note)")
        if district := row.pop("Only for district (note)", None):
            row["Only for"] = ", ".join(name for name in sites if sites[name].get("District") == district)
        if name := REAL_ITEM.get(row["Lot"]):
            sheets["Items"].append(items[row["Item"]] | {"Item": name, "Replaces": row["Item"]})
            row["Item"] = name

    items[VACCINE]["Cold"] = "yes"
    fridges = {row["Site"]: row["Storage"] for row in sheets["Capacities"] if row.get("Item") == VACCINE}
    sheets["Capacities"] = [row for row in sheets["Capacities"] if row.get("Item") != VACCINE]
    # The case sets no limit where it has no row, so those sites get room for all the vaccine.
    for name, row in sites.items():
        row["Cold m3"] = fridges.get(name, 2) or None
    for row in sheets["Vehicles"]:
        if row["Vehicle"] == "Cold van":
            row["Cold m3"] = row["Volume m3"]
        elif row["Vehicle"].endswith("pickup"):
            row |= {"Cold m3": 0.2, "Stops": 6}
    return sheets


def with_hops(sheets, book):
    """Only the Hops that Routes proposes.

    Its new routes would let goods skip the wholesaler's three weeks.
    """
    plain, routed = book.with_suffix(".plain.xlsx"), book.with_suffix(".routed.xlsx")
    casebook.write(plain, sheets)
    routes = [sys.executable, "-m", "hscp_excel", "routes", plain, "-o", routed, "--accept"]
    subprocess.run(routes, check=True, capture_output=True)
    casebook.write(book, sheets | {"Hops": casebook.read(routed)["Hops"]})
    return book


def measured(book, pace):
    problem, started = read_workbook(book), time.monotonic()
    ledger = solve(problem, time_limit=60 * pace).ledger
    seconds, needed = time.monotonic() - started, problem.need.sum(axis=(0, 2))
    met = (ledger.delivered.sum(axis=(0, 2))[needed > 0] / needed[needed > 0]).min()
    keeps = [item.name != VACCINE for item in problem.items]  # most clinics have no fridge
    kept = 1 - ledger.short_of_buffer[:, keeps].sum() / problem.buffer[:, keeps].sum()
    is_met = verdict(met >= LEAST_MET and ledger.money <= BY_HAND)
    return f"{met:.1%}", f"{kept:.1%}", f"{ledger.money:,.0f}", f"{seconds:.0f} s", is_met


def main(pace, folder):
    print_header("Restated as", "Least met of any item", "Buffers kept", "Cost, USD", "Time", "Target")
    case = SHARED / "cases" / "field-trials" / "malawi-cholera.xlsx"
    for number, (name, settings) in enumerate(WAYS.items()):
        book = with_hops(restated(casebook.read(case), settings), folder / f"malawi-{number}.xlsx")
        print_row(name, *measured(book, pace))


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--pace", type=float, default=1.0, help="multiplies the time limit")
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the restated workbooks")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        main(options.pace, options.keep or Path(scratch))
