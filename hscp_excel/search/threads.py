"""Work on another core. HiGHS lets go of Python's lock while it solves, so threads are enough."""

import threading
from collections.abc import Callable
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
