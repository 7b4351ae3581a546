"""Every plan that HSCP has left in a workbook or beside it, for a search to start from."""

import contextlib
import os
import re
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hscp_excel.errors import InputError
from hscp_excel.plan.decisions import Decisions
from hscp_excel.problem.cells import Cells, Value
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.problem.schema.maximums import MAX_UNPACKED_BYTES
from hscp_excel.sheets.ownership import is_ours, usual_name
from hscp_excel.sheets.results.plan_record import RECORD_SHEET, RECORD_SUFFIX
from hscp_excel.sheets.saved_plan.unpacking import figures_of, unpacked

_LABEL = r" (plan|replan|explain|compare|tradeoff|stress)( \(\d+\))?"
_LABELS = f"({_LABEL})+"
_PLAN_LABELS = r"( (plan|replan)( \(\d+\))?)+"
_MOST_FILES = 6  # the newest


class Earlier(NamedTuple):
    decisions: Decisions  # placed by name; they need not keep today's rules
    source: str  # where it was found, in the user's words


def earlier_plans(cells: Cells, path: Path, problem: Problem) -> list[Earlier]:
    """The workbook's own plan comes first. A record that cannot be read is passed over: none is needed."""
    records = [
        (usual_name(grid.name), "", [value for row in grid.rows for value in row])
        for grid in cells
        if is_ours(grid) and usual_name(grid.name).endswith(RECORD_SUFFIX)
    ]
    records += [(name, file.name, values) for file in files_beside(path) for name, values in records_in(file)]
    found, seen = [], set()
    for name, file, values in sorted(records, key=lambda record: record[0] != RECORD_SHEET):
        what = "the last plan" if name == RECORD_SHEET else f"a plan from {name.removesuffix(RECORD_SUFFIX)}"
        source = what + f' in "{file}"' * bool(file)
        if (content := tuple(filter(None, values))) not in seen:  # an answer's file repeats the plan
            seen.add(content)
            with contextlib.suppress(InputError, KeyError, IndexError, TypeError, ValueError):
                found += [Earlier(_decisions(f), source) for f in figures_of(unpacked(values), problem)]
    return found


def where_kept(handed_out: Floats, kept: Floats) -> Floats:
    """Hand-outs to carry to other inputs: an area that kept nothing back hands out whatever it then has."""
    return np.where(kept > 0, handed_out, np.inf)


def _decisions(figures: dict[str, Floats]) -> Decisions:
    handed_out = where_kept(figures["handed_out"], figures["kept"]) if "kept" in figures else None
    return Decisions(figures["shipments"], figures["trips"], figures["supply"], handed_out)


def first_name(stem: str) -> str:
    """What a workbook was called before any version or result was made: "BOOK" for "BOOK v3 plan"."""
    return re.sub(rf"( v\d+| with receipts( \d+)?|{_LABEL})+$", "", stem)


def receipts_copy_of(stem: str) -> tuple[str, int]:
    """The name that Receipts copied, and which copy this is: 0 if it is none."""
    found = re.fullmatch(r"(.*) with receipts(?: (\d+))?", stem)
    return (found[1], int(found[2] or 1)) if found else (stem, 0)


def copy_with_receipts(book: Path) -> Path | None:
    """The last of the copies that Receipts has made of this workbook, or of a copy of it."""
    name, own = receipts_copy_of(book.stem)
    try:
        files = {file: receipts_copy_of(file.stem) for file in book.parent.glob("*.xls[xm]")}
    except OSError:
        return None
    later = [file for file, (of, number) in files.items() if of == name and number > own]
    return max(later, key=files.__getitem__, default=None)


def files_beside(book: Path, plans_only: bool = False) -> list[Path]:
    """Those named as this workbook's results: "BOOK explain.xlsx" for BOOK, or for "BOOK plan.xlsx"."""
    book = Path(os.path.abspath(book))  # noqa: PTH100 (a link's results lie beside the link)
    try:
        stem = re.sub(f"{_LABELS}$", "", book.name if book.is_dir() else book.stem)
        named = re.compile(rf"{re.escape(stem)}{_PLAN_LABELS if plans_only else _LABELS}\.xlsx")
        files = [f for f in book.parent.iterdir() if named.fullmatch(f.name) and f != book and f.is_file()]
        return sorted(files, key=lambda file: (-file.stat().st_mtime, file.name))[
            : None if plans_only else _MOST_FILES
        ]
    except OSError:
        return []


def records_in(file: Path) -> Iterator[tuple[str, list[Value]]]:
    """Only the hidden sheets are read: the rest of a large plan would take seconds from the search."""
    import openpyxl

    # A damaged file can trip the library in any way.
    with contextlib.suppress(Exception), file.open("rb") as source:
        if sum(part.file_size for part in zipfile.ZipFile(source).infolist()) > MAX_UNPACKED_BYTES:
            return
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            workbook: Any = openpyxl.load_workbook(source, read_only=True, keep_links=False)
        for sheet in workbook.worksheets:
            if (name := usual_name(sheet.title)).endswith(RECORD_SUFFIX):
                yield name, [value for row in sheet.iter_rows(max_col=1, values_only=True) for value in row]
