"""What the dialogs share: choices above, their result below, and nothing written until it is confirmed."""

import tkinter as tk
from collections.abc import Iterable, Sequence
from tkinter import font, ttk

from hscp_excel.apps.desktop.look import MessagePane
from hscp_excel.errors import InputError, refusal
from hscp_excel.features.new.revision import Revision, as_shown
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables

_NOT_YET = {"Imported": "This will import", "Filled in": "This will fill in"}
MOST_ROWS = 500
_PAUSE_MILLISECONDS = 300  # in typing, before the result is worked out again
_WIDEST = 44  # characters


class Form:
    def __init__(self, root: tk.Tk, tables: Tables, title: str, action: str) -> None:
        self.tables, self.top = tables, tk.Toplevel(root)
        self.revision: Revision | None = None
        self._is_confirmed, self._pending = False, ""
        self.top.withdraw()
        self.top.title(f"HSCP: {title}")
        self.top.bind("<Escape>", lambda _: self.close())
        self.top.protocol("WM_DELETE_WINDOW", self.close)
        self.page = ttk.Frame(self.top, padding="6p")
        self.page.pack(fill="both", expand=True)
        # Packed first, so that a short screen takes room from the rest.
        foot = ttk.Frame(self.page)
        foot.pack(side="bottom", fill="x", pady=("4p", 0))
        buttons = ttk.Frame(foot)
        buttons.pack(side="right", anchor="s", padx=("6p", 0))
        self.button = ttk.Button(buttons, text=action, style="Main.TButton", command=self.confirm)
        self.button.pack(fill="x", pady="2p")
        ttk.Button(buttons, text="Cancel", command=self.close).pack(fill="x")
        self.report = MessagePane(foot, lines=5)

    def revise(self) -> Revision:
        """From the choices as they stand. Raises InputError to say what is still needed."""
        raise NotImplementedError

    def show(self, revision: Revision | None) -> None:
        """Called after each change."""

    def worded(self, text: str) -> str:
        return text

    def refresh(self, *_: object) -> None:
        self._cancel_pending()
        self.revision = None
        self.button.state(["disabled"])
        try:
            self.revision = self.revise()
        except InputError as error:
            said = [(str(finding), "warning") for finding in error.findings]
        else:
            headline, *lines = self.revision.lines
            headline = next(
                (headline.replace(a, b, 1) for a, b in _NOT_YET.items() if headline.startswith(a)), headline
            )
            said = [(headline, "headline"), *((text, "warning") for text in self.revision.warnings)]
            said += [(line, "") for line in lines]
            self.button.state(["!disabled"])
        self.report.show((self.worded(text), tone) for text, tone in said)
        self.show(self.revision)

    def entry(self, row: ttk.Frame, label: str, value: str = "") -> tk.StringVar:
        text = tk.StringVar(row, value)
        ttk.Label(row, text=label).pack(side="left")
        ttk.Entry(row, textvariable=text, width=5).pack(side="left", padx=("3p", "9p"))
        text.trace_add("write", self._refresh_soon)
        return text

    def tick_box(self, row: ttk.Frame, label: str, is_ticked: bool = False) -> tk.BooleanVar:
        ticked = tk.BooleanVar(row, is_ticked)
        ttk.Checkbutton(row, text=label, variable=ticked, command=self.refresh).pack(
            side="left", padx=(0, "9p")
        )
        return ticked

    def row(self) -> ttk.Frame:
        row = ttk.Frame(self.page)
        row.pack(fill="x", pady="2p")
        return row

    def _refresh_soon(self, *_: object) -> None:
        self._cancel_pending()
        self._pending = self.top.after(_PAUSE_MILLISECONDS, self.refresh)

    def _cancel_pending(self) -> None:
        if self._pending:
            self.top.after_cancel(self._pending)
        self._pending = ""

    def confirm(self) -> None:
        if self._pending:  # what was just typed has not been seen yet
            return self.refresh()
        self._is_confirmed = True
        return self.close()

    def close(self) -> None:
        self._cancel_pending()
        self.top.destroy()

    def ask(self) -> Revision | None:
        top = self.top
        try:
            self.refresh()
            top.update_idletasks()
            frame = top.winfo_pixels("40p")  # the title bar and the taskbar
            width = min(top.winfo_pixels("620p"), top.winfo_screenwidth())
            height = min(top.winfo_pixels("420p"), top.winfo_screenheight() - frame)
            top.geometry(f"{width}x{height}+{(top.winfo_screenwidth() - width) // 2}+0")
            top.attributes("-topmost", top.master.winfo_toplevel().attributes("-topmost"))
            top.deiconify()
            self.wait()
        finally:
            self.close()
        return self.revision if self._is_confirmed else None

    def wait(self) -> None:
        self.top.wait_visibility()
        self.top.grab_set()
        self.top.focus_force()
        self.top.wait_window()


def figure(text: tk.StringVar, label: str, low: float, high: float) -> float | None:
    """None for a blank."""
    if not (typed := text.get().strip().rstrip("%").replace(",", ".")):
        return None
    try:
        if low <= (number := float(typed)) <= high:
            return number
    except ValueError:
        pass
    raise refusal(f'For "{label}", type a number from {low:g} to {high:g}.')


class RowList(ttk.Frame):
    """Rows to look at, with scroll bars."""

    def __init__(self, parent: tk.Misc) -> None:
        super().__init__(parent)
        self.tree = ttk.Treeview(self, show="headings", selectmode="none", height=3)
        down = ttk.Scrollbar(self, command=self.tree.yview)
        across = ttk.Scrollbar(self, command=self.tree.xview, orient="horizontal")
        self.tree.configure(yscrollcommand=down.set, xscrollcommand=across.set)
        down.pack(side="right", fill="y")
        across.pack(side="bottom", fill="x")
        self.tree.pack(fill="both", expand=True)

    def show(self, headers: Sequence[str], rows: Iterable[Sequence[str]]) -> list[str]:
        """Returns each row's id."""
        tree, rows, face = self.tree, list(rows), font.nametofont("TkDefaultFont", self)
        tree.delete(*tree.get_children())
        tree["columns"] = list(range(len(headers)))
        for at, header in enumerate(headers):
            longest = max([header, *(row[at] for row in rows)], key=len)[:_WIDEST]
            tree.heading(at, text=header, anchor="w")
            tree.column(at, width=face.measure(f"{longest}MM"), stretch=False)
        ids = [tree.insert("", "end") for _ in rows]
        for row_id, row in zip(ids, rows, strict=True):
            for at, text in enumerate(row):  # one at a time: as a list, Tk would take a backslash for its own
                tree.set(row_id, at, text)
        return ids

    def show_records(self, rows: Sequence[Row], columns: Sequence[str]) -> None:
        headers, *texts = as_shown(rows, columns)
        self.show(headers, texts[:MOST_ROWS])
