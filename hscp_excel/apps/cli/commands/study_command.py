import argparse
from pathlib import Path

from hscp_excel.apps.cli.console import add_time_limit, number, show, watching
from hscp_excel.features import Outcome
from hscp_excel.features.study.subsets import SUBSETS

HELP = "Run the study of Malmir & Zobel (2021) and set its Table 8 beside ours."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", type=Path, default=Path("study.xlsx"), metavar="OUT.xlsx")
    parser.add_argument(
        "--subset",
        choices=SUBSETS,
        default="all",
        help="all: 243 instances (default); quick: 9, in about a minute",
    )
    parser.add_argument(
        "--draws", type=number(1, 3, int), default=1, metavar="N", help="3 makes the 243 into 729"
    )
    parser.add_argument("--seed", type=number(0, kind=int), default=0, metavar="N")
    defaults = f"default {SUBSETS['all'].time_limit:g}, or {SUBSETS['quick'].time_limit:g} for quick"
    add_time_limit(parser, f"for each instance ({defaults})")


def run(args: argparse.Namespace) -> int:
    from hscp_excel.apps.cli import INTERRUPTED
    from hscp_excel.features.study.runner import run_study
    from hscp_excel.features.study.study_sheets import study_sheets
    from hscp_excel.sheets.saved_book import check_output, write_results

    check_output(args.output, None)
    subset = SUBSETS[args.subset]
    instances = subset.instances(args.draws, args.seed)
    time_limit = subset.time_limit if args.time_limit is None else args.time_limit
    with watching() as watch:
        results = run_study(instances, time_limit, args.output.with_suffix(".progress.jsonl"), watch)
    path = write_results(args.output, (), study_sheets(results, len(instances)), None) if results else None
    proven = sum(result.status == "optimal" for result in results)
    message = f"{len(results)} of {len(instances)} solves done, {proven} of them proven optimal."
    is_whole = len(results) == len(instances)
    show(Outcome(message if is_whole else f"{message} Run the same command again to go on.", path))
    return 0 if is_whole else INTERRUPTED
