"""Starts Tk, for the window, the forms and the Stop window."""

import contextlib
import ctypes
import sys
import tkinter

# Tcl aborts the program if another thread frees it, and a solver's thread may collect garbage at any time.
_HELD_TO_THE_END: list[object] = []


def open_root() -> tkinter.Tk:
    _draw_sharply()
    root = tkinter.Tk(className="hscp")
    _HELD_TO_THE_END.append(root.tk)
    return root


def _draw_sharply() -> None:
    """Without this, Windows stretches a blurred picture of the window on a high-DPI screen."""
    if sys.platform == "win32":
        with contextlib.suppress(AttributeError, OSError):
            ctypes.windll.shcore.SetProcessDpiAwareness(1)
