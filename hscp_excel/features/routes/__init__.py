"""Routes: the routes that a workbook lacks, estimated from coordinates."""

from argparse import ArgumentParser

from hscp_excel.features.feature import Feature
from hscp_excel.features.options import add_book, add_new_book, number


def _add_options(parser: ArgumentParser) -> None:
    add_book(parser)
    add_new_book(parser)
    for option, kind, default, metavar, meaning in (
        ("--nearest", number(1, 100, int), 2, "N", "centres that serve each area"),
        ("--road-factor", number(1, 10), 1.4, "F", "road km for each km in a straight line"),
        ("--hours", number(1, 24), 8, "H", "hours of driving a day, where Hours per day is blank"),
    ):
        parser.add_argument(
            option, type=kind, default=default, metavar=metavar, help=f"{meaning} (default {default})"
        )


FEATURE = Feature(
    name="routes",
    help="Propose the missing routes from the sites' coordinates.",
    job=f"{__name__}.routes_job",
    add_options=_add_options,
)
