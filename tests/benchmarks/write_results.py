"""Times writing a result workbook, and reading its plan back, with no solver.

    python -m tests.benchmarks.write_results 200 2000

Each number is a count of areas, with 8 items and 12 periods. Every area gets every item in every period.
"""

import datetime
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from hscp_excel import Plan, write_plan
from hscp_excel.plan.decisions import Decisions, fewest_trips
from hscp_excel.plan.ledger import tally
from hscp_excel.plan.plan import Status
from hscp_excel.problem.cells import cells_from_records
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem
from hscp_excel.sheets.saved_plan import read_plan

ITEMS, PERIODS, AREAS_PER_CENTRE = [f"Item {n}" for n in range(8)], 12, 4


def sheets(count):
    random = np.random.default_rng(0)
    areas = [f"Area {n}" for n in range(count)]
    centres = [f"Centre {n}" for n in range(-(-count // AREAS_PER_CENTRE))]
    legs = [(centres[n // AREAS_PER_CENTRE], area) for n, area in enumerate(areas)]
    kinds = {"Government": ["Port"], "Distribution centre": centres, "Affected area": areas}
    return {
        "Settings": [{"Setting": "Periods", "Value": PERIODS}],
        "Sites": [{"Site": name, "Type": kind} for kind, names in kinds.items() for name in names],
        "Items": [{"Item": item, "Unit": "kit", "Weight kg": 2} for item in ITEMS],
        "Vehicles": [{"Vehicle": "Truck", "Payload kg": 5000}],
        "Routes": [
            {"From": start, "To": end, "Vehicle": "Truck", "Cost per unit": 1}
            for start, end in [*legs, *(("Port", centre) for centre in centres)]
        ],
        "Supply": [{"Site": "Port", "Item": item, "Quantity": 500 * count} for item in ITEMS],
        "Demand": [
            {"Area": area, "Item": item, "Period": period + 1, "Quantity": int(random.integers(100, 500))}
            for area in areas
            for item in ITEMS
            for period in range(PERIODS)
        ],
    }


def plan_for(count):
    problem = read_problem(cells_from_records(sheets(count)))
    last_legs = problem.need[problem.is_area] * np.random.default_rng(1).uniform(
        0.7, 0.9, (count, len(ITEMS), PERIODS)
    )
    first_legs = np.add.reduceat(last_legs, np.arange(0, count, AREAS_PER_CENTRE))
    shipments, supply = np.concatenate([last_legs, first_legs]), np.zeros_like(problem.supply)
    supply[0] = first_legs.sum(axis=0)
    decisions = Decisions(shipments, fewest_trips(problem, shipments), supply)
    return Plan(problem, decisions, tally(problem, decisions), Status.FEASIBLE, 0.0, datetime.datetime.now())


def timed(work, *args):
    start = time.process_time()
    return work(*args), time.process_time() - start


def main():
    print("areas  shipments  write s  read cells s  read plan s     MB")
    for count in map(int, sys.argv[1:] or [200]):
        plan = plan_for(count)
        with tempfile.TemporaryDirectory() as folder:
            path, writing = timed(write_plan, plan, Path(folder) / "plan.xlsx")
            cells, reading = timed(read_cells, path)
            _, rebuilding = timed(read_plan, cells, plan.problem)
            shipments, size = np.count_nonzero(plan.decisions.shipments), path.stat().st_size / 1e6
            print(f"{count:5} {shipments:10,} {writing:8.1f} {reading:13.1f} {rebuilding:12.1f} {size:6.1f}")


if __name__ == "__main__":
    main()
