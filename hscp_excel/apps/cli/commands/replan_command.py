import argparse

from hscp_excel.apps.cli.console import add_book, add_time_limit, number, run_on_book
from hscp_excel.features import JOBS

HELP = JOBS["replan"].help


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_book(parser, "replan")
    add_time_limit(parser)
    parser.add_argument(
        "--from",
        dest="from_period",
        type=number(1, kind=int),
        metavar="PERIOD",
        help="the first period still to come; default: the Re-plan from setting, or the one after Actuals",
    )


def run(args: argparse.Namespace) -> int:
    return run_on_book("replan", args, time_limit=args.time_limit, from_period=args.from_period)
