"""The files that HSCP writes beside a workbook, by their names."""

import itertools
import os
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from hscp_excel.operation.log_storage import RECORD_SUFFIX
from hscp_excel.problem.cells import Value, usual_name
from hscp_excel.problem.schema.maximums import MAX_UNPACKED_BYTES

_LABEL = r" (plan|replan|explain|compare|tradeoff|stress)( \(\d+\))?"
_PLAN_LABEL = r" (plan|replan)( \(\d+\))?"
_WITH_RECEIPTS = " with receipts ?"
_MOST_FILES = 6  # the newest


def history_of(book: Path) -> Path:
    return book.with_name(f"{book.stem} history")


def reports_of(book: Path) -> Path:
    """Where a workbook that is changed in place has its checks and answers, so that they do not pile up."""
    return history_of(book) / "Reports"


def first_name(stem: str) -> str:
    """What a workbook was called before any version or result was made: "BOOK" for "BOOK v3 plan"."""
    return re.sub(rf"( v\d+| with receipts( \d+)?|{_LABEL})+$", "", stem)


def next_version(book: Path) -> Path:
    """ "response v2.xlsx" after "response.xlsx", and so on."""
    name, number = _numbered(book, r" v(?=\d)")
    return _first_free(book, (f"{name} v{n}" for n in itertools.count(max(number, 1) + 1)))


def next_copy_with_receipts(book: Path) -> Path:
    name, _ = _numbered(book, _WITH_RECEIPTS)
    return _first_free(book, (f"{name} with receipts{f' {n}' * (n > 1)}" for n in itertools.count(1)))


def last_copy_with_receipts(book: Path) -> Path | None:
    """The last of the copies that Receipts has made of this workbook, or of a copy of it."""
    name, own = _numbered(book, _WITH_RECEIPTS)
    files = {file: _numbered(file, _WITH_RECEIPTS) for file in book.parent.glob("*.xls[xm]")}
    later = [file for file, (of, number) in files.items() if of == name and number > own]
    return max(later, key=files.__getitem__, default=None)


def name_of(book: Path) -> str:
    return book.name if book.is_dir() else book.stem


def _numbered(book: Path, ending: str) -> tuple[str, int]:
    """The name that was copied, and which copy this is: 0 if it is none."""
    found = re.fullmatch(rf"(.*){ending}(\d*)", name_of(book), re.DOTALL)
    return (found[1], int(found[2] or 1)) if found else (name_of(book), 0)


def _first_free(book: Path, stems: Iterable[str]) -> Path:
    suffix = ".xlsm" if book.suffix.lower() == ".xlsm" else ".xlsx"
    paths = (book.with_name(stem + suffix) for stem in stems)
    return next(path for path in paths if not path.exists() and not files_beside(path))


def files_beside(book: Path, plans_only: bool = False) -> list[Path]:
    """Those named as this workbook's results: "BOOK explain.xlsx" for BOOK, or for "BOOK plan.xlsx"."""
    book = Path(os.path.abspath(book))  # noqa: PTH100 (a link's results lie beside the link)
    try:
        stem = re.sub(f"({_LABEL})+$", "", name_of(book))
        named = re.compile(rf"{re.escape(stem)}({_PLAN_LABEL if plans_only else _LABEL})+\.xlsx")
        near = [*book.parent.iterdir(), *reports_of(book).glob("*")]
        files = [file for file in near if named.fullmatch(file.name) and file != book and file.is_file()]
        files.sort(key=lambda file: (-file.stat().st_mtime, file.name))
        return files if plans_only else files[:_MOST_FILES]
    except OSError:
        return []


def records_in(file: Path) -> Iterator[tuple[str, list[Value]]]:
    """Only the hidden sheets are read: the rest of a large plan would take seconds from the search.

    A damaged file can trip the library in any way.
    """
    import openpyxl

    with file.open("rb") as source:
        if sum(part.file_size for part in zipfile.ZipFile(source).infolist()) > MAX_UNPACKED_BYTES:
            return
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            workbook: Any = openpyxl.load_workbook(source, read_only=True, keep_links=False)
        for sheet in workbook.worksheets:
            if (name := usual_name(sheet.title)).endswith(RECORD_SUFFIX):
                yield name, [value for row in sheet.iter_rows(max_col=1, values_only=True) for value in row]
