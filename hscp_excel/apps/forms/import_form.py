"""Shows a table and what Import would take from it, and lets the user choose otherwise."""

import re
import tkinter as tk
from dataclasses import replace
from functools import partial
from tkinter import ttk

from hscp_excel.apps.forms.form import MOST_ROWS, Form, RowList, figure
from hscp_excel.apps.forms.positions_picture import PositionsPicture
from hscp_excel.features.import_areas.choice import NONE, Choice, Request, choose, layouts_of
from hscp_excel.features.import_areas.fields import SourceColumn
from hscp_excel.features.import_areas.import_job import imported
from hscp_excel.features.import_areas.merge import ORIGIN
from hscp_excel.features.import_areas.vocabulary import ColumnRole
from hscp_excel.features.new.revision import Revision
from hscp_excel.problem.cells import Cells
from hscp_excel.problem.schema.choices import SiteType
from hscp_excel.reading.records.tables import Tables

# By the command's option, whose name in a message gives way to the label.
_COLUMNS = {"name": "Name", "p-code": "P-code", "partner": "Partner"}
_COLUMNS |= {"latitude": "Latitude", "longitude": "Longitude", "priority": "Priority"}
_LABELS = _COLUMNS | {
    "sheet": "Sheet",
    "population": "People",
    "only": "Keep only",
    "share": "Caseload %",
    "household-size": "People a household",
    "add-up": "Add up a place's rows",
    "ranked": "1 is the most urgent",
    "fill": "Only fill in my sites",
    "update": "Update my populations",
    "any-status": "Take rows of any status",
    "bring": "Bring along",
}
_BLANK = "(blank)"
_HEADER_WIDTH = 20
_MENU_ROWS = 25


