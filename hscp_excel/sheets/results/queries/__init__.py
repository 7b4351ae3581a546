"""Before you sign: what keeps every rule, but an experienced eye would query."""

from hscp_excel.plan.haulage import haulage_of
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.rations import rations_of
from hscp_excel.sheets.layout import Block, Column, Heading, Paragraph, Sheet, Table, Tone
from hscp_excel.sheets.results.hand_outs import HandOuts
from hscp_excel.sheets.results.queries.expiring import expiring, misplaced
from hscp_excel.sheets.results.queries.far_behind import far_behind
from hscp_excel.sheets.results.queries.going_without import going_without
from hscp_excel.sheets.results.queries.grant_queries import grant_queries
from hscp_excel.sheets.results.queries.incomplete_ration import incomplete_ration
from hscp_excel.sheets.results.queries.late_trips import late_arrivals, late_trips, waiting_areas
from hscp_excel.sheets.results.queries.left_short import left_short
from hscp_excel.sheets.results.queries.poor_trips import poor_trips
from hscp_excel.sheets.results.queries.query import Query
from hscp_excel.sheets.results.queries.round_trips import round_trips
from hscp_excel.sheets.results.queries.stored_goods import held_at_source, never_used, room_needed
from hscp_excel.sheets.results.queries.withheld import withheld

QUERIES_SHEET = "Before you sign"
NOTHING_TO_QUERY = "Nothing stands out: no area goes without, and no trip or stock looks wasteful."
_COLUMNS = (Column("What", width=74), Column("See", width=20))


def queries_on(plan: Plan) -> list[Query]:
    """People come before money. In a re-plan, only what is still to come is queried."""
    hand_outs, rations = HandOuts(plan), rations_of(plan.ledger)
    found = [
        late_trips(plan),
        withheld(plan),
        going_without(plan, rations, hand_outs),
        far_behind(plan, rations, hand_outs),
        late_arrivals(plan),
        waiting_areas(plan),
        incomplete_ration(plan, rations, hand_outs),
        left_short(plan, hand_outs),
        *grant_queries(plan),
        *poor_trips(plan.problem, haulage_of(plan.problem, plan.decisions)),
        round_trips(plan),
        expiring(plan),
        misplaced(plan),
        never_used(plan, hand_outs),
        room_needed(plan, hand_outs),
        held_at_source(plan),
    ]
    return [query for query in found if query]


def queries_sheet(queries: list[Query]) -> Sheet:
    if not queries:
        return Sheet(QUERIES_SHEET, [Paragraph(NOTHING_TO_QUERY, Tone.GOOD)])
    note = "The plan keeps every rule. These are the points to be sure of, with the worst cases of each."
    blocks: list[Block] = [Paragraph(note, Tone.NOTE)]
    for query in queries:
        more = f"Not listed: {query.more:,} more. " * bool(query.more)
        rest = query.text.replace(query.cases[0][1], "").strip()
        blocks += [
            Heading(query.topic),
            Table(_COLUMNS, [(text, link) for link, text in query.cases]),
            Paragraph(f"{rest} {more}{query.advice}".strip(), Tone.WARNING if query.is_grave else Tone.PLAIN),
        ]
    return Sheet(QUERIES_SHEET, blocks)
