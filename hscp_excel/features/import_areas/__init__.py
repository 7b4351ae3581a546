"""Import: from an agency's needs table, laid out its own way, to affected areas on the Sites sheet."""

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
    return float(number(1, 30)(text.replace(",", ".")))


def _add_options(parser: ArgumentParser) -> None:
    parser.add_argument("table", type=Path, metavar="TABLE", help="the needs table: a workbook or a CSV file")
    parser.add_argument("--into", type=Path, metavar="BOOK", required=True, help="the workbook")
    add_new_book(parser)
    add = parser.add_argument_group(
        "where the table leaves it open", "COLUMN is a letter, a header or an HXL tag; none leaves it out."
    ).add_argument
    add("--sheet", metavar="NAME", help="the sheet that holds the table")
    for option, holds in (
        ("name", "the places' names"),
        ("p-code", "their P-codes"),
        ("latitude", "their latitudes"),
        ("longitude", "their longitudes"),
        ("partner", "the partner that serves each"),
        ("priority", "their Priority, where 2 counts twice as much as 1"),
    ):
        add(f"--{option}", metavar="COLUMN", help=holds)
    add("--population", metavar="COLUMN", action="append", help="the people to serve; repeat to add columns")
    add("--only", metavar="COLUMN=VALUE", type=_condition, action="append", help="take only these rows")
    add("--household-size", metavar="N", type=_household_size, help="the table counts households of N people")
    add("--share", metavar="PERCENT", type=number(0.01, 100), help="the caseload, out of those people")
    add("--bring", metavar="COLUMN", action="append", help="keep it on Sites as a note")
    for option, does in (
        ("ranked", "in the priority column, 1 is the most urgent"),
        ("add-up", "add together the rows for one place"),
        ("any-status", "take rows that are marked closed, rejected or the like"),
        ("fill", "add no places: only fill in blanks of those in Sites"),
        ("update", "replace the populations of areas that are in Sites"),
    ):
        add(f"--{option}", action="store_true", help=does)


FEATURE = ButtonFeature(
    name="import",
    label="Import",
    help="Add affected areas from a needs table, or their coordinates or partners.",
    job=f"{__name__}.import_job",
    add_options=_add_options,
)
