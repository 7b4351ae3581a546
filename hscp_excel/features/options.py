"""The command-line options that several features have."""

import contextlib
import math
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable
from pathlib import Path
from typing import Any


def number(low: float, high: float = math.inf, kind: type = float) -> Callable[[str], Any]:
    """An argparse type for a finite number in a range."""

    def parse(text: str) -> Any:
        with contextlib.suppress(ValueError):
            value = kind(text)
            if low <= value <= high and math.isfinite(value):
                return value
        allowed = f"of {low:g} or more" if high == math.inf else f"from {low:g} to {high:g}"
        raise ArgumentTypeError(f"{text!r} is not a {'whole ' * (kind is int)}number {allowed}")

    return parse


def add_book(parser: ArgumentParser) -> None:
    parser.add_argument("book", type=Path, metavar="BOOK", help="the workbook")


def add_results(parser: ArgumentParser, label: str) -> None:
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT.xlsx", help=f'default: "BOOK {label}.xlsx" beside BOOK'
    )
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")


def add_folder(parser: ArgumentParser, label: str) -> None:
    where = f'default: "BOOK {label}" beside BOOK'
    parser.add_argument("-o", "--output", dest="folder", type=Path, metavar="FOLDER", help=where)


IN_PLACE = 'change BOOK itself, after putting the version before it in "BOOK history"'


def add_new_book(parser: ArgumentParser) -> None:
    """With --in-place there is no `output`, which is all that the job needs to know."""
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument("-o", "--output", type=Path, metavar="NEW", help="a new .xlsm or .xlsx")
    where.add_argument("--in-place", action="store_true", help=IN_PLACE)


def add_time_limit(parser: ArgumentParser, meaning: str = "in place of the Time limit setting") -> None:
    parser.add_argument("--time-limit", type=number(0), metavar="S", help=f"seconds, {meaning}")


def add_question_options(parser: ArgumentParser, label: str) -> None:
    add_book(parser)
    add_results(parser, label)
    add_time_limit(parser, "for all its solves together; default: the Time limit setting")
