"""Report: two pages on a period that has passed, and a 4W file of what was delivered."""

from argparse import ArgumentParser

from hscp_excel.features.feature import BookFeature, PeriodPrompt
from hscp_excel.features.options import add_book, add_folder, number


def _add_options(parser: ArgumentParser) -> None:
    add_book(parser)
    add_folder(parser, "reports")
    parser.add_argument(
        "--period", type=number(1, kind=int), metavar="N", help="default: the last one that is reported"
    )
    parser.add_argument("--language", metavar="NAME", help="default: the Language setting")
    parser.add_argument("--hxl", action="store_true", help="add a row of HXL tags to the 4W file")


FEATURE = BookFeature(
    name="report",
    label="Report",
    help="Write the situation report for a period that has passed.",
    job=f"{__name__}.report_job",
    add_options=_add_options,
    prompt=PeriodPrompt(
        "period", "Report on which period?\nLeave it blank for the last one that is reported."
    ),
)
