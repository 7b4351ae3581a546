"""How the two installed programs start, whether typed, double-clicked or given a dropped workbook."""

import ctypes
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from hscp_excel.apps import cli


def start_command() -> NoReturn:
    from_explorer = _has_console_to_itself()
    if not _wants_window(sys.argv[1:], from_explorer):
        cli.run()
    if from_explorer:
        _close_console()
    start_window()


def start_window() -> NoReturn:
    sys.stdout, sys.stderr = sys.stdout or io.StringIO(), sys.stderr or io.StringIO()
    # There is nowhere to show a usage error, so of several dropped files the first is opened.
    code = cli.main(["window", *(str(Path(name).absolute()) for name in sys.argv[1:2])])
    if code and isinstance(sys.stderr, io.StringIO):
        _show_message(sys.stderr.getvalue())  # or a window that cannot open would fail in silence
    os._exit(code)  # without waiting for HiGHS, which may still be searching


def _wants_window(arguments: Sequence[str], from_explorer: bool) -> bool:
    if not arguments:
        return from_explorer
    return arguments[0] not in cli.COMMANDS and os.path.exists(arguments[0])  # noqa: PTH110 (never raises)


def _has_console_to_itself() -> bool:
    """True when Windows opened a console just for us, which would vanish before it could be read."""
    if sys.platform == "win32":
        return ctypes.windll.kernel32.GetConsoleProcessList((ctypes.c_ulong * 2)(), 2) == 1
    return False


def _close_console() -> None:
    if sys.platform == "win32":
        ctypes.windll.kernel32.FreeConsole()
        sys.stdout = sys.stderr = None


def _show_message(text: str) -> None:
    if sys.platform == "win32":
        ctypes.windll.user32.MessageBoxW(None, text, "HSCP", 0x10)  # with the error icon
