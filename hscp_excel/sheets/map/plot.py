"""Lines and names, in pixels from the top left, as the table and series of a scatter chart."""

from collections.abc import Sequence
from dataclasses import replace

from hscp_excel.sheets.layout import Column, Kind, Plain, Series, Table
from hscp_excel.sheets.map.labels import LINE
from hscp_excel.sheets.map.points import Polyline

_COLUMNS = (Column("Across", Kind.QUANTITY), Column("Up", Kind.QUANTITY), Column("Name"))


class Plot:
    def __init__(self) -> None:
        self.rows: list[tuple[Plain, Plain, Plain]] = []
        self.series: list[Series] = []

    def add(self, look: Series, lines: Sequence[Polyline], names: Sequence[str] = ()) -> None:
        rows, start, texts = self.rows, len(self.rows), iter(names)
        for line in filter(None, lines):
            if len(rows) > start:
                rows.append((None, None, None))
            rows.extend((round(x, 1), round(-y, 1), next(texts, None)) for x, y in line)
        if len(rows) > start:
            self.series.append(replace(look, rows=range(start, len(rows))))

    def add_names(self, names: Sequence[tuple[float, float, str]]) -> None:
        """Each by its middle.

        A chart sets a label just above its point, so each gets an unseen point below it.
        """
        look = Series(y=1, name="Names", marker=None, in_legend=False, line_width=0, labels=2)
        self.add(look, [[(x, y + LINE / 2 + 4) for x, y, _ in names]], [name for *_, name in names])

    def result(self) -> tuple[Table, list[Series]]:
        return Table(_COLUMNS, self.rows), self.series
