"""Approve: the latest plan becomes the one that partners hold."""

from argparse import ArgumentParser

from hscp_excel.features.feature import BookFeature
from hscp_excel.features.options import add_book, add_results


def _add_options(parser: ArgumentParser) -> None:
    add_book(parser)
    add_results(parser, "plan")


FEATURE = BookFeature(
    name="approve",
    label="Approve",
    help="Make the latest plan the one that partners hold, even if it is a draft.",
    job=f"{__name__}.approve_job",
    add_options=_add_options,
    changes_book=True,
)
