"""Calls from HSCP to Excel in one press of Solve, on the stand-in: python -m tests.benchmarks.com_calls

Each property read or set, method call and step through a collection is one call, xlwings' own included.
Each object that comes back costs pywin32 further round trips, to learn its type and to release it. The
stand-in cannot see those, so the objects are counted beside the calls.
"""

import tempfile
from pathlib import Path

import pytest

from hscp_excel.features.new.create import create_workbook, write_workbook
from hscp_excel.problem.cells import cells_from_records
from tests.books import row, sheets
from tests.excel.pressing import press
from tests.excel.stand_in.windows import Office, pretend_windows


def with_areas(folder, count, periods=6):
    towns = [f"Town {number}" for number in range(count)]
    records = sheets(
        {"Periods": periods},
        Sites=[row(site="Depot", type="Government"), *(row(site=t, type="Affected area") for t in towns)],
        Routes=[row(from_="Depot", to=town, vehicle="Truck", cost_per_unit=1) for town in towns],
        Supply=[row(site="Depot", item="Water", quantity=10 * count)],
        Demand=[row(area=town, item="Water", quantity=10) for town in towns],
    )
    return write_workbook(folder / f"{count} areas.xlsm", cells_from_records(records))


def counted(office, book):
    """(calls, objects). They include the few that stand for the macro's own."""
    office.calls = office.objects = 0
    press(book)
    return office.calls, office.objects


def main():
    with tempfile.TemporaryDirectory() as name, pytest.MonkeyPatch.context() as patch:
        folder = Path(name)
        office = Office(folder / "profile")
        pretend_windows(office, patch)
        try:
            print("| Workbook | Result rows | First solve: calls, objects | Second solve: calls, objects |")
            cyclone = create_workbook(folder / "cyclone.xlsm", "cyclone")
            for path in (cyclone, with_areas(folder, 20), with_areas(folder, 400)):
                office.app.reset()
                book = office.app.open(str(path))
                inputs = {sheet.Name for sheet in book.Worksheets}
                solves = ["{:,}, {:,}".format(*counted(office, book)) for _ in range(2)]
                rows = sum(len(s.UsedRange.Value2) for s in book.Worksheets if s.Name not in inputs)
                print(f"| {path.stem} | {rows:,} | {' | '.join(solves)} |", flush=True)
        finally:
            office.close()


if __name__ == "__main__":
    main()
