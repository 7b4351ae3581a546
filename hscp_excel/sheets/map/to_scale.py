"""Sites by their coordinates, north up."""

import math
from collections.abc import Sequence

import numpy as np

from hscp_excel.problem.problem import Floats
from hscp_excel.sheets.map.labels import WIDEST_LABEL, wrap
from hscp_excel.sheets.map.points import Arrangement, Place, Spot

_KM_PER_DEGREE = 111.2
_SIDE, _TOP, _BOTTOM = 44, 28, 48  # room for names, and below for the scale bar
_APART = 11.0
_NUDGES = _APART * np.array([(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1), (1, -1), (-1, 1)])


def arrange_to_scale(places: Sequence[Place], width: int, lowest: int, tallest: int) -> Arrangement | None:
    """None unless every site has coordinates, and they are not all the same."""
    degrees = np.array([(place.longitude, place.latitude) for place in places], dtype=float)
    if np.isnan(degrees).any():
        return None
    east, north = _unwrapped(degrees[:, 0]), degrees[:, 1]
    squeeze = math.cos(math.radians((north.min() + north.max()) / 2))
    km = _KM_PER_DEGREE * np.column_stack([(east - east.min()) * squeeze, north.max() - north])
    span = km.max(axis=0)
    if span.max() < 0.01:
        return None
    km_per_pixel = float(max(span / (width - 2 * _SIDE, tallest - _TOP - _BOTTOM)))
    height = max(lowest, round(span[1] / km_per_pixel) + _TOP + _BOTTOM)
    true_points = (km - span / 2) / km_per_pixel + (width / 2, (height + _TOP - _BOTTOM) / 2)
    points = _nudged(true_points)
    spots = {
        place: Spot(x, y, place.type, place.name, wrap(place.name, WIDEST_LABEL))
        for place, (x, y) in zip(places, points.tolist(), strict=True)
    }
    note = "To scale, with north at the top. Lines join sites directly and are not roads."
    if (points != true_points).any():
        note += " Sites very near each other are drawn side by side."
    return Arrangement(width, height, spots, note, km_per_pixel)


def _unwrapped(longitudes: Floats) -> Floats:
    """Cuts the globe where there are no sites, so that Fiji is not drawn at both edges."""
    ordered = np.sort(longitudes % 360)
    west = ordered[np.diff(ordered, prepend=ordered[-1] - 360).argmax()]
    return (longitudes % 360 - west) % 360


def _nudged(points: Floats) -> Floats:
    """A store often stands in the town it serves. Neither marker should hide the other."""
    moved = points.copy()
    for index in range(1, len(points)):
        near = moved[:index][np.abs(moved[:index] - points[index]).max(axis=1) < 2 * _APART]
        if len(near):
            choices = points[index] + _NUDGES
            is_clear = np.abs(choices[:, None] - near).max(axis=2).min(axis=1) >= _APART - 2
            moved[index] = choices[is_clear.argmax()]
    return moved
