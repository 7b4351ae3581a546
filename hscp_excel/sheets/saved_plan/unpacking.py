"""Unpacks the hidden record that `results.plan_record` writes."""

import base64
import json
import zlib
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from hscp_excel.errors import InputError, refusal
from hscp_excel.problem.cells import Cells, Value
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.sheets.ownership import find_ours
from hscp_excel.sheets.results.plan_record import PIECE, RECORD_FORMAT, RECORD_SHEET
from hscp_excel.sheets.saved_plan.rows import keyed, positions

_LARGEST = 300_000_000  # bytes unpacked; far above any plan that fits on a sheet


def damaged() -> InputError:
    return refusal(f'The hidden sheet "{RECORD_SHEET}" has been changed or deleted.', "Solve again.")


def read_record(cells: Cells) -> dict[str, Any]:
    grid = find_ours(cells, RECORD_SHEET)
    return unpacked(value for row in (grid.rows if grid else ()) for value in row)


def unpacked(values: Iterable[Value]) -> dict[str, Any]:
    texts = (value for value in values if isinstance(value, str))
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


def figures_of(record: dict[str, Any], problem: Problem) -> Iterator[dict[str, Floats]]:
    """For each plan in the record. By name, so the inputs may have been sorted or changed since.

    What has no place in them any more is left out.
    """
    here = positions(problem)
    moved = {
        axis: np.array([here[axis].get(keyed(name), -1) for name in names], dtype=np.intp)
        for axis, names in record["names"].items()
    }
    for plan in record.get("plans") or [record["figures"]]:
        figures = {}
        for name, saved in plan.items():
            *places, periods = (np.array(at, dtype=np.intp) for at in saved["at"])
            figures[name] = np.zeros([*(len(here[axis]) for axis in saved["axes"]), problem.periods])
            at = np.array([*(moved[a][p] for a, p in zip(saved["axes"], places, strict=True)), periods])
            has_place = (at >= 0).all(axis=0) & (periods < problem.periods)
            figures[name][tuple(at[:, has_place])] = np.array(saved["values"], dtype=float)[has_place]
        yield figures
