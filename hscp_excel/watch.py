"""How long work reports its progress and learns that the user wants it to stop."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Progress:
    """One line for a console, a status bar or a window. `objective` and `gap` are the best plan's so far."""

    message: str
    share_done: float | None = None
    objective: float | None = None
    gap: float | None = None
    weighted_spending: float | None = None
    best: Any = field(default=None, repr=False, compare=False)  # its Ledger, for whoever will say more


@dataclass(frozen=True)
class Watch:
    """`report` is called only on the thread that started the work, as Excel's COM needs.

    Setting `stop`, from any thread, ends the work early with the best result so far.
    """

    report: Callable[[Progress], None] = lambda progress: None
    stop: threading.Event = field(default_factory=threading.Event)

    def say(self, message: str, share_done: float | None = None) -> None:
        self.report(Progress(message, share_done))

    def silent(self) -> "Watch":
        """For an inner step that should stop with this one but say nothing."""
        return Watch(stop=self.stop)
