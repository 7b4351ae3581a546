import argparse

from hscp_excel.apps.cli.console import add_book, add_time_limit, number, run_on_book
from hscp_excel.features import JOBS

HELP = JOBS["solve"].help


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_book(parser, "plan")
    add_time_limit(parser)
    parser.add_argument(
        "--gap", type=number(0, 1), metavar="G", help="in place of the Gap setting; 0.005 is half a per cent"
    )


def run(args: argparse.Namespace) -> int:
    return run_on_book("solve", args, time_limit=args.time_limit, gap=args.gap)
