"""What the person who signs reads: one page in words, and an overview in tables and charts."""

import numpy as np

from hscp_excel import words
from hscp_excel.plan.pipeline import Pipeline
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.rations import Ration
from hscp_excel.sheets.layout import (
    Block,
    Column,
    Fact,
    Facts,
    Heading,
    Kind,
    Link,
    Paragraph,
    Sheet,
    Table,
    Tone,
)
from hscp_excel.sheets.map import network_block
from hscp_excel.sheets.results import people_served, story
from hscp_excel.sheets.results.dispatch import empty_moves
from hscp_excel.sheets.results.fleet_hours import how_busy
from hscp_excel.sheets.results.grant_spending import grants_used
from hscp_excel.sheets.results.long_tables import figures, items, table_of, units
from hscp_excel.sheets.results.lot_sheets import none_expires
from hscp_excel.sheets.results.nutrition import daily_food
from hscp_excel.sheets.results.orders_sheet import orders_due
from hscp_excel.sheets.results.pipeline_sheet import first_break
from hscp_excel.sheets.results.queries import NOTHING_TO_QUERY, QUERIES_SHEET
from hscp_excel.sheets.results.queries.query import Query
from hscp_excel.sheets.results.queries.withheld import WITHHELD
from hscp_excel.sheets.results.stock_cover import buffers_kept
from hscp_excel.sheets.results.summary_charts import summary_charts

OVERVIEW_SHEET = "Plan overview"


def summary_sheet(
    plan: Plan, queries: list[Query], rations: list[Ration], pipelines: list[Pipeline]
) -> Sheet:
    problem = plan.problem
    blocks: list[Block] = [Paragraph(story.certainty(plan), Tone.BAD)] if plan.is_draft else []
    blocks += [Paragraph(f"{q.text} {q.advice}", Tone.BAD) for q in queries if q.topic == WITHHELD]
    blocks += [Paragraph(warning, Tone.WARNING) for warning in plan.warnings]
    blocks += [Paragraph(f"{f.place}: {f.what}", Tone.WARNING) for f in problem.warnings if f.is_unread]
    if problem.warnings:
        doubts = words.count(len(problem.warnings), "warning")
        blocks.append(Paragraph(f"The inputs raised {doubts}: see the Problems sheet.", Tone.WARNING))
    blocks += [
        Heading(story.headline(plan)),
        _in_words(plan, rations, pipelines),
        Heading(QUERIES_SHEET),
        _queries(queries),
    ]
    title = "DRAFT: " * plan.is_draft + (problem.settings.operation or "Relief plan")
    return Sheet("Summary", blocks, title=title, one_page=True)


def overview_sheet(plan: Plan, rations: list[Ration]) -> Sheet:
    network = network_block(plan)
    sentences = {
        "Food": daily_food(plan.ledger),
        "Moved": story.transport(plan),
        "Fleet": how_busy(plan),
        "Left in store": story.left_in_store(plan),
    }
    blocks: list[Block] = [Facts([Fact(label, text) for label, text in sentences.items() if text])]
    blocks += [Heading("Each item"), _by_item(plan)]
    blocks += people_served.by_period(plan, rations)
    return Sheet(OVERVIEW_SHEET, [*blocks, *summary_charts(plan), network, Paragraph(network.alt, Tone.NOTE)])


def _in_words(plan: Plan, rations: list[Ration], pipelines: list[Pipeline]) -> Facts:
    checked = "It was checked against every rule, taking the inputs as right."
    sentences = {
        "People": people_served.full_rations(rations),
        "Worst served": people_served.worst_period(plan, rations),
        "Delivered": story.delivered(plan),
        "Not delivered": story.not_delivered(plan),
        "Runs out": first_break(plan, pipelines),
        "Orders": orders_due(plan),
        "Buffer": buffers_kept(plan),
        "Expiry": none_expires(plan),
        "Rounds": story.rounds_saved(plan),
        "Empty moves": empty_moves(plan),
        "Overrides": plan.overrides_cost,
        "Cost": story.cost(plan),
        "Grants": grants_used(plan),
        "How sure": f"{'A draft: see above.' if plan.is_draft else story.certainty(plan)} {checked}",
    }
    facts = [Fact(label, text) for label, text in sentences.items() if text]
    if past := plan.problem.past:
        text = f"Planned again from period {past.periods + 1}. Unless a line tells them apart, its figures "
        text += "are for the whole plan: what happened before then, and what is only planned."
        facts.insert(0, Fact("Re-plan", text))
    return Facts(facts)


def _queries(queries: list[Query]) -> Block:
    """Each topic leads to its worst row."""
    if not queries:
        return Paragraph(NOTHING_TO_QUERY)
    facts = [
        Fact(
            query.topic,
            "By the equity band: see the top of this page." if query.topic == WITHHELD else query.text,
            tone=Tone.WARNING if query.is_grave else Tone.PLAIN,
            label_link=query.cases[0][0],
        )
        for query in queries
    ]
    more = f"The {QUERIES_SHEET} sheet has other cases, and what to do."
    return Facts([*facts, Fact("More", more, tone=Tone.NOTE, label_link=Link(QUERIES_SHEET, QUERIES_SHEET))])


def _by_item(plan: Plan) -> Table:
    problem, ledger = plan.problem, plan.ledger
    needed = problem.need.sum(axis=(0, 2))
    item = np.flatnonzero(needed)
    filled = [
        items(problem, item),
        *units(problem, item),
        figures("Needed", needed[item], rounded=True),
        figures("Delivered", ledger.delivered.sum(axis=(0, 2))[item], rounded=True),
        figures("Unmet", ledger.never_met.sum(axis=0)[item], rounded=True),
        figures("Share met", story.item_shares(plan)[item], Kind.SHARE, heat=True),
    ]
    served = [story.least_served(plan, shares) for shares in story.area_shares(plan).T[item]]
    if any(served):
        filled.append((Column("Worst-served area"), served))
    return table_of(filled)
