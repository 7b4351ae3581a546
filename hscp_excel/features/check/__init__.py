"""Check: every problem in the inputs, with its cell."""

from argparse import ArgumentParser
from pathlib import Path

from hscp_excel.features.feature import BookFeature
from hscp_excel.features.options import add_book


def _add_options(parser: ArgumentParser) -> None:
    add_book(parser)
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="OUT.xlsx",
        help='where to write the result; default: "BOOK check.xlsx", or "BOOK problems.xlsx" if it fails',
    )


FEATURE = BookFeature(
    name="check",
    label="Check",
    help="List every problem in the inputs.",
    job=f"{__name__}.check_job",
    add_options=_add_options,
    follows_plan=False,
)
