"""Routes: the routes and hops that a workbook lacks, estimated from coordinates or road distances."""

from argparse import ArgumentParser
from pathlib import Path
from typing import NamedTuple

from hscp_excel.features.feature import ButtonFeature
from hscp_excel.features.options import add_book, add_new_book, number


class Assumption(NamedTuple):
    option: str
    label: str  # in the form
    metavar: str
    meaning: str
    default: float
    most: float


NEIGHBOURS = 5
ASSUMPTIONS = (
    Assumption("--nearest", "Centres for each area", "N", "centres that serve each area", 2, 100),
    Assumption(
        "--road-factor", "Road km a straight km", "F", "road km for each km in a straight line", 1.4, 10
    ),
    Assumption(
        "--hours", "Driving hours a day", "H", "hours of driving a day, where Hours per day is blank", 8.0, 24
    ),
    Assumption(
        "--neighbours", "Hops for each area", "N", "nearest areas that each gets hops to", NEIGHBOURS, 100
    ),
)


def _add_options(parser: ArgumentParser) -> None:
    add_book(parser)
    add_new_book(parser)
    for option, _, metavar, meaning, default, most in ASSUMPTIONS:
        kind, help = number(1, most, type(default)), f"{meaning} (default {default:g})"
        parser.add_argument(option, type=kind, default=default, metavar=metavar, help=help)
    parser.add_argument("--distances", type=Path, metavar="TABLE", help="a file of road km between sites")
    parser.add_argument("--again", action="store_true", help="offer rows again that were deleted or unticked")
    parser.add_argument(
        "--accept", action="store_true", help="accept the estimates, so that they draw no warning"
    )


FEATURE = ButtonFeature(
    name="routes",
    label="Routes",
    help="Propose the missing routes and hops, from coordinates or road distances.",
    job=f"{__name__}.routes_job",
    add_options=_add_options,
)
