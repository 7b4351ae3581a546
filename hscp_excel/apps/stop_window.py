"""How the button's Stop window looks. Lengths are in points, so that they follow the screen's scaling."""

import tkinter as tk
from collections.abc import Callable
from tkinter import font, ttk

from hscp_excel.apps.desktop.icon import icon_png

_WIDTH = "320p"


class StopWindow:
    def __init__(self, root: tk.Tk, label: str, stop: Callable[[], None]) -> None:
        self.root, self._stop = root, stop
        root.withdraw()
        root.title(f"HSCP: {label}")
        self._icon = tk.PhotoImage(master=root, data=icon_png(32))
        root.iconphoto(True, self._icon)
        root.resizable(False, False)
        root.attributes("-topmost", True)  # Excel takes no clicks meanwhile, and must not hide this
        root.protocol("WM_DELETE_WINDOW", self.stop)
        style = ttk.Style(root)
        if style.theme_use() == "default":
            style.theme_use("clam")
            style.configure("TProgressbar", background="#2f74b0")
        self._bold = font.nametofont("TkDefaultFont", root).copy()
        self._bold.configure(weight="bold")
        page = ttk.Frame(root, padding="10p")
        page.pack()
        self.heading = ttk.Label(page, text=f"{label} is running", font=self._bold, foreground="#17456b")
        self.plan = ttk.Label(page, wraplength=_WIDTH)
        self.bar = ttk.Progressbar(page, length=_WIDTH)
        self.status = ttk.Label(page, text="Starting", wraplength=_WIDTH, foreground="#4a5560")
        self.button = ttk.Button(page, text="Stop and keep", command=self.stop, padding=("8p", "2p"))
        # The button is above the words, whose length changes, so that it stays under the pointer.
        self.heading.grid(row=0, column=0, sticky="w")
        self.button.grid(row=0, column=1, sticky="e")
        for row, part in enumerate((self.bar, self.plan, self.status), 1):
            part.grid(row=row, columnspan=2, sticky="ew", pady=("6p", 0))
        root.update_idletasks()
        root.geometry(
            f"+{(root.winfo_screenwidth() - root.winfo_reqwidth()) // 2}+{root.winfo_screenheight() // 4}"
        )
        # Twice: xlwings starts us hidden, and Windows applies that to the first window that a program shows.
        for step in (root.deiconify, root.update, root.withdraw, root.deiconify):
            step()

    def show_plan(self, text: str) -> None:
        self.heading["text"], self.plan["text"] = "Best plan so far", text

    def show_progress(self, message: str, share_done: float | None) -> None:
        self.status["text"] = message
        if share_done is not None:
            self.bar["value"] = 100 * share_done

    def stop(self) -> None:
        self._stop()
        self.button.configure(text="Stopping", state="disabled")
