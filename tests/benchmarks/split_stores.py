"""Invented operations whose rice and beans come from different places, on a full fleet of two sizes.

python -m tests.benchmarks.split_stores [SECONDS]
"""

import sys

from hscp_excel.search.find_plan import find_plan
from hscp_excel.watch import Watch
from tests.benchmarks.whole_command import print_header, print_row
from tests.search.operations import split_stores

if __name__ == "__main__":
    print_header("Areas", "People in each", "Food not delivered", "Proven gap")
    for areas, people in ((12, 5_000), (12, 15_000), (12, 60_000), (40, 5_000)):
        book = split_stores(areas, people=people)
        plan = find_plan(book, Watch(), time_limit=float((sys.argv[1:] or [60])[0]))
        print_row(
            str(areas),
            f"{people:,}",
            f"{plan.ledger.never_met.sum() / book.need.sum():.2%}",
            f"{plan.gap:.0%}",
        )
