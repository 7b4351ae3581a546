import argparse

from hscp_excel.apps.cli.console import add_book, add_time_limit, number, run_on_book
from hscp_excel.features import JOBS

HELP = JOBS["stress"].help


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_book(parser, "stress")
    add_time_limit(parser, "for all its solves together; default: the Time limit setting")
    parser.add_argument(
        "--spread",
        type=_percentage,
        metavar="PERCENT",
        help="either side of Quantity, in place of Low and High",
    )
    parser.add_argument("--draws", type=number(1, 20_000, int), metavar="N", help="default: 1000")
    parser.add_argument("--seed", type=number(0, 2**32, int), metavar="N", help="default: 1")


def run(args: argparse.Namespace) -> int:
    given = {
        name: value for name in ("spread", "draws", "seed") if (value := getattr(args, name)) is not None
    }
    return run_on_book("stress", args, time_limit=args.time_limit, **given)


def _percentage(text: str) -> float:
    percent = number(0, 100)(text.removesuffix("%"))
    if 0 < percent < 1 and not text.endswith("%"):
        raise argparse.ArgumentTypeError(f"type {100 * percent:g} for {100 * percent:g} per cent, or {text}%")
    return percent / 100