class ImportForm(Form):
    def __init__(self, root: tk.Tk, tables: Tables, source: str, cells: Cells) -> None:
        self.layouts = {layout.grid.name: layout for layout in layouts_of(cells)}
        super().__init__(root, tables, f"Import {source}", "Import")
        self.source, self.cells = source, cells
        choices = self.row()
        self._add_columns(choices)
        self.people = self._add_list(choices, ttk.Label, text=f"{_LABELS['population']}: click one or more")[
            1
        ]
        self.kept_column, self.kept_values = self._add_list(choices, ttk.Combobox, state="readonly")
        self.people.bind("<<ListboxSelect>>", self.choose_people)
        self.kept_column.bind("<<ComboboxSelected>>", self.list_values)
        self.kept_values.bind("<<ListboxSelect>>", self.keep_values)
        row = self.row()
        self.share = self.entry(row, _LABELS["share"], "100")
        self.household = self.entry(row, _LABELS["household-size"])
        self.add_up = self.tick_box(row, _LABELS["add-up"])
        row = self.row()
        self.bring = ttk.Menubutton(row)
        self.bring["menu"] = self.bring_menu = tk.Menu(self.bring, tearoff=False)
        self.bring.pack(side="left", padx=(0, "9p"))
        self.fill, self.update, self.any_status = (
            self.tick_box(row, _LABELS[option]) for option in ("fill", "update", "any-status")
        )
        self.picture = PositionsPicture(self.page)
        self.picture.pack(side="right", fill="y", padx=("4p", 0))
        self.tabs = ttk.Notebook(self.page)
        self.tabs.pack(fill="both", expand=True)
        self.table, self.result = RowList(self.tabs), RowList(self.tabs)
        self.tabs.add(self.table, text="The table")
        self.tabs.add(self.result, text="What goes to Sites")
        self._open_sheet()

    def _add_columns(self, parent: ttk.Frame) -> None:
        grid = ttk.Frame(parent)
        grid.pack(side="left", anchor="n")

        def box(label: str, row: int, column: int, span: int = 1) -> ttk.Combobox:
            ttk.Label(grid, text=label).grid(row=row, column=column, sticky="w")
            made = ttk.Combobox(grid, state="readonly", width=14)
            made.grid(row=row, column=column + 1, columnspan=span, sticky="ew", padx=("3p", "6p"), pady="1p")
            return made

        self.sheet = box(_LABELS["sheet"], 0, 0, span=3)
        self.sheet["values"] = list(self.layouts)
        self.sheet.current(0)
        self.sheet.bind("<<ComboboxSelected>>", self.choose_sheet)
        self.boxes = {
            key: box(label, 1 + at % 3, at // 3 * 2) for at, (key, label) in enumerate(_COLUMNS.items())
        }
        for key, made in self.boxes.items():
            made.bind("<<ComboboxSelected>>", partial(self.choose_column, key))
        under_priority = ttk.Frame(grid)
        under_priority.grid(column=2, columnspan=2, sticky="w")
        self.ranked = self.tick_box(under_priority, _LABELS["ranked"])

    @staticmethod
    def _add_list(parent: ttk.Frame, heading_kind: type, **look: str) -> tuple[ttk.Combobox, tk.Listbox]:
        frame = ttk.Frame(parent)
        frame.pack(side="left", fill="both", expand=True, padx="2p")
        heading = heading_kind(frame, width=1, **look)
        heading.pack(fill="x")
        listed = tk.Listbox(frame, selectmode="multiple", exportselection=False, height=4, width=1)
        scroll = ttk.Scrollbar(frame, command=listed.yview)
        listed["yscrollcommand"] = scroll.set
        scroll.pack(side="right", fill="y")
        listed.pack(fill="both", expand=True)
        return heading, listed

    def _open_sheet(self) -> None:
        layout = self.layouts[self.sheet.get()]
        self.fields, self.chosen = layout.fields, Request(sheet=layout.grid.name)
        self.figures = [field for field in layout.fields if field.holds_numbers]
        self.kept: dict[SourceColumn, list[str]] = {}
        self.choice: Choice | None = None
        self.guessed: set[int] = set()
        for box in self.boxes.values():
            box["values"] = [NONE, *map(_short, self.fields)]
            box.set("")
        self.people.delete(0, "end")
        self.people.insert(0, *map(_short, self.figures))
        self.brought = {field: tk.BooleanVar(self.top) for field in layout.fields if field.variety}
        self.bring_menu.delete(0, "end")
        for at, (field, ticked) in enumerate(self.brought.items(), 1):
            self.bring_menu.add_checkbutton(
                label=_short(field)[:40],
                variable=ticked,
                command=self.refresh,
                columnbreak=at % _MENU_ROWS == 0,
            )
        self.is_just_opened = True
        self._name_kept_columns()
        places = [field for field in layout.having(ColumnRole.NAME) if field.variety > 1]
        self.kept_column.current(self.fields.index(min(places, key=lambda f: f.variety)) if places else 0)
        self.list_values()
        has_areas = any(row["Type"] is SiteType.AREA for row in self.tables["Sites"])
        self.fill.set(
            has_areas and not layout.having(ColumnRole.PEOPLE) and not layout.having(ColumnRole.HOUSEHOLDS)
        )
        rows = (
            [str(index + 1), *(f.texts[at] for f in self.fields)]
            for at, index in enumerate(layout.indexes[:MOST_ROWS])
        )
        self.table.show(["Row", *(_short(field)[:_HEADER_WIDTH] for field in self.fields)], rows)

    def _name_kept_columns(self) -> None:
        at = self.kept_column.current()
        self.kept_column["values"] = [
            f"{_LABELS['only']}: {_short(field)}"
            + (f" ({len(self.kept[field])})" if self.kept.get(field) else "")
            for field in self.fields
        ]
        if 0 <= at < len(self.fields):
            self.kept_column.current(at)

    def choose_sheet(self, *_: object) -> None:
        self._open_sheet()
        self.refresh()

    def choose_column(self, key: str, *_: object) -> None:
        at = self.boxes[key].current()
        column = self.fields[at - 1].letter if at else None if key == "name" else NONE
        self.chosen = replace(self.chosen, **{key.replace("-", "_"): column})  # type: ignore[arg-type]
        self.refresh()

    def choose_people(self, *_: object) -> None:
        clicked = set(self.people.curselection())
        if clicked > self.guessed:  # a first click replaces the guess: added to it, people would count twice
            for at in self.guessed:
                self.people.selection_clear(at)
            clicked -= self.guessed
        letters, self.guessed = [self.figures[at].letter for at in sorted(clicked)], set()
        self.chosen = replace(self.chosen, population=letters or [NONE])
        self.refresh()

    def list_values(self, *_: object) -> None:
        field = self.fields[self.kept_column.current()]
        self.values = sorted(set(field.texts), key=str.casefold)
        self.kept_values.delete(0, "end")
        self.kept_values.insert(0, *(value or _BLANK for value in self.values))
        for value in self.kept.get(field, ()):
            self.kept_values.selection_set(self.values.index(value))

    def keep_values(self, *_: object) -> None:
        field = self.fields[self.kept_column.current()]
        self.kept[field] = [self.values[at] for at in self.kept_values.curselection()]
        self._name_kept_columns()
        self.refresh()

    def revise(self) -> Revision:
        share, self.choice = figure(self.share, _LABELS["share"], 0.01, 100), None
        request = replace(
            self.chosen,
            only=[(field.letter, value) for field, values in self.kept.items() for value in values],
            add_up=self.add_up.get(),
            fill=self.fill.get(),
            update=self.update.get(),
            any_status=self.any_status.get(),
            bring=[field.letter for field, ticked in self.brought.items() if ticked.get()],
            ranked=self.ranked.get(),
            share=None if share == 100 else share,
            household_size=figure(self.household, _LABELS["household-size"], 1, 30),
        )
        self.choice = choose(self.cells, request, self.layouts[self.sheet.get()])
        revision = imported(self.tables, self.choice, request, self.source, brief=True)
        lines, warnings = (tuple(map(self.worded, texts)) for texts in (revision.lines, revision.warnings))
        return replace(revision, lines=lines, warnings=warnings)

    def worded(self, text: str) -> str:
        """The lists of candidates that the command prints are the drop-downs here."""
        text = re.sub(r":\n  .*", ".", text, flags=re.DOTALL)
        text = re.sub(r" \(repeat it to add columns together, or give none\)", "", text)
        text = re.sub(r'--only "(\w+)=([^"]*)"', rf'"{_LABELS["only"]}" (column \1, \2)', text)
        return re.sub(rf"--({'|'.join(_LABELS)})\b", lambda option: f'"{_LABELS[option[1]]}"', text)

    def show(self, revision: Revision | None) -> None:
        if choice := self.choice:
            for key, box in self.boxes.items():
                taken = choice.columns.get(_COLUMNS[key])
                box.current(self.fields.index(taken[0]) + 1 if taken else 0)
        if not self.chosen.population:  # left blank where it is in doubt, so that a click settles it
            self.people.selection_clear(0, "end")
            self.guessed = set(map(self.figures.index, choice.population if choice and revision else ()))
            for at in self.guessed:
                self.people.selection_set(at)
                self.people.see(at)
        count = sum(ticked.get() for ticked in self.brought.values())
        self.bring["text"] = _LABELS["bring"] + f" ({count})" * bool(count)
        sites, before = revision.revised[0] if revision else self.tables["Sites"], self.tables["Sites"].rows
        unchanged = set(before)
        rows = [row for row in sites if row not in unchanged]
        own = sorted(sites.note_headers, key=lambda header: header.startswith(ORIGIN))
        self.result.show_records(rows, (*sites.spec.headers, *own))
        placed = {row["Site"] for row in before if row["Latitude"] is not None}
        self.picture.show([row for row in rows if row["Site"] not in placed], before)
        if self.is_just_opened and revision:  # after that the tab is the user's to choose
            self.tabs.select(self.result)
            self.is_just_opened = False


def _short(field: SourceColumn) -> str:
    """The lowest header first, as that is what tells neighbours apart."""
    return f"{field.letter}  {' / '.join(reversed(field.headers)) or field.tag}"
