"""Names beside markers, none over another."""

import itertools
import math
import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hscp_excel.problem.problem import Floats, Ints
from hscp_excel.sheets.map.points import Point, Polyline, Spot
from hscp_excel.sheets.styles import text_width

LINE = 13  # pixels
WIDEST_LABEL = 124  # Excel wraps a chart's label again at about a fifth of the chart's width
_DIGIT = 6.2
_MOST_LINES, _MOST_LABELS, _MOST_LINES_AVOIDED = 3, 80, 200
_MARKER = 5.5  # half its width
_SIDES = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1))
_REACHES = (7, 20, 34, 50)


class Label(NamedTuple):
    x: float  # of the middle
    y: float
    lines: tuple[str, ...]
    side: int = 0  # 1 to the right of its marker, -1 to the left
    leader: tuple[Point, Point] | None = None  # joins a name to a marker that it could not stand beside

    @property
    def width(self) -> float:
        return max(map(label_width, self.lines))

    @property
    def height(self) -> float:
        return len(self.lines) * LINE

    @property
    def box(self) -> tuple[float, float, float, float]:
        across, down = self.width / 2, self.height / 2
        return self.x - across, self.y - down, self.x + across, self.y + down


def label_width(text: str) -> float:
    return text_width(text) * _DIGIT + 2


def wrap(name: str, width: float) -> tuple[str, ...]:
    name = " ".join(name.split())
    if label_width(name) <= width:
        return (name,)
    lines = textwrap.wrap(name, max(4, int(len(name) * width / label_width(name))))
    if len(lines) > _MOST_LINES:  # long names tend to differ at the end
        lines[_MOST_LINES - 1 :] = ["…" + name[-len(lines[0]) + 1 :]]
    return tuple(lines)


def place_labels(spots: Sequence[Spot], lines: Sequence[Polyline], width: int, height: int) -> list[Label]:
    """Earlier spots choose first, and keep off the lines if they can. A name with no room is left out."""
    taken = _squares(np.array([(spot.x, spot.y) for spot in spots]), _MARKER)
    is_sparse = len(spots) <= _MOST_LABELS
    # In a dense picture a leader would be lost among the flows, and no name could keep clear of them.
    reaches = _REACHES if is_sparse else _REACHES[:1]
    ink = _squares(_along(lines if is_sparse and len(lines) <= _MOST_LINES_AVOIDED else ()), 1)
    labels = []
    for spot in spots[:_MOST_LABELS]:
        for reach in reaches:
            choices = list(_choices(spot, reach))
            boxes = np.array([choice.box for choice in choices])
            is_inside = (boxes[:, :2] >= 0).all(axis=1) & (boxes[:, 2:] <= (width, height)).all(axis=1)
            fitting = [
                index
                for index in np.flatnonzero(is_inside & (_hits(boxes, taken) == 0))
                if not _hits(_leader_squares(choices[index]), taken).any()
            ]
            if fitting:
                label = choices[fitting[_hits(boxes[fitting], ink).argmin()]]
                labels.append(label)
                taken = np.vstack([taken, label.box, _leader_squares(label)])
                break
    return labels


def _along(lines: Sequence[Polyline]) -> Floats:
    """Points a few pixels apart."""
    segments = [ends for line in lines for ends in itertools.pairwise(line)]
    return np.vstack(
        [np.empty((0, 2)), *(np.linspace(a, b, int(math.dist(a, b) / 4) + 2) for a, b in segments)]
    )


def _squares(points: Floats, half: float) -> Floats:
    return np.hstack([points - half, points + half])


def _leader_squares(label: Label) -> Floats:
    return _squares(_along([label.leader] if label.leader else []), 0.5)


def _hits(boxes: Floats, others: Floats) -> Ints:
    """For each box, how many of the others it overlaps."""
    overlaps = (boxes[:, None, :2] < others[:, 2:]) & (boxes[:, None, 2:] > others[:, :2])
    return (overlaps[:, :, 0] & overlaps[:, :, 1]).sum(axis=1)


def _choices(spot: Spot, reach: int) -> Iterator[Label]:
    size = Label(0, 0, spot.lines)
    across, down = size.width / 2, size.height / 2
    for right, below in spot.sides or _SIDES:
        step = reach * (0.8 if right and below else 1)
        x, y = spot.x + right * step, spot.y + below * step
        start = spot.x + right * (_MARKER + 1), spot.y + below * (_MARKER + 1)
        leader = (start, (x, y)) if reach > _REACHES[0] else None
        yield Label(x + right * across, y + below * down, spot.lines, right, leader)
