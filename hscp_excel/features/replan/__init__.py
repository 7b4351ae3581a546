"""Re-plan: keeps what has happened, and plans the rest again."""

from argparse import ArgumentParser

from hscp_excel.features.feature import BookFeature, PeriodPrompt
from hscp_excel.features.options import add_book, add_results, add_time_limit, number


def _add_options(parser: ArgumentParser) -> None:
    add_book(parser)
    add_results(parser, "replan")
    add_time_limit(parser)
    parser.add_argument(
        "--from",
        dest="from_period",
        type=number(1, kind=int),
        metavar="PERIOD",
        help="the first period still to come; default: Re-plan from, or the one after the last reported",
    )


FEATURE = BookFeature(
    name="replan",
    label="Re-plan",
    help="Plan the remaining periods from what really happened.",
    job=f"{__name__}.replan_job",
    add_options=_add_options,
    solves=True,
    makes_plan=True,
    changes_book=True,
    prompt=PeriodPrompt(
        "from_period",
        "Re-plan from which period? Earlier periods are kept as they happened.\n"
        "Leave it blank to go by the workbook: Re-plan from in Settings,\n"
        "or else the period after the last that is reported.",
    ),
)
