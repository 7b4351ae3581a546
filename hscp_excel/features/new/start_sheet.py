"""The first sheet: what to do, the buttons and the status cell."""

from collections.abc import Iterator, Sequence
from typing import Any

from hscp_excel.features import BUTTONS
from hscp_excel.features.feature import BookFeature
from hscp_excel.problem.cells import Value
from hscp_excel.problem.schema.columns import SheetSpec
from hscp_excel.reading.text import as_text
from hscp_excel.sheets.styles import GREY, NAVY
from hscp_excel.sheets.template.cell_formats import PALE, Formats
from hscp_excel.sheets.template.contract import STATUS_NAME, macro_name
from hscp_excel.sheets.template.recognition import START_TITLE

_LABEL_PIXELS, _TEXT_PIXELS = 130, 720

ILLUSTRATIVE = "Illustrative example: its places, organisations and figures are invented."
_SUBTITLE = "From stocks, roads and needs to a checked shipment plan."
_NO_BUTTONS, _NOTES = "If the buttons do nothing", "Your notes"
_FILL_IN = (
    "Fill in the sheets from left to right. Dark headings are required. Click any heading for help. "
    "Say where goods are (Supply or Stock) and who needs them (Demand, or Population on Sites)."
)
_STEPS_WITH_BUTTONS = (
    _FILL_IN,
    "Press Check and mend what it lists, then press Solve. Excel waits while it works.",
    "Read the plan on the Summary sheet. Your own sheets are never changed.",
)
_STEPS_WITH_WINDOW = (
    _FILL_IN,
    "Save. Open HSCP from the Windows Start menu (or hscp-window.exe in the portable folder) "
    "and choose this workbook. This copy has no macros, so the buttons are in that window.",
    "Press Check and mend what it lists, then press Solve. The plan is saved beside this workbook.",
)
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
    sheets: Sequence[tuple[str, SheetSpec]],
    *,
    has_buttons: bool,
    note: str,
    old: Sequence[Sequence[Value]] = (),
) -> None:
    """`sheets` are the input sheets to list, each with the name it has in this workbook.

    Whatever the user typed in the rows of the `old` Start sheet is listed at the end.
    """
    page = _Page(workbook, name, has_buttons)
    page.banner(START_TITLE, 36, font_size=20, bold=True, font_color="white", bg_color=NAVY)
    page.banner(note or _SUBTITLE, 22, bg_color=PALE)
    page.gap()
    for number, step in enumerate(_STEPS_WITH_BUTTONS if has_buttons else _STEPS_WITH_WINDOW, 1):
        page.line(f"Step {number}", step)
    page.gap()
    for feature in BUTTONS.values():
        if not feature.follows_plan:
            page.button(feature, 33)
    page.gap()
    page.status()
    page.heading("Once you have a plan")
    for feature in BUTTONS.values():
        if feature.follows_plan:
            page.button(feature, 21)
    page.heading("The sheets")
    for sheet_name, spec in sheets:
        page.line(sheet_name, spec.help if spec.required else f"{spec.help} Optional.", link=True)
    if has_buttons:
        page.heading(_NO_BUTTONS)
        page.line("Macros", _IF_BLOCKED)
        page.line("Credits", _CREDITS, font_color=GREY)
    if notes := list(_users_notes(old, page.lines)):
        page.heading(_NOTES)
        for text in notes:
            page.line("", text)


def _users_notes(old: Sequence[Sequence[Value]], lines: dict[str, str]) -> Iterator[str]:
    """A row at a time. Beside a label of ours, text that differs may only be an earlier release's wording."""
    lines = {"Macros": _IF_BLOCKED, "Credits": _CREDITS, **lines}
    alone = {*lines, START_TITLE, ILLUSTRATIVE, _SUBTITLE, _NO_BUTTONS, _NOTES}
    for row in old:
        texts = [as_text(value) for value in row]
        for at, label in enumerate(texts[:-1]):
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
        self.gap()
        self.lines[text] = ""
        look = self.formats.get(bold=True, font_size=13, font_color=NAVY, bottom=1, bottom_color=NAVY)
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

    def button(self, feature: BookFeature, height: int) -> None:
        if self.has_buttons:
            size = {"width": _LABEL_PIXELS, "height": height * 4 // 3 - 2, "y_offset": 1}
            words = {"macro": macro_name(feature.name), "caption": feature.label, "description": feature.help}
            self.sheet.insert_button(self.row, 1, {**size, **words})
        self.line(feature.label, feature.help, height)

    def status(self) -> None:
        cell = "'{}'!$C${}".format(self.sheet.name.replace("'", "''"), self.row + 1)
        self.workbook.define_name(STATUS_NAME, f"={cell}")
        self.line("Status", "Nothing has been run in this workbook yet.", 64, bg_color=PALE)

    def _next(self, height: float) -> None:
        self.sheet.set_row(self.row, height)
        self.row += 1
