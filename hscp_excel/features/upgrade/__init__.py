"""Upgrade: a copy of a workbook in the newest format, with the same meaning."""

from argparse import ArgumentParser

from hscp_excel.features.feature import Feature
from hscp_excel.features.options import add_book, add_new_book


def _add_options(parser: ArgumentParser) -> None:
    add_book(parser)
    add_new_book(parser)


FEATURE = Feature(
    name="upgrade",
    help="Bring an older workbook to the newest format, with the same meaning.",
    job=f"{__name__}.upgrade_job",
    add_options=_add_options,
)
