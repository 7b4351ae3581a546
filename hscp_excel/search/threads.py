"""Work on another core. HiGHS and the kernel let go of Python's lock, so threads are enough."""

import contextlib
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from typing import TypeVar

from hscp_excel.search.highs import release_thread

Result = TypeVar("Result")


def in_background(work: Callable[[], Result]) -> Future[Result]:
    future: Future[Result] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)
        finally:
            release_thread()

    threading.Thread(target=run, name="hscp-search").start()
    return future


@contextlib.contextmanager
def sharing_python() -> Iterator[None]:
    """While one thread builds the model, the other would wait 5 ms for Python's lock at every call."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(min(usual, 1e-4))
    try:
        yield
    finally:
        sys.setswitchinterval(usual)
