"""Stress: how the plan fares if demand is not as typed."""

from argparse import ArgumentParser, ArgumentTypeError

from hscp_excel.features.feature import BookFeature
from hscp_excel.features.options import add_question_options, number


def _percentage(text: str) -> float:
    percent = number(0, 100)(text.removesuffix("%"))
    if 0 < percent < 1 and not text.endswith("%"):
        raise ArgumentTypeError(f"type {100 * percent:g} for {100 * percent:g} per cent, or {text}%")
    return percent / 100


def _add_options(parser: ArgumentParser) -> None:
    add_question_options(parser, "stress")
    parser.add_argument(
        "--spread",
        type=_percentage,
        metavar="PERCENT",
        help="either side of Quantity, in place of Low and High",
    )
    parser.add_argument(
        "--together", action="store_true", help="all areas rise and fall as one, as in an epidemic"
    )
    parser.add_argument("--draws", type=number(1, 20_000, int), metavar="N", help="default: 1000")
    parser.add_argument("--seed", type=number(0, 2**32, int), metavar="N", help="default: 1")


FEATURE = BookFeature(
    name="stress",
    label="Stress",
    help="Test the plan against higher and lower demand.",
    job=f"{__name__}.stress_job",
    add_options=_add_options,
    solves=True,
)
