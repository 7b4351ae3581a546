"""Unpacks the hidden record that `results.plan_record` writes."""

import base64
import json
import zlib
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from hscp_excel.errors import InputError, refusal
from hscp_excel.plan.terms import AXES
from hscp_excel.problem.cells import Cells, Value
from hscp_excel.problem.problem import Floats, Ints, Problem
from hscp_excel.sheets.ownership import find_ours
from hscp_excel.sheets.results.plan_record import PIECE, RECORD_FORMAT, RECORD_SHEET
from hscp_excel.sheets.saved_plan.rows import RESTORE, keyed, positions

_LARGEST = 300_000_000  # bytes unpacked; far above any plan that fits on a sheet


def damaged() -> InputError:
    return refusal(f'The hidden sheet "{RECORD_SHEET}" has been changed or deleted.', RESTORE)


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
        raise refusal(
            "This plan was made by a newer HSCP.",
            "Install that version. Solve makes a new plan, but one with no past.",
        )
    return record


def _moved(record: dict[str, Any], problem: Problem) -> dict[str, Ints]:
    """For each axis, where the record's names now are; -1 if they are gone."""
    here = positions(problem)
    return {
        axis: np.array([here[axis].get(keyed(name), -1) for name in names], dtype=np.intp)
        for axis, names in record["names"].items()
    }


def saved_terms(record: dict[str, Any], problem: Problem) -> dict[str, Floats]:
    """NaN for a name or a period that the plan did not have. Empty for a plan of an earlier release."""
    here, moved, terms = positions(problem), _moved(record, problem), {}
    for name in (name for name in AXES if name in record.get("terms", ())):
        saved, axes, periods = record["terms"][name], AXES[name], record["periods"]
        steps = np.full([*(len(moved[axis]) for axis in axes), periods + 1], np.nan)
        steps[..., 0] = 0
        *places, period = (np.array(at, dtype=np.intp) for at in saved["at"])
        steps[(*places, period + 1)] = saved["values"]
        latest = np.maximum.accumulate(~np.isnan(steps) * np.arange(periods + 1), axis=-1)
        then = np.take_along_axis(steps, latest, axis=-1)[..., 1 : problem.periods + 1]
        # What is gone lands on a spare last position.
        now = np.full([*(len(here[axis]) + 1 for axis in axes), problem.periods], np.nan)
        now[np.ix_(*(moved[axis] for axis in axes), np.arange(then.shape[-1]))] = then
        terms[name] = now[(slice(-1),) * len(axes)]
    return terms


def figures_of(record: dict[str, Any], problem: Problem) -> Iterator[dict[str, Floats]]:
    """For each plan in the record. By name, so the inputs may have been sorted or changed since.

    What has no place in them any more is left out.
    """
    here = positions(problem)
    moved = _moved(record, problem)
    for plan in record.get("plans") or [record["figures"]]:
        figures = {}
        for name, saved in plan.items():
            *places, periods = (np.array(at, dtype=np.intp) for at in saved["at"])
            figures[name] = np.zeros([*(len(here[axis]) for axis in saved["axes"]), problem.periods])
            at = np.array([*(moved[a][p] for a, p in zip(saved["axes"], places, strict=True)), periods])
            has_place = (at >= 0).all(axis=0) & (periods < problem.periods)
            figures[name][tuple(at[:, has_place])] = np.array(saved["values"], dtype=float)[has_place]
        yield figures
