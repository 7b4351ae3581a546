"""Unpacks the hidden record that `results.plan_record` writes."""

import base64
import json
import zlib
from typing import Any

import numpy as np

from hscp_excel.errors import InputError, refusal
from hscp_excel.problem.cells import Cells
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.sheets.ownership import find_ours
from hscp_excel.sheets.results.plan_record import PIECE, RECORD_FORMAT, RECORD_SHEET
from hscp_excel.sheets.saved_plan.rows import keyed, positions

_LARGEST = 300_000_000  # bytes unpacked; far above any plan that fits on a sheet


def damaged() -> InputError:
    return refusal(f'The hidden sheet "{RECORD_SHEET}" has been changed or deleted.', "Solve again.")


def read_record(cells: Cells) -> dict[str, Any]:
    grid = find_ours(cells, RECORD_SHEET)
    texts = (value for row in (grid.rows if grid else ()) for value in row if isinstance(value, str))
    pieces = [text.removeprefix(PIECE) for text in texts if text.startswith(PIECE)]
    unpacker = zlib.decompressobj()
    try:
        record = json.loads(unpacker.decompress(base64.b64decode("".join(pieces)), _LARGEST))
        is_newer = record["format"] > RECORD_FORMAT
    except (zlib.error, ValueError, KeyError, TypeError):
        raise damaged() from None
    if not unpacker.eof:  # the checksum comes last
        raise damaged()
    if is_newer:
        raise refusal("This plan was made by a newer HSCP.", "Install that version, or solve again.")
    return record


def figures_of(record: dict[str, Any], problem: Problem) -> dict[str, Floats]:
    """By name, because sorting an input sheet moves its rows without changing the problem."""
    here = positions(problem)
    moved = {
        axis: np.array([here[axis][keyed(name)] for name in names], dtype=np.intp)
        for axis, names in record["names"].items()
    }
    figures = {}
    for name, saved in record["figures"].items():
        *places, periods = (np.array(at, dtype=np.intp) for at in saved["at"])
        figures[name] = np.zeros([*(len(here[axis]) for axis in saved["axes"]), problem.periods])
        at = [moved[axis][place] for axis, place in zip(saved["axes"], places, strict=True)]
        figures[name][(*at, periods)] = saved["values"]
    return figures
