"""Arrays that say what they run along, so that sorting and rescaling need no list of them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, get_args, get_type_hints

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Along:
    axes: tuple[str, ...]
    units: int = 0  # 1 if it counts units of its item, and -1 if it is for each unit


AtSites = Annotated[_Floats, Along(("site", "item", "period"), units=1)]
OnRoutes = Annotated[_Floats, Along(("route", "item", "period"), units=1)]
Opening = Annotated[_Floats, Along(("site", "item"), units=1)]
Prices = Annotated[_Floats, Along(("site", "item", "period"), units=-1)]
Handling = Annotated[_Floats, Along(("item", "vehicle"), units=-1)]
PeopleByItem = Annotated[_Floats, Along(("site", "item", "period"))]
People = Annotated[_Floats, Along(("site", "period"))]
Trips = Annotated[_Floats, Along(("route", "period"))]
Vehicles = Annotated[_Floats, Along(("vehicle", "period"))]
ByPeriod = Annotated[_Floats, Along(("period",))]


@cache
def _declared(kind: type) -> dict[str, Along]:
    def marks(hint: Any) -> list[Along]:
        return (
            [hint] if isinstance(hint, Along) else [mark for part in get_args(hint) for mark in marks(part)]
        )

    hints = get_type_hints(kind, include_extras=True).items()
    return {name: mark for name, hint in hints for mark in marks(hint)}


def changed_arrays(record: object, change: Callable[[_Floats, Along], _Floats]) -> dict[str, Any]:
    """For `dataclasses.replace`: each of the record's arrays that has one of the types above."""
    kind: type = type(record)
    arrays = ((name, getattr(record, name), along) for name, along in _declared(kind).items())
    return {name: change(values, along) for name, values, along in arrays if isinstance(values, np.ndarray)}
