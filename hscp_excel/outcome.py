"""What a job has to tell the user when it ends, on the console, in the window or in the status cell."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Outcome:
    message: str  # a few plain lines; the first must stand alone in a status cell
    path: Path | None = None  # the file or folder written, if any
    warnings: tuple[str, ...] = ()
    data: Mapping[str, Any] = field(default_factory=dict)  # what --json prints
    is_unfinished: bool = False  # stopped short of what was asked for, which a script must be told

    def with_line(self, line: str) -> "Outcome":
        return replace(self, message=f"{self.message}\n{line}") if line else self
