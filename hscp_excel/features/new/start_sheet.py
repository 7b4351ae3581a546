"""The first sheet: what to do, the buttons and the status cell."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from hscp_excel.features import BUTTONS
from hscp_excel.features.feature import ButtonFeature
from hscp_excel.problem.cells import START_TITLE, Cells, Grid, Value, catalogue_of
from hscp_excel.problem.schema.transport import OFFERED
from hscp_excel.reading.parsing.text import as_text
from hscp_excel.sheets.styles import GREY, NAVY
from hscp_excel.sheets.template.catalogue_sheets import NAMES
from hscp_excel.sheets.template.cell_formats import PALE, Formats
from hscp_excel.sheets.template.contract import STATUS_NAME, macro_name
from hscp_excel.sheets.template.input_sheets import free_name
from hscp_excel.sheets.template.recognition import input_specs

_LABEL_PIXELS, _TEXT_PIXELS = 130, 720

ILLUSTRATIVE = "Illustrative example: its places, organisations and figures are invented."
_SUBTITLE = "From stocks, roads and needs to a checked shipment plan."
_NO_BUTTONS, _NOTES = "If the buttons do nothing", "Your notes"
_FILL_IN = (
    "Work down this page. Dark column headings are required, and a click on any heading gives help. "
    "Rare columns are folded away: press the + above the column letters."
)
_IF_NOTHING = "If the buttons do nothing, see the foot of this page."
_NO_MACROS = (
    "This copy has no macros, so the buttons are in a window. Save, open HSCP from the Windows Start menu "
    "(or hscp-window.exe in the portable folder) and choose this workbook."
)
_UNHIDE = "Hidden: right-click any tab and choose Unhide."
# Sheets by their names, and buttons by their commands. One that is not listed goes under _OTHERS.
_STEPS = {
    "1. Set the dates and the budget": ("Settings", "Grants"),
    "2. List the places and their people": ("import", "Sites"),
    "3. List the goods, and where they are": ("Item catalogue", "Items", "Stock", "Supply"),
    "4. Say how they travel": ("Vehicle catalogue", "Vehicles", "Closures", "routes", "Routes", "Hops"),
    "5. Make the plan, and read its Summary": ("check", "solve"),
    "6. Send it to partners": ("approve", "export"),
    "7. Record what happened, and plan the rest": ("receipts", "Actuals", "replan", "report"),
}
_ALWAYS_AT_HAND = ("check", "solve")  # beside the status too: their step is below the first screen
_QUESTIONS, _OTHERS = "Questions about the plan", "Only if you need them"
_CATALOGUE_HELP = {
    "Items": "A food ration, water, shelter, household and health items. Copy the rows you want to Items.",
    "Vehicles": "Common trucks and aircraft. Copy the rows you want to Vehicles.",
}
# On the Start sheets of earlier releases, so not the user's notes.
_EARLIER_STEPS = ("Step 1", "Step 2", "Step 3")
_EARLIER_HEADINGS = ("Once you have a plan", "The sheets")
_IF_BLOCKED = (
    "Press Enable Content if Excel offers it. If macros are blocked, close the workbook, right-click the "
    "file, choose Properties and tick Unblock. Or save, open HSCP from the Windows Start menu and choose "
    "the workbook there: that needs no macros, and is the way to work in LibreOffice."
)
_CREDITS = (
    "The macros include xlwings (© Zoomer Analytics, BSD 3-clause licence) and VBA-Dictionary "
    "(© Tim Hall, MIT licence). Each licence is at the top of its module: press Alt+F11."
)


def write_start_sheet(
    workbook: Any,
    name: str,
    cells: Cells,
    *,
    has_buttons: bool,
    note: str,
    old: Sequence[Sequence[Value]] = (),
) -> None:
    """`cells` are the workbook's other sheets.

    Whatever the user typed in the rows of the `old` Start sheet is listed at the end.
    """
    page = _Page(workbook, name, has_buttons)
    page.banner(START_TITLE, 28, font_size=17, bold=True, font_color="white", bg_color=NAVY)
    page.banner(note or _SUBTITLE, 18, bg_color=PALE)
    page.status()
    page.sheet.freeze_panes(page.row, 0)  # so that the status shows beside every button
    page.gap()
    page.line("How", f"{_FILL_IN} {_IF_NOTHING}" if has_buttons else _FILL_IN)
    if not has_buttons:
        page.line("Buttons", _NO_MACROS)
    sheets = _sheets(cells)
    for heading, names in _sections(sheets).items():
        page.heading(heading)
        for each in names:
            if each in BUTTONS:
                page.button(BUTTONS[each])
            else:
                grid, text = sheets[each]
                text += f" {_UNHIDE}" * grid.hidden
                page.line(free_name(grid.name, []), text, link=not grid.hidden)
    if has_buttons:
        page.heading(_NO_BUTTONS)
        page.line("Macros", _IF_BLOCKED)
        page.line("Credits", _CREDITS, font_color=GREY)
    if notes := list(_users_notes(old, page.lines)):
        page.heading(_NOTES)
        for text in notes:
            page.line("", text)


def _sheets(cells: Cells) -> dict[str, tuple[Grid, str]]:
    """Each of ours with what it is for, by its usual name."""
    specs, sheets = input_specs(cells), {}
    for grid in cells:
        if (spec := specs.get(grid.name)) and spec is not OFFERED:
            sheets[spec.name] = grid, spec.help
        elif offered := catalogue_of(grid):
            sheets[NAMES[offered]] = grid, _CATALOGUE_HELP[offered]
    return sheets


def _sections(sheets: Collection[str]) -> dict[str, list[str]]:
    questions = [name for name, feature in BUTTONS.items() if feature.follows_plan]
    left = dict.fromkeys([*sheets, *BUTTONS])
    sections = {}
    for heading, names in {**_STEPS, _QUESTIONS: (*questions, "Scenarios"), _OTHERS: tuple(left)}.items():
        sections[heading] = [name for name in names if name in left]
        left = {name: None for name in left if name not in names}
    return sections


def _users_notes(old: Sequence[Sequence[Value]], lines: dict[str, str]) -> Iterator[str]:
    """A row at a time. Beside a label of ours, text that differs may only be an earlier release's wording."""
    fixed = {"Macros": _IF_BLOCKED, "Credits": _CREDITS, "Buttons": _NO_MACROS}
    lines = {**dict.fromkeys(_EARLIER_STEPS, _FILL_IN), **fixed, **lines}
    alone = {*lines, *_EARLIER_HEADINGS, START_TITLE, ILLUSTRATIVE, _SUBTITLE, _NO_BUTTONS, _NOTES}
    for row in old:
        texts = [as_text(value) for value in row]
        for at, label in enumerate(texts[:-1]):
            for ending in ("Optional.", _UNHIDE, _IF_NOTHING):  # ours, in some workbooks only
                texts[at + 1] = texts[at + 1].removesuffix(f" {ending}")
            if (ours := lines.get(label)) and not texts[at + 1].startswith(f"{ours} "):
                texts[at + 1] = ""
        if text := " | ".join(text for text in texts if text and text not in alone):
            yield text


