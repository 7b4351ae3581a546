"""`zambezi-floods` with its lead times, minimum orders and grants, through three weeks of mishaps.

python -m tests.benchmarks.zambezi FOLDER [--pace 1]
"""

import argparse
import sys
from pathlib import Path

from hscp_excel.apps.desktop.desk import Desk
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem
from hscp_excel.sheets.saved_plan import read_plan
from hscp_excel.watch import Watch
from tests.benchmarks.whole_command import print_header, print_row
from tests.books import SHARED, row
from tests.sheets.helpers import add_rows, save_inputs

FOOD = "Food ration, transport"
SHELTER = "Tarpaulin, Kitchen set, Bucket, Hygiene parcel, Certeza chlorine, transport, other"


def restated(case):
    """Records by sheet."""
    sys.dont_write_bytecode = True
    sys.path.append(str(SHARED / "tools"))
    import casebook

    read = casebook.read(case)
    names = "Sites", "Items", "Vehicles", "Routes", "Closures", "Stock", "Capacities"
    sheets = {name: [row for row in read[name] if row] for name in names}
    settings = {name: value for name, value in read["Settings"].items() if value is not None}
    sheets["Settings"] = [
        {"Setting": name, "Value": value} for name, value in (settings | {"Format": 3}).items()
    ]
    sheets["Supply"] = [
        {name: row[name] for name in ("Site", "Item", "Quantity", "Unit cost", "Minimum order")}
        | {"Lead time days": 7 * row["Lead time (weeks) (note)"]}
        for row in read["Supply"]
        if row and row.get("Quantity")
    ]
    sheets["Grants"] = [
        {"Grant": row["Grant"], "Amount": row["Amount USD"], "Until": row["Ends"], "Pays for": kinds}
        for row, kinds in zip(read["Grants"], (FOOD, SHELTER), strict=True)
    ]
    return sheets


def mishaps(plan, week):
    """Rows of Actuals: most loads to areas are confirmed, one is short and one late, and so is an order."""
    areas = {site.name for site in plan.problem.sites if site.population}
    loads = [s for s in plan.to_dict()["shipments"] if s["period"] == week and s["to"] in areas]
    rows = [
        row(
            period=week,
            from_=s["from"],
            to=s["to"],
            vehicle=s["vehicle"],
            item=s["item"],
            received=s["quantity"],
        )
        for s in sorted(loads, key=lambda s: -s["quantity"])[: len(loads) * 4 // 5]
    ]
    rows[0]["Received"] *= 0.9
    rows[1] |= row(received=None, arrival_period=week + 1)
    placed = (o for o in plan.order_book if o.day < 7 * week and o.period == o.due == week)
    if order := max(placed, key=lambda order: order.cost, default=None):
        news = row(arrival_period=week + 2) if week == 2 else row(received=0.8 * order.quantity)
        rows.append(row(period=week, order=order.number) | news)
    return [row(period=week), *rows]


def season(case, folder, seconds):
    """The first plan, and the re-plan after each week. The workbook is left in `folder`."""
    desk = Desk(save_inputs(folder / "zambezi.xlsx", restated(case)))
    for week in range(4):
        options = {"from_period": week + 1} if week else {}
        cells = read_cells(
            desk.run("replan" if week else "solve", Watch(), time_limit=seconds, **options).path
        )
        yield (plan := read_plan(cells, read_problem(cells)))
        desk.run("approve", Watch())
        if week < 3:
            add_rows(desk.book, "Actuals", mishaps(plan, week + 1))


def orders_placed(plan, weeks):
    return {
        (o.number, o.site, o.item, o.due, o.ordered, o.price) for o in plan.order_book if o.day < 7 * weeks
    }


def main(folder, pace):
    print_header("Plan", "Placed orders", "Of those, changed", "Food grant", "Shelter grant", "Not funded")
    before = None
    for week, plan in enumerate(
        season(SHARED / "cases" / "field-trials" / "zambezi-floods.xlsx", folder, 60 * pace)
    ):
        placed = orders_placed(before or plan, week)
        figures = len(placed), len(placed ^ orders_placed(plan, week)), *plan.funding.paid.sum(axis=(1, 2))
        print_row(f"From week {week + 1}", *(f"{n:,.0f}" for n in (*figures, plan.funding.unfunded.sum())))
        before = plan


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("folder", type=Path)
    parser.add_argument("--pace", type=float, default=1.0, help="multiplies every time limit")
    main(**vars(parser.parse_args()))
