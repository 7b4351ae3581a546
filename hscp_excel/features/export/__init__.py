"""Export: a pack for each partner. Only `split` sees the whole plan; each file is made from one Pack."""

from argparse import ArgumentParser
from pathlib import Path

from hscp_excel.features.feature import BookFeature
from hscp_excel.features.options import add_folder, number


def _add_options(parser: ArgumentParser) -> None:
    parser.add_argument("book", type=Path, metavar="BOOK", help="the workbook, or its plan")
    add_folder(parser, "packs")
    parser.add_argument("--partner", metavar="NAME", help="make only this partner's pack")
    parser.add_argument(
        "--periods",
        type=number(0, kind=int),
        default=0,
        metavar="N",
        help="give waybills and schedules for only the next N periods; default: 0, which gives all",
    )
    parser.add_argument("--costs", action="store_true", help="show each partner its own costs")
    parser.add_argument("--hxl", action="store_true", help="add a row of HXL tags to the CSV files")


FEATURE = BookFeature(
    name="export",
    label="Export",
    help="Make one pack for each partner from the plan.",
    job=f"{__name__}.export_job",
    add_options=_add_options,
)
