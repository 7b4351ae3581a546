import argparse
from pathlib import Path

from hscp_excel.apps.cli.console import show

HELP = "Add the places in an agency's needs table to a workbook, as affected areas."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("table", type=Path, metavar="TABLE", help="the needs table: a workbook or a CSV file")
    parser.add_argument("--into", type=Path, metavar="BOOK", required=True, help="it is never changed")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="NEW", required=True, help="a new .xlsm or .xlsx"
    )
    choices = parser.add_argument_group(
        "where the table leaves it open", "COLUMN is a letter, a header or an HXL tag; none leaves it out."
    )
    choices.add_argument("--sheet", metavar="NAME", help="the sheet that holds the table")
    for option, holds in (
        ("name", "the places' names"),
        ("p-code", "their P-codes"),
        ("latitude", "their latitudes"),
        ("longitude", "their longitudes"),
    ):
        choices.add_argument(f"--{option}", metavar="COLUMN", help=holds)
    choices.add_argument(
        "--population", metavar="COLUMN", action="append", help="the people to serve; repeat to add columns"
    )
    choices.add_argument(
        "--only", metavar="COLUMN=VALUE", type=_condition, action="append", help="take only these rows"
    )
    choices.add_argument("--add-up", action="store_true", help="add together the rows for one place")


def _condition(text: str) -> tuple[str, str]:
    column, equals, value = text.partition("=")
    if not equals or not column.strip():
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form COLUMN=VALUE, such as Region=Bay")
    return column, value


def run(args: argparse.Namespace) -> int:
    from hscp_excel.features.import_areas.additions import import_areas
    from hscp_excel.features.import_areas.choice import Request

    request = Request(
        sheet=args.sheet,
        name=args.name,
        p_code=args.p_code,
        latitude=args.latitude,
        longitude=args.longitude,
        population=args.population or (),
        only=args.only or (),
        add_up=args.add_up,
    )
    show(import_areas(args.table, args.into, args.output, request))
    return 0
