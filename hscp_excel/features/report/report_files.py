"""A report as a workbook, as a web page and as a 4W file."""

from collections import defaultdict
from functools import cached_property, partial

from hscp_excel.features.export.activity_csv import HXL_TAGS, csv_bytes
from hscp_excel.features.export.language import Language
from hscp_excel.features.export.page.markup import Content, tag
from hscp_excel.features.export.page.parts import document, key_figure, table_markup
from hscp_excel.features.export.page.picture import KINDS, figure, group_name, map_key, map_notes
from hscp_excel.features.export.saving.pack_files import workbook_bytes
from hscp_excel.features.report.account import PeriodAccount
from hscp_excel.features.report.outlook_page import outlook_blocks, period_name
from hscp_excel.features.report.past_page import past_blocks
from hscp_excel.problem.schema.choices import SiteType
from hscp_excel.sheets.layout import Block, Facts, Heading, PageBreak, Paragraph, Plain, Sheet, Table, Tone
from hscp_excel.sheets.map import MAP_WIDTH, flow_lines, flows_of, map_chart
from hscp_excel.sheets.map.drawing import arrange, draw
from hscp_excel.sheets.map.points import places_of

_MAP_HEIGHTS = 250, 270
_STYLE = """
h2{margin:1em 0 .3em}.rows{overflow-x:auto}.rows td:first-child{min-width:15em}
figure{max-width:660px}figure>svg{max-height:74mm}
@media print{body{font-size:8.5pt}figure{max-width:none}.next{break-before:page}}
"""
_4W = {
    "Organisation": "#org+impl",
    **{name: HXL_TAGS[name] for name in ("Item", "Quantity", "Unit", "Weight kg")},
    "Area": "#loc+name",
    "P-code": "#loc+code",
    "Latitude": "#geo+lat",
    "Longitude": "#geo+lon",
    "Period": "#meta+period",
    "First day": "#date+start",
    "Last day": "#date+end",
    **{name: HXL_TAGS[name] for name in ("Status", "Operation")},
}


class ReportFiles:
    def __init__(self, account: PeriodAccount, language: Language) -> None:
        self.account, self.language, problem, say = account, language, account.problem, language.say
        self.name, operation = say("Situation report"), problem.settings.operation
        self.title = say("{label}: {value}", label=self.name, value=operation) if operation else self.name
        plan = say("Plan {id}", id=account.now.log.held.plan_id)
        self.stamp = language.joined(
            [period_name(language, problem, account.period), plan], language.locale.separator
        )
        self.map_title = say("Flows in period {period}", period=account.period + 1)
        # Only the last leg, as a distant port would shrink the areas to a few dots.
        every, to_area = places_of(problem), problem.is_area[problem.destination]
        flows, _ = flows_of(
            problem, account.decisions.shipments[:, :, account.period] * to_area[:, None], every
        )
        senders = {origin for origin, _ in flows}
        self.places = [place for place in every if place.type is SiteType.AREA or place in senders]
        self.arrangement = arrange(self.places, flows, MAP_WIDTH, _MAP_HEIGHTS, partial(group_name, language))
        self.drawing = draw(self.arrangement, flows, self.places)

    @cached_property
    def _pages(self) -> tuple[list[Block], list[Block]]:
        return past_blocks(self.account, self.language), outlook_blocks(self.account, self.language)

    def workbook(self) -> bytes:
        language, (first, second) = self.language, self._pages
        notes = " ".join(map_notes(language, self.arrangement))
        legend = {kind: language.say(name) for kind, name in KINDS.items()}
        chart = map_chart(
            self.map_title, flow_lines(self.drawing), self.arrangement, self.drawing, notes, legend
        )
        blocks = [*first, PageBreak(), chart, Paragraph(notes, Tone.NOTE), *second]
        sheet = Sheet(self.name, blocks, self.title, self.stamp, locale=language.locale)
        return workbook_bytes(self.title, self.stamp, [sheet])

    def page(self) -> bytes:
        language, (first, second) = self.language, self._pages
        caption = map_key(language, self.places), *map_notes(language, self.arrangement)
        body = tag(
            "body",
            tag("h1", self.title),
            tag("p", tag("b", self.stamp)),
            map(self._markup, first),
            tag("h2", self.map_title, class_="next"),
            figure(language, self.map_title, self.arrangement, self.drawing, self.drawing.spots, *caption),
            map(self._markup, second),
        )
        return document(language, self.title, language.joined([self.title, self.stamp]), body, _STYLE)

    def _markup(self, block: Block) -> Content:
        if isinstance(block, Heading):
            return tag("h2", block.text)
        if isinstance(block, Facts):
            return tag("div", (key_figure(self.language, fact) for fact in block.facts), class_="figures")
        if isinstance(block, Table):
            return table_markup(self.language, block, "rows") if block.rows else tag("p", block.if_empty)
        assert isinstance(block, Paragraph)
        return tag("p", block.text, class_="note" * (block.tone is Tone.NOTE))

    def four_w(self, hxl: bool) -> bytes:
        """What has reached each area since the start, by the period in which it came."""
        account, problem = self.account, self.account.problem
        came = defaultdict[tuple[int, int, int, bool], float](float)
        for each in account.arrivals:
            if each.period <= account.period and problem.is_area[area := problem.destination[each.route]]:
                came[each.period, area, each.item, not each.is_confirmed] += each.quantity
        rows: list[list[Plain]] = []
        for (period, at, goods, is_assumed), quantity in sorted(came.items()):
            site, item = problem.sites[at], problem.items[goods]
            rows.append(
                [
                    *(
                        site.partner,
                        item.name,
                        quantity,
                        item.unit,
                        item.weight_kg and item.weight_kg * quantity,
                    ),
                    *(site.name, site.p_code, site.latitude, site.longitude),
                    *(period + 1, problem.date_of(period), problem.timeline.last_day(period)),
                    "assumed delivered" if is_assumed else "delivered",
                    problem.settings.operation,
                ]
            )
        return csv_bytes(_4W, rows, hxl)
