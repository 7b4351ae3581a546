"""The share of movements that Re-plan changes: after one mishap, and through a season of them.

python -m tests.benchmarks.replan_season BOOK [--time-limit S] [--weeks N]
"""

import argparse
import copy
import time
from pathlib import Path

from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_tables
from tests.features.helpers import QuickBook
from tests.features.replan.season import Season, report


def book_from(path):
    book = QuickBook()
    book.records = {
        grid.name: [dict(zip(grid.rows[0], row, strict=True)) for row in grid.rows[1:]]
        for grid in read_tables(read_cells(path)).to_cells()
    }
    return book


def short_load(book, answer):
    """A fifth of the largest shipment to an area in period 2 is lost."""
    areas = {site["Site"] for site in book.records["Sites"] if site["Type"] == "Affected area"}
    sent = [s for s in answer["shipments"] if s["period"] == 2 and s["to"] in areas]
    s = max(sent, key=lambda s: s["quantity"])
    leg = s["from"], s["to"], s["vehicle"]
    rows = [s for s in sent if (s["from"], s["to"], s["vehicle"]) == leg]
    book.records["Actuals"] = [
        report(2),
        *(report(2, *leg, s["item"], None, 0.8 * s["quantity"]) for s in rows),
    ]
    return 3


def late_ship(book, answer):
    """The first Stock with an Arrives after period 1 comes a period late, which is known when it was due."""
    ships = [row for row in book.records["Stock"] if (row.get("Arrives") or 1) != 1]
    stock = read_tables(book.cells())["Stock"]
    periods = [row["Arrives"] for row in stock if (row["Arrives"] or 1) > 1]
    for row, period in zip(ships, periods, strict=True):
        row["Arrives"] = period + (period == min(periods))
    return min(periods)


def line(label, answer, started):
    changed, planned, added = (answer["movements"][name] for name in ("changed", "planned", "added"))
    counts = f"{changed - added} of {planned} changed or cancelled, {added} added"
    figures = f"score {answer['objective']:,.0f}, gap {answer['gap']:.1%}, {time.monotonic() - started:.0f} s"
    print(f"{label}: {counts} ({changed / max(planned + added, 1):.0%}), {figures}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("book", type=Path)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--weeks", type=int, default=1000)
    args = parser.parse_args()
    season = Season(book_from(args.book), seed=1, time_limit=args.time_limit)
    print(f"Solve: score {season.answer['objective']:,.0f}, gap {season.answer['gap']:.1%}", flush=True)
    for mishap in (short_load, late_ship):
        book, started = copy.copy(season.book), time.monotonic()
        book.records = copy.deepcopy(book.records)
        first = mishap(book, season.answer)
        line(mishap.__name__, book.run("replan", from_period=first, time_limit=args.time_limit), started)
    for period in range(1, min(args.weeks + 1, read_tables(season.book.cells()).setting("Periods"))):
        started = time.monotonic()
        season.play(period)
        line(f"From period {period + 1}", season.answer, started)


if __name__ == "__main__":
    main()
