"""`hscp window`."""

import argparse
from pathlib import Path

from hscp_excel.errors import refusal

HELP = "Open the desktop window, which needs no macros."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("book", type=Path, nargs="?", metavar="BOOK", help="a workbook to start with")


def run(args: argparse.Namespace) -> int:
    try:
        import tkinter  # noqa: F401
    except ImportError:
        raise refusal(
            "This Python has no Tk.", "Install it (python3-tk on Debian), or use `hscp solve`."
        ) from None
    from hscp_excel.apps.desktop.window import show_window

    show_window(args.book)
    return 0
