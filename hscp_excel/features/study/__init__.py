"""Study: the computational study of Malmir & Zobel (2021), run again on instances drawn by its recipe."""

from argparse import ArgumentParser
from pathlib import Path

from hscp_excel.features.feature import Feature
from hscp_excel.features.options import add_time_limit, number
from hscp_excel.features.study.subsets import SUBSETS


def _add_options(parser: ArgumentParser) -> None:
    parser.add_argument("-o", "--output", type=Path, default=Path("study.xlsx"), metavar="OUT.xlsx")
    parser.add_argument(
        "--subset",
        choices=SUBSETS,
        default="all",
        help="all: 243 instances (default); quick: 9, in about a minute",
    )
    parser.add_argument(
        "--draws", type=number(1, 3, int), default=1, metavar="N", help="3 makes the 243 into 729"
    )
    parser.add_argument("--seed", type=number(0, kind=int), default=0, metavar="N")
    defaults = f"default {SUBSETS['all'].time_limit:g}, or {SUBSETS['quick'].time_limit:g} for quick"
    add_time_limit(parser, f"for each instance ({defaults})")


FEATURE = Feature(
    name="study",
    help="Run the study of Malmir & Zobel (2021) and set its Table 8 beside ours.",
    job=f"{__name__}.study_job",
    add_options=_add_options,
    solves=True,
)