class _Page:
    """Labels down column B, and their text in column C."""

    def __init__(self, workbook: Any, name: str, has_buttons: bool) -> None:
        self.workbook, self.has_buttons = workbook, has_buttons
        self.formats = Formats(workbook)
        self.sheet = sheet = workbook.add_worksheet(name)
        self.row = 0
        self.lines: dict[str, str] = {}  # the text beside each label, and none for a heading
        sheet.hide_gridlines(2)
        sheet.set_tab_color(NAVY)
        sheet.set_paper(9)
        sheet.fit_to_pages(1, 1)
        for column, pixels in enumerate((14, _LABEL_PIXELS, _TEXT_PIXELS)):
            sheet.set_column_pixels(column, column, pixels)

    def banner(self, text: str, height: float, **look: Any) -> None:
        self.sheet.merge_range(self.row, 1, self.row, 2, "", self.formats.get(valign="vcenter", **look))
        self.sheet.write_string(self.row, 1, text, self.formats.get(valign="vcenter", indent=1, **look))
        self._next(height)

    def gap(self) -> None:
        self._next(6)

    def heading(self, text: str) -> None:
        self.lines[text] = ""
        look = self.formats.get(bold=True, font_size=12, font_color=NAVY, bottom=1, bottom_color=NAVY)
        self.sheet.write_string(self.row, 1, text, look)
        self.sheet.write_blank(self.row, 2, None, look)
        self._next(24)

    def line(self, label: str, text: str, height: float = 0, link: bool = False, **look: Any) -> None:
        self.lines[label] = text
        place = {"valign": "vcenter" if height else "top", "align": "left", "indent": 1, **look}
        if link:
            target = "internal:'{}'!A1".format(label.replace("'", "''"))
            blue = self.formats.get(font_color="#0563C1", underline=1, **place)
            self.sheet.write_url(self.row, 1, target, blue, label)
        else:
            self.sheet.write_string(self.row, 1, label, self.formats.get(bold=True, **place))
        self.sheet.write_string(self.row, 2, text, self.formats.get(text_wrap=True, **place))
        self._next(height or 3 + 15 * (1 + len(text) // 110))

    def button(self, feature: ButtonFeature, height: int = 24) -> None:
        if self.has_buttons:
            self._insert_button(feature, 1, height=height * 4 // 3 - 2, y_offset=1)
        self.line(feature.label, feature.help, height)

    def _insert_button(self, feature: ButtonFeature, column: int, **place: int) -> None:
        words = {"macro": macro_name(feature.name), "caption": feature.label, "description": feature.help}
        self.sheet.insert_button(self.row, column, {"width": _LABEL_PIXELS, **place, **words})

    def status(self) -> None:
        cell = "'{}'!$C${}".format(self.sheet.name.replace("'", "''"), self.row + 1)
        self.workbook.define_name(STATUS_NAME, f"={cell}")
        for at, name in enumerate(_ALWAYS_AT_HAND if self.has_buttons else ()):
            self._insert_button(BUTTONS[name], 3, height=36, x_offset=8, y_offset=2 + 40 * at)
        self.line("Status", "Nothing has been run in this workbook yet.", 62, bg_color=PALE)

    def _next(self, height: float) -> None:
        self.sheet.set_row(self.row, height)
        self.row += 1
