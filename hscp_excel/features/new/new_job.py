"""Writes a blank workbook or an example."""

from pathlib import Path

from hscp_excel.features.new.create import create_workbook
from hscp_excel.outcome import Outcome
from hscp_excel.watch import Watch


def run(watch: Watch, path: Path, example: str | None = None) -> Outcome:
    return Outcome("", create_workbook(path, example))
