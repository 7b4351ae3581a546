import argparse

from hscp_excel.apps.cli.console import add_book, add_time_limit, run_on_book
from hscp_excel.features import JOBS

HELP = JOBS["compare"].help


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_book(parser, "compare")
    add_time_limit(parser, "for all its solves together; default: the Time limit setting")


def run(args: argparse.Namespace) -> int:
    return run_on_book("compare", args, time_limit=args.time_limit)
