"""How the window looks. Lengths are in points, so that they follow the screen's scaling."""

import tkinter as tk
from collections.abc import Callable
from tkinter import ttk

from hscp_excel import __version__
from hscp_excel.apps.desktop.look import LARGE, MessagePane, set_look
from hscp_excel.features import BUTTONS, upgrade
from hscp_excel.features.feature import BookFeature


class View:
    """`buttons` is keyed by job name, or by action for the rest. `press` is given that key."""

    def __init__(self, root: tk.Tk, press: Callable[[str], None]) -> None:
        self.root, self._press = root, press
        self.buttons: dict[str, ttk.Button] = {}
        self._hint = tk.StringVar(root)
        root.withdraw()  # until it has its size
        root.title(f"HSCP {__version__}")
        self._look = set_look(root)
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

    def enable_only(self, keys: set[str]) -> None:
        for key, button in self.buttons.items():
            button.state(["!disabled" if key in keys else "disabled"])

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
            (
                "choose",
                "Choose a workbook…",
                "Work on a saved file. Its earlier versions are kept beside it.",
            ),
            ("excel", "Use the one open in Excel", "Results go straight into the workbook that Excel shows."),
        ):
            self._button(row, key, label, hint).pack(side="left", fill="x", expand=True, padx="1p")
        row = self._row(page, "6p")
        self._button(row, "edit", "Open", "Open this workbook to edit it.").pack(side="right", padx="1p")
        self._button(row, "upgrade", "Upgrade", upgrade.FEATURE.help).pack(side="right", padx="1p")
        hint = "Start from a plan other than the latest, such as the one that partners hold."
        self._button(row, "plan", "Choose a plan…", hint).pack(side="right", padx="1p")
        hint = (
            "Undo the last step that changed the workbook. The version that is undone stays in its history."
        )
        self._button(row, "back", "Go back", hint).pack(side="right", padx="1p")
        # A width of 1 keeps a long name from widening the window.
        self.name = ttk.Label(row, font=LARGE, width=1)
        self.name.pack(fill="x")
        self.detail = ttk.Label(row, style="Quiet.TLabel", width=1)
        self.detail.pack(fill="x")

    def _add_job_rows(self, page: ttk.Frame) -> None:
        main, others = self._row(page, "6p"), self._row(page, "2p")
        forms = [(f.name, f.label, f.help) for f in BUTTONS.values() if not isinstance(f, BookFeature)]
        forms.insert(1, ("catalogue", "Catalogue", "Pick standard items and vehicles."))
        forms.append(("unread", "Not read", "Say what your own columns, rows and sheets are."))
        for key, label, hint in forms:
            self._button(main, key, f"{label}…", hint).pack(side="left", fill="y", padx="1p")
        for feature in (feature for feature in BUTTONS.values() if isinstance(feature, BookFeature)):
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
            ("trial", "Test Excel", "Press the buttons of an example, in an Excel of its own.", tk.RIGHT),
            ("doctor", "Test this computer", "Check that HSCP works here, and find its log.", tk.RIGHT),
            ("guide", "Field guide", "How to fill in the workbook and read the plan.", tk.RIGHT),
        ):
            self._button(row, key, label, hint).pack(side=side, padx="1p")  # type: ignore[arg-type]

    def _add_report(self, page: ttk.Frame) -> None:
        box = ttk.Frame(page)
        box.pack(fill="both", expand=True, pady=("6p", 0), padx="1p")
        self.report = MessagePane(box, lines=9)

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
