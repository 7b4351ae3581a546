"""The one place where blocks become cell positions, widths, heights and styles."""

from dataclasses import replace

from hscp_excel.errors import refusal
from hscp_excel.sheets import styles
from hscp_excel.sheets.layout import (
    Block,
    Chart,
    Facts,
    Heading,
    Locale,
    PageBreak,
    Paragraph,
    Picture,
    Sheet,
    SideBySide,
    Table,
    Tone,
)
from hscp_excel.sheets.placement.canvas import Canvas
from hscp_excel.sheets.placement.charts import ChartRoom
from hscp_excel.sheets.placement.fact_lists import fact_widths, place_facts
from hscp_excel.sheets.placement.localising import localise
from hscp_excel.sheets.placement.pages import page_text, paginate
from hscp_excel.sheets.placement.placed import Box, PlacedSheet
from hscp_excel.sheets.placement.table_blocks import MeasuredTable

_PAGE_WIDTH = {False: 92, True: 132}  # characters that fit upright and on its side
_GAP = 8.0
_MOST_ROWS = 1_048_576


def place(sheet: Sheet) -> PlacedSheet:
    tables = {block: MeasuredTable(block) for block in sheet.blocks if isinstance(block, Table)}
    locale = sheet.locale or Locale()
    placed = PlacedSheet(
        sheet.name,
        sheet.landscape,
        sheet.hidden,
        header=page_text(sheet.header),
        footer=page_text(sheet.footer or sheet.stamp) + f"&R&8{locale.page}",
        widths=_widths(sheet, list(tables.values())),
        one_page=sheet.one_page,
        tab_colour=sheet.tab_colour,
    )
    unprinted = (at for table in tables for at, column in enumerate(table.columns) if not column.printed)
    last_printed = min(unprinted, default=len(placed.widths)) - 1
    canvas = Canvas(placed, _PAGE_WIDTH[sheet.landscape], last_printed)
    charts = ChartRoom(canvas)
    if title := sheet.name if sheet.title is None else sheet.title:
        canvas.text(title, replace(styles.TITLE, wrap=True))
        canvas.text(locale.separator.join(filter(None, (locale.mark, sheet.stamp))), styles.STAMP)
    together: list[range] = []  # rows that should not be split over two printed pages
    before: Block | None = None
    for block in sheet.blocks:
        if isinstance(block, PageBreak):
            placed.page_breaks.append(canvas.row)
        elif before is not None and not isinstance(before, Heading | PageBreak):
            canvas.add_row([], _GAP / 2 if isinstance(block, Paragraph) else _GAP)
        start = together.pop().start if isinstance(before, Heading) else canvas.row
        if isinstance(block, Table):
            tables[block].place(canvas, locale.total)
        else:
            _place_block(block, canvas, charts)
        together.append(range(start, canvas.row))
        before = block
    if canvas.row > _MOST_ROWS:
        what = f"The {sheet.name} sheet needs {canvas.row:,} rows, and Excel has {_MOST_ROWS:,}."
        raise refusal(what, "Use fewer and longer periods, or group areas or items.")
    placed.print_area = Box(0, 0, max(canvas.row - 1, 0), max(last_printed, canvas.last_column))
    if not sheet.one_page:
        paginate(placed, together)
    charts.connect(tables)
    if sheet.locale:
        localise(placed, sheet.locale)
    return placed


def _place_block(block: Block, canvas: Canvas, charts: ChartRoom) -> None:
    if isinstance(block, Heading):
        canvas.text(block.text, replace(styles.TITLE, wrap=True) if block.large else styles.HEADING, 4)
    elif isinstance(block, Paragraph):
        style = styles.toned(styles.BODY, block.tone)
        if block.tone is Tone.NOTE:
            style = replace(style, size=10)
        canvas.text(block.text, replace(style, indent=1) if style.fill else style, 6 if style.fill else 0)
    elif isinstance(block, Facts):
        place_facts(block, canvas)
    elif isinstance(block, Picture):
        charts.add_picture(block)
    elif isinstance(block, Chart | SideBySide):
        charts.add([block] if isinstance(block, Chart) else block.charts)


def _widths(sheet: Sheet, tables: list[MeasuredTable]) -> list[float]:
    """Tables share the sheet's columns. Everything else is merged across as many of them as it needs."""
    widths: list[float] = []
    for table in tables:
        widths += [0.0] * (len(table.widths) - len(widths))
        widths[: len(table.widths)] = map(max, widths, table.widths)
    facts = [block for block in sheet.blocks if isinstance(block, Facts)]
    if not widths and facts:
        widths = fact_widths(facts)
    spare = _PAGE_WIDTH[sheet.landscape] - sum(widths)
    if len(widths) >= 3 and 0 < spare <= sum(widths) * 0.6:
        return [round(width * (1 + spare / sum(widths)), 1) for width in widths]
    fillers = max(round(spare / 16), 3 - len(widths), 0)
    return widths + [round(max(spare / fillers, 8), 1) for _ in range(fillers)]
