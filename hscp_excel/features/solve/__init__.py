"""Solve: the shipment plan, and why each shortfall remains."""

from argparse import ArgumentParser
from pathlib import Path

from hscp_excel.features.feature import BookFeature
from hscp_excel.features.options import add_book, add_results, add_time_limit, number


def _add_options(parser: ArgumentParser) -> None:
    add_book(parser)
    add_results(parser, "plan")
    add_time_limit(parser)
    parser.add_argument(
        "--gap", type=number(0, 1), metavar="G", help="in place of the Gap setting; 0.005 is half a per cent"
    )
    parser.add_argument(
        "--write-model",
        dest="model_file",
        type=Path,
        metavar="FILE",
        help="first write the model to FILE.lp or FILE.mps, for another solver",
    )


FEATURE = BookFeature(
    name="solve",
    label="Solve",
    help="Make the shipment plan.",
    job=f"{__name__}.solve_job",
    add_options=_add_options,
    solves=True,
    follows_plan=False,
    makes_plan=True,
    changes_book=True,
)
