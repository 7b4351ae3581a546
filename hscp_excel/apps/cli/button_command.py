"""What the template's macro runs. Saved workbooks depend on these arguments."""

import argparse
import sys

from hscp_excel.apps.cli.exit_codes import FAULT

HELP = None  # not listed by `hscp --help`


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("job")
    parser.add_argument("--macro-version", type=int, default=1)
    for added_by_xlwings in ("--wb", "--from_xl", "--app", "--hwnd"):
        parser.add_argument(added_by_xlwings)


def run(args: argparse.Namespace) -> int:
    from hscp_excel.apps.button import Unreported, press

    try:
        press(args.wb, args.job, args.macro_version)
    except Unreported as message:
        print(message, file=sys.stderr)  # which xlwings shows in a box, but only after a failure
        return FAULT
    return 0
