"""Runs one task at a time away from the window's thread. Knows nothing of Tk."""

import queue
import sys
import threading
from collections.abc import Callable, Iterator

from hscp_excel.outcome import Outcome
from hscp_excel.watch import Progress, Watch

Task = Callable[[Watch], Outcome]
News = Progress | Outcome | BaseException


class Abandoned(BaseException):
    """Unwinds a task whose window has closed. Not an Exception, so that no job mistakes it for a failure."""


class Worker:
    """One thread serves every task: Excel's objects must not outlive the thread that reached them."""

    def __init__(self) -> None:
        self._tasks: queue.SimpleQueue[tuple[Task, Watch] | None] = queue.SimpleQueue()
        self._news: queue.SimpleQueue[News] = queue.SimpleQueue()
        self._is_closed = False
        self._thread = threading.Thread(target=self._serve, name="hscp-worker", daemon=True)
        self._thread.start()

    def start(self, task: Task) -> Watch:
        watch = Watch(self._report)
        self._tasks.put((task, watch))
        return watch

    def news(self) -> Iterator[News]:
        """What has happened since last asked. A task ends with its outcome or its error."""
        while not self._news.empty():
            yield self._news.get()

    def close(self, seconds: float) -> None:
        """Ends the task at its next report, and waits that long at most.

        Unlike a stop, this writes nothing: a half-searched plan must not replace the last one unseen.
        """
        self._is_closed = True
        self._tasks.put(None)
        self._thread.join(seconds)

    def _report(self, progress: Progress) -> None:
        if self._is_closed:
            raise Abandoned
        self._news.put(progress)

    def _serve(self) -> None:
        for task, watch in iter(self._tasks.get, None):
            try:
                _join_com()
                self._news.put(task(watch))
            except BaseException as error:
                self._news.put(error)


def _join_com() -> None:
    """Excel can be reached only from a thread that has done this. Doing it again is harmless."""
    if sys.platform == "win32":
        import pythoncom

        pythoncom.CoInitialize()
