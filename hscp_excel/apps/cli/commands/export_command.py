import argparse
from pathlib import Path

from hscp_excel.apps.cli.console import show, watching
from hscp_excel.features import JOBS, run_job

HELP = JOBS["export"].help


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("book", type=Path, metavar="PLAN.xlsx", help="a solved workbook; it is never changed")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FOLDER", help='default: "PLAN packs" beside PLAN.xlsx'
    )
    parser.add_argument("--partner", metavar="NAME", help="make only this partner's pack")
    parser.add_argument("--costs", action="store_true", help="show each partner its own costs")
    parser.add_argument("--hxl", action="store_true", help="add a row of HXL tags to the CSV files")


def run(args: argparse.Namespace) -> int:
    from hscp_excel.sheets.saved_book import SavedBook

    options = {"folder": args.output, "partner": args.partner, "costs": args.costs, "hxl": args.hxl}
    with watching() as watch:
        outcome = run_job("export", SavedBook(args.book), watch, **options)
    if outcome.path is None:
        raise KeyboardInterrupt
    show(outcome)
    return 0
