"""Import: from an agency's needs table, laid out its own way, to affected areas on the Sites sheet."""

import contextlib
from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path

from hscp_excel.features.feature import ButtonFeature
from hscp_excel.features.options import add_new_book, number


def _condition(text: str) -> tuple[str, str]:
    column, equals, value = text.partition("=")
    if not equals or not column.strip():
        raise ArgumentTypeError(f"{text!r} is not of the form COLUMN=VALUE, such as Region=Bay")
    return column, value


def _household_size(text: str) -> float:
    with contextlib.suppress(ValueError):
        if 1 <= (size := float(text.replace(",", "."))) <= 30:
            return size
    raise ArgumentTypeError(f"{text!r} is not a number of people from 1 to 30")


def _add_options(parser: ArgumentParser) -> None:
    parser.add_argument("table", type=Path, metavar="TABLE", help="the needs table: a workbook or a CSV file")
    parser.add_argument("--into", type=Path, metavar="BOOK", required=True, help="the workbook")
    add_new_book(parser)
    choices = parser.add_argument_group(
        "where the table leaves it open", "COLUMN is a letter, a header or an HXL tag; none leaves it out."
    )
    choices.add_argument("--sheet", metavar="NAME", help="the sheet that holds the table")
    for option, holds in (
        ("name", "the places' names"),
        ("p-code", "their P-codes"),
        ("latitude", "their latitudes"),
        ("longitude", "their longitudes"),
        ("partner", "the partner that serves each"),
        ("priority", "their Priority, where 2 counts twice as much as 1"),
    ):
        choices.add_argument(f"--{option}", metavar="COLUMN", help=holds)
    choices.add_argument("--ranked", action="store_true", help="in that column, 1 is the most urgent")
    choices.add_argument(
        "--population", metavar="COLUMN", action="append", help="the people to serve; repeat to add columns"
    )
    choices.add_argument(
        "--only", metavar="COLUMN=VALUE", type=_condition, action="append", help="take only these rows"
    )
    choices.add_argument("--add-up", action="store_true", help="add together the rows for one place")
    choices.add_argument(
        "--household-size", metavar="N", type=_household_size, help="the table counts households of N people"
    )
    choices.add_argument(
        "--share", metavar="PERCENT", type=number(0.01, 100), help="the caseload, out of those people"
    )
    choices.add_argument(
        "--fill", action="store_true", help="add no places: only fill in blanks of those in Sites"
    )


FEATURE = ButtonFeature(
    name="import",
    label="Import",
    help="Add affected areas from a needs table, or their coordinates or partners.",
    job=f"{__name__}.import_job",
    add_options=_add_options,
)
