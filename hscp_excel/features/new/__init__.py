"""New: the workbook that users start from, made from the schema with no Excel."""

from argparse import ArgumentParser
from pathlib import Path

from hscp_excel.features.feature import Feature
from hscp_excel.features.new.examples import EXAMPLES


def _add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "path", type=Path, metavar="PATH", help="ends in .xlsm for buttons, or .xlsx for no macros"
    )
    parser.add_argument("--example", choices=EXAMPLES, help="fill it with an illustrative example")


FEATURE = Feature(
    name="new",
    help="Make a workbook to fill in, or a worked example.",
    job=f"{__name__}.new_job",
    add_options=_add_options,
)
