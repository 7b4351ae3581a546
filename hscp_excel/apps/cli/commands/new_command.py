import argparse
from pathlib import Path

from hscp_excel.sheets.template.examples import EXAMPLES

HELP = "Make a workbook to fill in, or a worked example."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "path", type=Path, metavar="PATH", help="ends in .xlsm for buttons, or .xlsx for no macros"
    )
    parser.add_argument("--example", choices=EXAMPLES, help="fill it with an illustrative example")


def run(args: argparse.Namespace) -> int:
    from hscp_excel.sheets.template.create import create_workbook

    print(f"Saved: {create_workbook(args.path, args.example)}")
    return 0
