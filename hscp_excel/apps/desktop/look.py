"""The fonts, colours and report box that the window and its dialogs share."""

import tkinter as tk
from collections.abc import Iterable
from tkinter import font, ttk

from hscp_excel.apps.desktop.icon import icon_png

LARGE, BOLD = "HscpLarge", "HscpBold"
_TONES = {"headline": "#17456b", "warning": "#8a5a00", "bad": "#b3261e"}


def set_look(root: tk.Tk) -> list[object]:
    """Returns the fonts and icons, which Tk forgets unless they are held."""
    icons = [tk.PhotoImage(master=root, data=icon_png(size)) for size in (64, 32, 16)]
    root.iconphoto(True, *icons)
    size = 13 if root.tk.call("tk", "windowingsystem") == "aqua" else 10
    for name in ("TkTextFont", "TkHeadingFont", "TkDefaultFont"):
        (plain := font.nametofont(name, root)).configure(size=size, weight="normal")
    family = plain.actual("family")
    bold = font.Font(root, name=BOLD, family=family, size=size, weight="bold")
    large = font.Font(root, name=LARGE, family=family, size=size + 2, weight="bold")
    style = ttk.Style(root)
    if style.theme_use() == "default":
        style.theme_use("clam")
        style.configure("TProgressbar", background="#2f74b0")
        style.configure("TRadiobutton", indicatorsize="9p")
        style.configure("TCheckbutton", indicatorsize="9p")
        style.map("TCombobox", fieldbackground=[("readonly", "white")], foreground=[("readonly", "black")])
    style.configure("TButton", padding=("5p", "2p"), width=-8)
    style.configure("Main.TButton", font=LARGE, padding="4p")
    style.configure("Quiet.TLabel", foreground="#4a5560")
    style.configure("Treeview", rowheight=plain.metrics("linespace") + 2)
    root.option_add("*Listbox.selectBackground", "#2f74b0")
    root.option_add("*Listbox.selectForeground", "white")
    return [*icons, bold, large]


class MessagePane(tk.Text):
    """Paragraphs that can be scrolled and copied. It fills what is left of its parent."""

    def __init__(self, parent: tk.Misc, lines: int) -> None:
        super().__init__(parent, width=68, height=lines, wrap="word", font="TkDefaultFont", state="disabled")
        self.configure(padx="5p", pady="3p", spacing3="2p", relief="solid", borderwidth=1)
        self.configure(background="white", foreground="black", highlightthickness=0)
        for tone, colour in _TONES.items():
            self.tag_configure(tone, foreground=colour, font="TkDefaultFont" if tone == "warning" else BOLD)
        self.bind("<Button-1>", lambda _: self.focus_set())  # so that it can be copied
        scroll = ttk.Scrollbar(parent, command=self.yview)
        self["yscrollcommand"] = scroll.set
        scroll.pack(side="right", fill="y")
        self.pack(fill="both", expand=True)

    def show(self, paragraphs: Iterable[tuple[str, str]]) -> None:
        """Each is (text, tone), the tone being one of _TONES or empty."""
        self["state"] = "normal"
        self.delete("1.0", "end")
        for text, tone in paragraphs:
            self.insert("end", f"{text}\n", tone)
        self["state"] = "disabled"
