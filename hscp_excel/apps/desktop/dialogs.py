"""The few questions that the window asks. Each returns None if the user cancels."""

import tkinter as tk
from pathlib import Path
from tkinter import filedialog, messagebox, simpledialog, ttk

_READABLE = [("Workbooks", ".xlsx .xlsm .xlsb .xls .ods"), ("All files", "*")]
_STARTS = {
    "": "An empty workbook",
    "cholera": "Example: cholera clinics",
    "pandemic": "Example: pandemic supplies",
    "cyclone": "Example: cyclone response",
    "paper": "Example: the published model",
}
_KINDS = {".xlsx": "Without macros: use this window (.xlsx)", ".xlsm": "With buttons in Excel (.xlsm)"}


def ask_workbook(parent: tk.Tk, folder: Path, title: str = "Choose a workbook") -> Path | None:
    name = filedialog.askopenfilename(parent=parent, title=title, initialdir=folder, filetypes=_READABLE)
    return Path(name) if name else None


def ask_files(parent: tk.Tk, folder: Path, title: str) -> list[Path]:
    return list(map(Path, filedialog.askopenfilenames(parent=parent, title=title, initialdir=folder)))


def ask_period(parent: tk.Tk, title: str, question: str) -> int | None:
    """0 if it is left blank."""
    while (typed := simpledialog.askstring(title, question, parent=parent)) is not None:
        if not typed.strip():
            return 0
        if typed.strip().isdecimal() and int(typed):
            return int(typed)
        messagebox.showwarning(title, "Type a period's number, such as 3, or leave it blank.", parent=parent)
    return None


def ask_new_workbook(parent: tk.Tk, folder: Path) -> tuple[Path, str | None] | None:
    """Where to save it, and the example that it starts from."""
    choice = _NewWorkbook(parent, "New workbook").choice
    if not choice:
        return None
    example, suffix = choice
    name = filedialog.asksaveasfilename(
        parent=parent,
        title="Save the new workbook",
        initialdir=folder,
        initialfile=f"{example or 'response'}{suffix}",
        filetypes=[("Workbook", suffix)],
        confirmoverwrite=False,  # an existing file is refused, whatever the answer would be
    )
    if not name:
        return None
    return Path(name if Path(name).suffix.lower() in _KINDS else name + suffix), example or None


class _NewWorkbook(simpledialog.Dialog):
    choice: tuple[str, str] | None = None

    def body(self, master: tk.Frame) -> None:
        self._start, self._kind = tk.StringVar(master, ""), tk.StringVar(master, ".xlsx")
        for title, variable, options in (("Start from", self._start, _STARTS), ("Kind", self._kind, _KINDS)):
            group = ttk.LabelFrame(master, text=title, padding="4p")
            group.pack(fill="x", padx="4p", pady="4p")
            for value, label in options.items():
                ttk.Radiobutton(group, text=label, value=value, variable=variable).pack(anchor="w")

    def apply(self) -> None:
        self.choice = self._start.get(), self._kind.get()
