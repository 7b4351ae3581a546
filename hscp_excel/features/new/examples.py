"""The worked examples. Their places, organisations and figures are invented."""

import csv
import datetime
import re
from importlib.resources import files

from hscp_excel.errors import refusal
from hscp_excel.problem.cells import Cells, Grid, Value, cells_from_records

EXAMPLES = ("pandemic", "cyclone", "cholera", "paper")


def example_cells(name: str) -> Cells:
    if name not in EXAMPLES:
        raise refusal(f'There is no example called "{name}".', f"Choose one of: {', '.join(EXAMPLES)}.")
    if name == "paper":
        from hscp_excel.features.study.instances import paper_example

        return cells_from_records(paper_example())
    tables = (files("hscp_excel.templates") / "examples" / name).iterdir()
    return [
        Grid(table.name.removesuffix(".csv"), _rows(table.read_text(encoding="utf-8")))
        for table in sorted(tables, key=lambda table: table.name)
        if table.name.endswith(".csv")
    ]


def _rows(text: str) -> list[list[Value]]:
    return [[_value(cell) for cell in row] for row in csv.reader(text.splitlines())]


def _value(text: str) -> Value:
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        return datetime.date.fromisoformat(text)
    if re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?", text):
        return float(text) if "." in text else int(text)
    return text or None
