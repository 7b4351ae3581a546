"""Loads xlwings, with pywin32's description of Excel kept in a folder of our own.

By default every Python program shares one in the temporary folder. Clean-ups leave that half deleted, and
then no call to Excel works.
"""

import atexit
import importlib
import shutil
import sys
from pathlib import Path
from typing import Any

from hscp_excel import __version__
from hscp_excel.folders import log_folder
from hscp_excel.log import LOGGER

_APPLICATION = "{000208D5-0000-0000-C000-000000000046}"  # Excel's


def load_xlwings() -> Any:
    if sys.platform == "win32" and "win32com.client" not in sys.modules:
        use_own_bindings()
    import xlwings

    if windows := sys.modules.get("xlwings._xlwindows"):
        # At exit xlwings kills every Excel that shows no workbook, and none of those is ours.
        atexit.unregister(windows.cleanup)
        # By default it retries for ever, with no pause. The waiting is done in patience.py.
        vars(windows)["N_COM_ATTEMPTS"] = 1
    return xlwings


def windows_xlwings() -> Any:
    """Raises LookupError where it cannot drive Excel through COM."""
    xlwings = load_xlwings()
    if "xlwings._xlwindows" not in sys.modules:
        raise LookupError("pywin32 does not load" if sys.platform == "win32" else "this is not Windows")
    return xlwings


def use_own_bindings() -> None:
    folder = log_folder() / "bindings" / "{}-{}.{}".format(__version__, *sys.version_info)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        win32com: Any = importlib.import_module("win32com")
    except (OSError, ImportError):
        LOGGER.warning("pywin32 could not be given a folder of its own", exc_info=True)
        return
    win32com.__gen_path__, win32com.gen_py.__path__ = str(folder), [str(folder)]
    try:
        importlib.import_module("win32com.client.gencache").GetClassForCLSID(_APPLICATION)
    except Exception:
        LOGGER.warning("pywin32's description of Excel was damaged, and is made again", exc_info=True)
        _forget(folder)


def _forget(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True, exist_ok=True)
    for name in [name for name in sys.modules if name.startswith(("win32com.client", "win32com.gen_py."))]:
        del sys.modules[name]
    importlib.invalidate_caches()
