"""Lets the user say what each unread column, row and sheet is, or tick it as their own."""

import tkinter as tk
from dataclasses import dataclass
from tkinter import ttk

from hscp_excel.apps.forms.form import Form
from hscp_excel.errors import refusal
from hscp_excel.features.new.revision import Revision
from hscp_excel.features.new.said_meanings import choices_for, with_answers
from hscp_excel.problem.schema.what_ifs import MY_OWN
from hscp_excel.reading.checks.unread import ROW, Unread, unread_parts
from hscp_excel.reading.records.tables import Tables

_MOST_AT_ONCE = 100
_HEADERS = ("Where", "What", "It holds", "Read it as", "")
_WIDEST = 32  # characters


@dataclass(frozen=True)
class UnreadChoice:
    part: Unread
    choice: ttk.Combobox
    is_own: tk.BooleanVar


class UnreadForm(Form):
    def __init__(self, root: tk.Tk, tables: Tables) -> None:
        super().__init__(root, tables, "What is not read", "Save")
        top = self.row()
        ttk.Label(top, text="The plan takes no account of these.").pack(side="left")
        ttk.Button(top, text="The rest are my own", command=self.tick_the_rest).pack(side="right")
        self.lines = self._scrolled()
        for at, header in enumerate(_HEADERS):
            ttk.Label(self.lines, text=header, style="Quiet.TLabel").grid(
                row=0, column=at, sticky="w", padx="3p"
            )
        # Rows with one text, such as every Total, have one answer.
        parts = {(part.grid.name, part.text): part for part in unread_parts(tables) if not part.is_own}
        self.answers = [self._line(at, part) for at, part in enumerate([*parts.values()][:_MOST_AT_ONCE], 1)]

    def _scrolled(self) -> ttk.Frame:
        canvas = tk.Canvas(self.page, highlightthickness=0, height=1, background=self.top["background"])
        bar, lines = ttk.Scrollbar(self.page, command=canvas.yview), ttk.Frame(canvas)
        canvas.configure(yscrollcommand=bar.set)
        bar.pack(side="right", fill="y")
        canvas.pack(fill="both", expand=True)
        canvas.create_window(0, 0, window=lines, anchor="nw")
        lines.bind("<Configure>", lambda _: canvas.configure(scrollregion=canvas.bbox("all")))
        return lines

    def _line(self, row: int, part: Unread) -> UnreadChoice:
        what = f"{part.part}: {part.text}" if part.text else "The whole sheet"
        for at, text in enumerate(
            (f"{part.grid.name}!{part.cell}", what, "" if part.part == ROW else part.sample)
        ):
            shown = text if len(text) <= _WIDEST else f"{text[: _WIDEST - 3]}..."
            ttk.Label(self.lines, text=shown).grid(row=row, column=at, sticky="w", padx="3p")
        choices, is_own = choices_for(part, self.tables), tk.BooleanVar(self.lines)
        choice = ttk.Combobox(self.lines, values=["", *choices], state="readonly", width=16)
        if choices:
            choice.grid(row=row, column=3, padx="3p", pady="1p")

        def answered(*, as_own: bool) -> None:
            choice.set("") if as_own else is_own.set(False)
            self.refresh()

        choice.bind("<<ComboboxSelected>>", lambda _: answered(as_own=False))
        tick = ttk.Checkbutton(
            self.lines, text="My own", variable=is_own, command=lambda: answered(as_own=True)
        )
        tick.grid(row=row, column=4, padx="3p", pady="1p")
        return UnreadChoice(part, choice, is_own)

    def tick_the_rest(self) -> None:
        for answer in self.answers:
            answer.is_own.set(not answer.choice.get())
        self.refresh()

    def revise(self) -> Revision:
        if not self.answers:
            raise refusal("Everything in this workbook is read, or is marked as your own.")
        said = ((a.part, MY_OWN if a.is_own.get() else a.choice.get()) for a in self.answers)
        return with_answers(self.tables, ((part, means) for part, means in said if means))
