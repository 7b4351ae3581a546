"""What the template's macro runs. Saved workbooks depend on these arguments."""

import argparse

HELP = None  # not listed by `hscp --help`


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("job")
    parser.add_argument("--macro-version", type=int, default=1)
    for added_by_xlwings in ("--wb", "--from_xl", "--app", "--hwnd"):
        parser.add_argument(added_by_xlwings)


def run(args: argparse.Namespace) -> int:
    from hscp_excel.apps.button import press
    from hscp_excel.sheets.live.connect import calling_book

    press(calling_book(args.wb), args.job, args.macro_version)
    return 0
