import argparse
from pathlib import Path

from hscp_excel.apps.cli.console import run_on_book
from hscp_excel.features import JOBS

HELP = JOBS["check"].help


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("book", type=Path, metavar="BOOK", help="the workbook; it is never changed")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="OUT.xlsx",
        help='where to write the Problems sheet; default: "BOOK problems.xlsx", and only if the check fails',
    )
    parser.set_defaults(json=False)


def run(args: argparse.Namespace) -> int:
    return run_on_book("check", args)
