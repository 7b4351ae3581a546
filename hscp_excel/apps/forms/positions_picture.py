"""A small picture of where sites lie, in which swapped or unsigned coordinates stand out."""

import math
import tkinter as tk
from collections.abc import Sequence

from hscp_excel.reading.records.table import Row
from hscp_excel.sheets.map.points import Point

_NEW, _OLD, _WORDS = "#d9541e", "#17456b", "#4a5560"
_LEAST_SPAN = 0.1  # degrees


class PositionsPicture(tk.Canvas):
    def __init__(self, parent: tk.Misc) -> None:
        super().__init__(parent, width="150p", height="60p", background="white", highlightthickness=1)
        self.new: list[Point] = []
        self.old: list[Point] = []
        self.bind("<Configure>", self._draw)

    def show(self, new: Sequence[Row], old: Sequence[Row]) -> None:
        self.new, self.old = _points(new), _points(old)
        self._draw()

    def _draw(self, *_: object) -> None:
        self.delete("all")
        width, height = self.winfo_width(), self.winfo_height()
        line, dot = self.winfo_pixels("13p"), self.winfo_pixels("2p")
        if not (points := self.old + self.new):
            self.create_text(width / 2, height / 2, text="No coordinates", fill=_WORDS)
            return
        (south, north), (west, east) = ((min(axis), max(axis)) for axis in zip(*points, strict=True))
        narrowing = max(0.1, math.cos(math.radians((south + north) / 2)))
        scale = min(
            (width - line) / max(_LEAST_SPAN, (east - west) * narrowing),
            (height - 5 * line) / max(_LEAST_SPAN, north - south),
        )
        for tag, some, colour in (("new", self.new, _NEW), ("old", self.old, _OLD)):
            shape = self.create_oval if tag == "new" else self.create_rectangle
            spots = {
                (
                    round(width / 2 + (longitude - (west + east) / 2) * narrowing * scale),
                    round(height / 2 - (latitude - (south + north) / 2) * scale),
                )
                for latitude, longitude in some
            }
            for x, y in spots:
                shape(x - dot, y - dot, x + dot, y + dot, fill=colour, outline="", tags=tag)
        for y, text, colour in (
            (dot, f"● {len(self.new):,} from this table", _NEW),
            (dot + line, f"■ {len(self.old):,} already in Sites" * bool(self.old), _OLD),
            (height - 2 * line - dot, f"{_angle(south, 'NS')} to {_angle(north, 'NS')}", _WORDS),
            (height - line - dot, f"{_angle(west, 'EW')} to {_angle(east, 'EW')}", _WORDS),
        ):
            self.create_text(2 * dot, y, text=text, fill=colour, anchor="nw")


def _points(rows: Sequence[Row]) -> list[Point]:
    return [(r["Latitude"], r["Longitude"]) for r in rows if None not in (r["Latitude"], r["Longitude"])]


def _angle(degrees: float, compass: str) -> str:
    return f"{abs(degrees):.1f}° {compass[degrees < 0]}"
