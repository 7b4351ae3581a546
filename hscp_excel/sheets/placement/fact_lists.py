"""Labels and values, merged across whatever columns the sheet's tables leave."""

from collections.abc import Sequence
from dataclasses import replace

from hscp_excel.sheets import styles
from hscp_excel.sheets.layout import Facts, Kind, Link, Plain, Tone
from hscp_excel.sheets.placement.canvas import Canvas, plain
from hscp_excel.sheets.placement.placed import ROW_HEIGHT

_WIDEST_LABEL, _FIGURE_WIDTH, _FORM_HEIGHT = 36, 16, 28.0


def fact_widths(blocks: Sequence[Facts]) -> list[float]:
    return [max(map(_label_width, blocks)), max(map(_figure_width, blocks))]


def _label_width(block: Facts) -> float:
    return min(_WIDEST_LABEL, max((styles.text_width(fact.label) for fact in block.facts), default=0) + 3)


def _figure_width(block: Facts) -> float:
    figures = [plain(fact.value) for fact in block.facts if fact.kind is not Kind.TEXT or fact.note]
    return min(_WIDEST_LABEL, max([_FIGURE_WIDTH - 4, *(styles.shown_width(v, "0.00") + 1 for v in figures)]))


def place_facts(block: Facts, canvas: Canvas) -> None:
    last = canvas.last_column
    label_end = min(canvas.column_reaching(0, _label_width(block) * 0.9), last - 2)
    figure_end = min(canvas.column_reaching(label_end + 1, _figure_width(block)), last - 1)
    all_figures = all(fact.kind is not Kind.TEXT or fact.note for fact in block.facts)
    base = replace(styles.CELL, wrap=True, valign="bottom" if block.form else "center")
    money = [plain(fact.value) for fact in block.facts if fact.kind is Kind.MONEY]
    for fact in block.facts:
        value, style = plain(fact.value), styles.toned(base, fact.tone)
        # Sums of money line up; a quantity may be of another item, and a share of another whole.
        alike = money if fact.kind is Kind.MONEY else [value]
        shown = replace(style, number_format=styles.number_format(fact.kind, alike))
        if all_figures:
            shown = replace(shown, align="right")
        if block.form and value is None:
            shown = replace(shown, border_colour=styles.GREY)
        if isinstance(fact.value, Link):
            shown = styles.linked(shown)
            canvas.link(canvas.row, label_end + 1, fact.value)
        label_style = style if all_figures else replace(style, bold=True)
        if fact.label_link:
            label_style = styles.linked(label_style)
            canvas.link(canvas.row, 0, fact.label_link)
        parts = [(0, label_end, plain(fact.label), label_style)]
        if fact.note or all_figures:
            note_style = replace(styles.toned(base, Tone.NOTE), size=10, indent=1)
            parts += [
                (label_end + 1, figure_end, value, shown),
                (figure_end + 1, last, plain(fact.note), note_style),
            ]
        else:
            parts.append((label_end + 1, last, value, shown))
        row: list[Plain] = [None] * (parts[-1][0] + 1)
        height = _FORM_HEIGHT if block.form else ROW_HEIGHT
        for left, right, content, look in parts:
            canvas.span(left, right, look)
            row[left] = content
            if isinstance(content, str):
                height = max(height, styles.text_height(content, canvas.width(left, right), look))
        canvas.add_row(row, height)
