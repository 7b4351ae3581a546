"""Receipts: the sheets that partners send back become facts in the log."""

from argparse import ArgumentParser
from pathlib import Path

from hscp_excel.features.feature import BookFeature

RETURNED_FOLDER = "Returned receipts"


def _add_options(parser: ArgumentParser) -> None:
    files = f'a returned receipts sheet, or a folder of them; default: "{RETURNED_FOLDER}" beside BOOK'
    copy = 'default: "BOOK with receipts" beside BOOK'
    as_of = "the date or period by which loads are overdue; default: today, or the latest that is reported"
    parser.add_argument("files", type=Path, nargs="*", metavar="FILE", help=files)
    parser.add_argument("--into", dest="book", type=Path, metavar="BOOK", required=True, help="the workbook")
    parser.add_argument("-o", "--output", dest="new", type=Path, metavar="NEW", help=copy)
    parser.add_argument("--as-of", metavar="DATE", help=as_of)


FEATURE = BookFeature(
    name="receipts",
    label="Receipts",
    help="Record what the receipts that partners send back say has happened.",
    job=f"{__name__}.receipts_job",
    add_options=_add_options,
    asks_for_files="Choose the receipts that partners have sent back",
    changes_book=True,
)
