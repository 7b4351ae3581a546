import argparse
from pathlib import Path

from hscp_excel.apps.cli.console import number, show

HELP = "Propose the missing routes from the sites' coordinates."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("book", type=Path, metavar="BOOK", help="the workbook; it is never changed")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="NEW", required=True, help="a new .xlsm or .xlsx"
    )
    for option, kind, default, metavar, meaning in (
        ("--nearest", number(1, 100, int), 2, "N", "centres that serve each area"),
        ("--road-factor", number(1, 10), 1.4, "F", "road km for each km in a straight line"),
        ("--hours", number(1, 24), 8, "H", "hours of driving a day, where Hours per day is blank"),
    ):
        parser.add_argument(
            option, type=kind, default=default, metavar=metavar, help=f"{meaning} (default {default})"
        )


def run(args: argparse.Namespace) -> int:
    from hscp_excel.features.import_areas.additions import add_routes
    from hscp_excel.features.routes.route_estimates import Assumptions

    show(add_routes(args.book, args.output, Assumptions(args.nearest, args.road_factor, args.hours)))
    return 0
