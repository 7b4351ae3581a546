"""How the window looks. Lengths are in points, so that they follow the screen's scaling."""

import tkinter as tk
from collections.abc import Callable, Iterable
from tkinter import font, ttk

from hscp_excel import __version__
from hscp_excel.apps.desktop.icon import icon_png
from hscp_excel.features import BUTTONS

_TONES = {"headline": "#17456b", "warning": "#8a5a00", "bad": "#b3261e"}


class View:
    """`buttons` is keyed by job name, or by action for the rest. `press` is given that key."""

    def __init__(self, root: tk.Tk, press: Callable[[str], None]) -> None:
        self.root, self._press = root, press
        self.buttons: dict[str, ttk.Button] = {}
        self._hint = tk.StringVar(root)
        root.withdraw()  # until it has its size
        self._set_style()
        page = ttk.Frame(root, padding="8p")
        page.pack(fill="both", expand=True)
        # Packed before the report, so that a short screen takes room from the report alone.
        self._add_workbook_rows(page)
        self._add_job_rows(page)
        self._add_progress_row(page)
        self._add_last_row(page)
        self._add_report(page)
        self._fit_screen()
        root.deiconify()

    def show_workbook(self, name: str, detail: str) -> None:
        self.name["text"], self.detail["text"] = name, detail

    def show_progress(self, message: str, share_done: float | None) -> None:
        self.status["text"] = message
        if share_done is not None:
            self.bar.stop()
            self.bar.configure(mode="determinate", value=100 * share_done)
        elif str(self.bar["mode"]) != "indeterminate":
            self.bar["mode"] = "indeterminate"
            self.bar.start(30)

    def show_report(self, paragraphs: Iterable[tuple[str, str]]) -> None:
        """Each is (text, tone), the tone being one of _TONES or empty."""
        self.report["state"] = "normal"
        self.report.delete("1.0", "end")
        for text, tone in paragraphs:
            self.report.insert("end", f"{text}\n", tone)
        self.report["state"] = "disabled"

    def enable_only(self, keys: set[str]) -> None:
        for key, button in self.buttons.items():
            button.state(["!disabled" if key in keys else "disabled"])

    def _set_style(self) -> None:
        self.root.title(f"HSCP {__version__}")
        self._icons = [tk.PhotoImage(master=self.root, data=icon_png(size)) for size in (64, 32, 16)]
        self.root.iconphoto(True, *self._icons)
        self._font = font.nametofont("TkDefaultFont", self.root)
        self._font["size"] = 13 if self.root.tk.call("tk", "windowingsystem") == "aqua" else 10
        self._bold, self._large = self._font.copy(), self._font.copy()
        self._bold.configure(weight="bold")
        self._large.configure(weight="bold", size=self._font["size"] + 2)
        style = ttk.Style(self.root)
        if style.theme_use() == "default":
            style.theme_use("clam")
            style.configure("TProgressbar", background="#2f74b0")
            style.configure("TRadiobutton", indicatorsize="9p")
        style.configure("TButton", padding=("5p", "2p"), width=-8)
        style.configure("Main.TButton", font=self._large, padding="4p")
        style.configure("Quiet.TLabel", foreground="#4a5560")

    def _row(self, page: ttk.Frame, above: str = "0p") -> ttk.Frame:
        row = ttk.Frame(page)
        row.pack(fill="x", pady=(above, 0))
        return row

    def _button(self, row: ttk.Frame, key: str, label: str, hint: str, style: str = "TButton") -> ttk.Button:
        button = self.buttons[key] = ttk.Button(
            row, text=label, style=style, command=lambda: self._press(key)
        )
        for arrive, leave in (("<Enter>", "<Leave>"), ("<FocusIn>", "<FocusOut>")):
            button.bind(arrive, lambda _: self._hint.set(hint))
            button.bind(leave, lambda _: self._hint.set(""))
        button.bind("<Return>", lambda _: button.invoke())
        return button

    def _add_workbook_rows(self, page: ttk.Frame) -> None:
        row = self._row(page)
        for key, label, hint in (
            ("new", "New workbook…", "Start from an empty template or a worked example."),
            ("choose", "Choose a workbook…", "Work on a saved file. Results go to a new file beside it."),
            ("excel", "Use the one open in Excel", "Results go straight into the workbook that Excel shows."),
        ):
            self._button(row, key, label, hint).pack(side="left", fill="x", expand=True, padx="1p")
        row = self._row(page, "6p")
        self._button(row, "edit", "Open", "Open this workbook to edit it.").pack(side="right", padx="1p")
        # A width of 1 keeps a long name from widening the window.
        self.name = ttk.Label(row, font=self._large, width=1)
        self.name.pack(fill="x")
        self.detail = ttk.Label(row, style="Quiet.TLabel", width=1)
        self.detail.pack(fill="x")

    def _add_job_rows(self, page: ttk.Frame) -> None:
        main, others = self._row(page, "6p"), self._row(page, "2p")
        for feature in BUTTONS.values():
            row, style = (others, "TButton") if feature.follows_plan else (main, "Main.TButton")
            button = self._button(row, feature.name, feature.label, feature.help, style)
            button.pack(side="left", fill="x", expand=True, padx="1p")
        ttk.Label(self._row(page, "2p"), textvariable=self._hint, style="Quiet.TLabel", width=1).pack(
            fill="x"
        )

    def _add_progress_row(self, page: ttk.Frame) -> None:
        row = self._row(page, "2p")
        stop = self._button(row, "stop", "Stop", "End the search now and keep the best plan so far.")
        stop.pack(side="right", anchor="s", padx=("6p", "1p"))
        self.status = ttk.Label(row, width=1)
        self.status.pack(fill="x")
        self.bar = ttk.Progressbar(row)
        self.bar.pack(fill="x", padx="1p")

    def _add_last_row(self, page: ttk.Frame) -> None:
        row = ttk.Frame(page)
        row.pack(side="bottom", fill="x", pady=("6p", 0))
        for key, label, hint, side in (
            ("result", "Open the result", "Open what was last written.", tk.LEFT),
            ("folder", "Open its folder", "Show where the result is.", tk.LEFT),
            ("doctor", "Test this computer", "Check that HSCP works here, and find its log.", tk.RIGHT),
            ("guide", "Field guide", "How to fill in the workbook and read the plan.", tk.RIGHT),
        ):
            self._button(row, key, label, hint).pack(side=side, padx="1p")  # type: ignore[arg-type]

    def _add_report(self, page: ttk.Frame) -> None:
        box = ttk.Frame(page)
        box.pack(fill="both", expand=True, pady=("6p", 0), padx="1p")
        self.report = tk.Text(box, width=68, height=9, wrap="word", font=self._font, state="disabled")
        self.report.configure(padx="5p", pady="3p", spacing3="2p", relief="solid", borderwidth=1)
        self.report.configure(background="white", foreground="black", highlightthickness=0)
        for tone, colour in _TONES.items():
            self.report.tag_configure(
                tone, foreground=colour, font=self._font if tone == "warning" else self._bold
            )
        self.report.bind("<Button-1>", lambda _: self.report.focus_set())  # so that it can be copied
        scroll = ttk.Scrollbar(box, command=self.report.yview)
        self.report["yscrollcommand"] = scroll.set
        scroll.pack(side="right", fill="y")
        self.report.pack(fill="both", expand=True)

    def _fit_screen(self) -> None:
        root = self.root
        root.update_idletasks()
        screen_width, screen_height = root.winfo_screenwidth(), root.winfo_screenheight()
        frame = root.winfo_pixels("60p")  # the title bar and the taskbar
        width = min(root.winfo_reqwidth(), screen_width)
        height = min(root.winfo_reqheight(), screen_height - frame)
        without_report = root.winfo_reqheight() - self.report.winfo_reqheight()
        root.minsize(width, min(height, without_report + root.winfo_pixels("40p")))
        root.geometry(
            f"{width}x{height}+{(screen_width - width) // 2}+{(screen_height - frame - height) // 3}"
        )
