"""Arrays that say what they run along, so that sorting and rescaling need no list of them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Annotated, Any, get_args, get_type_hints

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Along:
    axes: tuple[str, ...]
    units: int = 0  # 1 if it counts units of its item, and -1 if it is for each unit


AtSites = Annotated[Floats, Along(("site", "item", "period"), units=1)]
OnRoutes = Annotated[Floats, Along(("route", "item", "period"), units=1)]
LotsAtSites = Annotated[Floats, Along(("site", "lot", "period"), units=1)]
LotsOnRoutes = Annotated[Floats, Along(("route", "lot", "period"), units=1)]
Opening = Annotated[Floats, Along(("site", "item"), units=1)]
Prices = Annotated[Floats, Along(("site", "item", "period"), units=-1)]
Handling = Annotated[Floats, Along(("item", "vehicle"), units=-1)]
PeopleByItem = Annotated[Floats, Along(("site", "item", "period"))]
Days = Annotated[Floats, Along(("site", "item", "period"))]
People = Annotated[Floats, Along(("site", "period"))]
TripCounts = Annotated[Floats, Along(("route", "period"))]
OnOffers = Annotated[Floats, Along(("offer", "period"))]
Vehicles = Annotated[Floats, Along(("vehicle", "period"))]
ByPeriod = Annotated[Floats, Along(("period",))]


@cache
def declared(kind: type) -> dict[str, Along]:
    def marks(hint: Any) -> list[Along]:
        return (
            [hint] if isinstance(hint, Along) else [mark for part in get_args(hint) for mark in marks(part)]
        )

    hints = get_type_hints(kind, include_extras=True).items()
    return {name: mark for name, hint in hints for mark in marks(hint)}


def changed_arrays(record: object, change: Callable[[Floats, Along], Floats]) -> dict[str, Any]:
    """For `dataclasses.replace`: the record's arrays that have one of the types above, and its picks."""
    kind: type = type(record)
    arrays = ((name, getattr(record, name), along) for name, along in declared(kind).items())
    changed: dict[str, Any] = {
        name: change(values, along) for name, values, along in arrays if isinstance(values, np.ndarray)
    }
    if picks := getattr(record, "picks", None):
        changed["picks"] = replace(picks, **changed_arrays(picks, change))
    return changed
