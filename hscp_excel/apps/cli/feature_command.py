"""A feature as a command."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from hscp_excel.apps.cli.console import show, watching
from hscp_excel.apps.cli.exit_codes import INTERRUPTED
from hscp_excel.errors import naming
from hscp_excel.features import run_job
from hscp_excel.features.feature import BookFeature, Feature
from hscp_excel.features.options import IN_PLACE
from hscp_excel.watch import Watch


def add_arguments(feature: Feature, parser: argparse.ArgumentParser) -> None:
    feature.add_options(parser)
    if isinstance(feature, BookFeature) and feature.follows_plan:
        help = "the file that holds the last plan; default: the workbook's own, or else its latest beside it"
        parser.add_argument("--plan", type=Path, metavar="FILE", help=help)
    if isinstance(feature, BookFeature) and feature.changes_book:
        parser.add_argument("--in-place", action="store_true", help=IN_PLACE)
    if feature.solves:
        parser.add_argument("--verbose", action="store_true", help="trace the search on standard error")


def run(feature: Feature, args: argparse.Namespace) -> int:
    options = {name: value for name, value in vars(args).items() if value is not None and name != "run"}
    as_json, verbose = options.pop("json", False), options.pop("verbose", False)
    in_place = options.pop("in_place", False)
    if isinstance(feature, BookFeature):
        from hscp_excel.sheets.file.saved_book import SavedBook

        book = SavedBook(options.pop("book"), options.pop("output", None), in_place)
        used = book.follow_plan(options.pop("plan", None)) if feature.follows_plan else ""
        with watching(verbose) as watch, naming(used):
            outcome = run_job(feature.name, book, watch, **options)
        outcome = replace(outcome.with_line(used), warnings=(*outcome.warnings, *book.notes))
        if used and as_json:
            print(used, file=sys.stderr)
    elif feature.solves:
        with watching(verbose) as watch:
            outcome = feature.run(watch, **options)
    else:
        outcome = feature.run(Watch(), **options)  # it has nothing to keep, so the first Ctrl-C aborts
    show(outcome, as_json)
    return INTERRUPTED if outcome.is_unfinished else 0
