"""pandas frames as grids of cells, laid out as if typed: headers in row 1, and the first record in row 2."""

import datetime
import decimal
import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from hscp_excel.problem.cells import Cells, Grid, Value


def cells_from_frames(frames: Mapping[str, pd.DataFrame]) -> Cells:
    if not isinstance(frames, Mapping):
        raise TypeError(f'Give frames by sheet name, as {{"Sites": frame}}, not a {type(frames).__name__}.')
    return [_grid(str(name), frame) for name, frame in frames.items()]


def _grid(name: str, frame: pd.DataFrame) -> Grid:
    if not isinstance(frame, pd.DataFrame):
        raise TypeError(f"{name} is a {type(frame).__name__}, not a pandas DataFrame.")
    if frame.columns.nlevels > 1:
        raise TypeError(f"{name} has {frame.columns.nlevels} levels of column names. Give it one.")
    # An index with no name only numbers the rows. `set_index(drop=False)` leaves a named one as a column too.
    columns: list[tuple[Any, Any]] = [
        (header, frame.index.get_level_values(level))
        for level, header in enumerate(frame.index.names)
        if header is not None and header not in frame.columns
    ]
    columns += frame.items()
    # `array` keeps a float32 as it is, where a Series would widen it.
    cells = [[_value(header), *map(_value, values.array)] for header, values in columns]
    return Grid(name, [list(row) for row in zip(*cells, strict=True)])


def _value(value: Any) -> Value:
    """Python's own type, as a workbook's reader would give it."""
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return None
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, datetime.timedelta | np.timedelta64):  # before numbers: numpy's is an integer
        return pd.Timedelta(value).to_pytimedelta()
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, np.floating):
        return float(str(value))  # or a float32's 0.1 would become 0.10000000149
    if isinstance(value, numbers.Real | decimal.Decimal):
        return float(value)
    if isinstance(value, pd.Period):
        value = value.start_time
    if isinstance(value, datetime.datetime | np.datetime64):
        # Excel has no time zones, and the day that is meant is the local one.
        return pd.Timestamp(value).tz_localize(None).to_pydatetime(warn=False)
    if isinstance(value, datetime.date):
        return value
    if isinstance(value, datetime.time):
        return value.replace(tzinfo=None)
    return str(value)
