"""The page a manager reads: people and tonnes first, then the charts, then money and scores."""

import numpy as np

from hscp_excel import words
from hscp_excel.plan.identity import plan_id
from hscp_excel.plan.ledger import LOGISTICS, Cost
from hscp_excel.plan.plan import Plan, Status
from hscp_excel.plan.rations import Ration, rations_of
from hscp_excel.problem.schema.choices import Objective, Rules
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

_PARTS = {
    Cost.TRANSPORT: "Per unit, per tonne and per trip.",
    Cost.SUPPLY: "Orders, at their unit cost.",
    Cost.HOLDING: "Stock kept where that has a Holding cost.",
    Cost.DELIVERY: "Visits to areas, and handling.",
}


def summary_sheet(plan: Plan, queries: list[Query]) -> Sheet:
    problem, rations = plan.problem, rations_of(plan.ledger)
    blocks: list[Block] = [Paragraph(story.certainty(plan), Tone.BAD)] if plan.is_draft else []
    blocks += [Paragraph(f"{q.text} {q.advice}", Tone.BAD) for q in queries if q.topic == WITHHELD]
    blocks += [Paragraph(warning, Tone.WARNING) for warning in plan.warnings]
    blocks += [Paragraph(f"{f.place}: {f.what}", Tone.WARNING) for f in problem.warnings if f.is_unread]
    if problem.warnings:
        doubts = words.count(len(problem.warnings), "warning")
        blocks.append(Paragraph(f"The inputs raised {doubts}: see the Problems sheet.", Tone.WARNING))
    blocks += [
        Heading(story.headline(plan)),
        _in_words(plan, rations),
        Heading(QUERIES_SHEET),
        _queries(queries),
    ]
    blocks += [Heading("Each item"), _by_item(plan)]
    blocks += people_served.by_period(plan, rations)
    blocks += summary_charts(plan)
    money = f"Money ({problem.settings.currency})" if problem.settings.currency else "Money"
    blocks += [Heading(money), _money(plan), Heading("How the plan was judged"), _judgement(plan)]
    network = network_block(plan)
    blocks += [network, Paragraph(network.alt, Tone.NOTE), Heading("Which plan this is"), _identity(plan)]
    title = "DRAFT: " * plan.is_draft + (problem.settings.operation or "Relief plan")
    return Sheet("Summary", blocks, title=title)


def _in_words(plan: Plan, rations: list[Ration]) -> Facts:
    checked = "It was checked against every rule, taking the inputs as right."
    sentences = {
        "People": people_served.full_rations(rations),
        "Worst served": people_served.worst_period(plan, rations),
        "Food": daily_food(plan.ledger),
        "Delivered": story.delivered(plan),
        "Not delivered": story.not_delivered(plan),
        "Runs out": first_break(plan),
        "Orders": orders_due(plan),
        "Buffer": buffers_kept(plan),
        "Expiry": none_expires(plan),
        "Moved": story.transport(plan),
        "Rounds": story.rounds_saved(plan),
        "Fleet": how_busy(plan),
        "Empty moves": empty_moves(plan),
        "Overrides": plan.overrides_cost,
        "Left in store": story.left_in_store(plan),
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


def _money(plan: Plan) -> Facts:
    settings, ledger = plan.problem.settings, plan.ledger
    facts = [
        *(Fact(str(part), float(ledger.costs[part].sum()), Kind.MONEY, _PARTS[part]) for part in LOGISTICS),
        Fact("Logistics (P1)", ledger.logistics, Kind.MONEY, "The four above.", Tone.STRONG),
        Fact(
            "Fleet (P2)",
            ledger.fleet,
            Kind.MONEY,
            "Each vehicle type's fixed cost, when in use.",
            Tone.STRONG,
        ),
        Fact("All money", ledger.money, Kind.MONEY, "P1 + P2.", Tone.STRONG),
    ]
    counted = "" if settings.rules is Rules.FIELD else " The published rules count periods x delivery cost."
    if settings.budget is None:
        note = "No overall budget is set."
    else:
        note = f"Of {words.money(settings.budget, settings.currency)}"
        note += f" ({words.percent(ledger.budget_used / settings.budget)})." if settings.budget else "."
    return Facts([*facts, Fact("Budget used", ledger.budget_used, Kind.MONEY, note + counted)])


def _judgement(plan: Plan) -> Facts:
    settings, ledger = plan.problem.settings, plan.ledger
    weights = f"{settings.logistics_weight:g} x P1 + {settings.fleet_weight:g} x P2"
    weights += f" + {settings.deprivation_weight:g} x P3."
    if settings.objective is Objective.NEEDS_FIRST:
        aim = "Needs first: deprivation alone. Money only chooses between equal plans."
        weights += " Not used under needs first."
    else:
        aim = "The weighted total, made as small as possible."
    of_buffers = (
        f" Short buffers make {words.rounded(ledger.deprivation - ledger.deprivation_at.sum())} of it."
    )
    status = "Proven within the gap asked for." if plan.status is Status.OPTIMAL else "Keeps every rule."
    return Facts(
        [
            Fact(
                "Deprivation (P3)",
                ledger.deprivation,
                Kind.MONEY,
                "A score for going without; not money." + of_buffers * bool(ledger.short_of_buffer.any()),
                Tone.STRONG,
            ),
            Fact("Plain total", ledger.money + ledger.deprivation, Kind.MONEY, "P1 + P2 + P3."),
            Fact("Weighted total", ledger.weighted_total, Kind.MONEY, weights),
            Fact("Objective", plan.objective, Kind.MONEY, aim, Tone.STRONG),
            *_proof(plan),
            Fact("Status", str(plan.status), note=status),
        ]
    )


def _proof(plan: Plan) -> list[Fact]:
    if plan.bound <= 0 < plan.objective:
        return [
            Fact(label, "not known", note="The search ended before it proved one.")
            for label in ("Bound", "Gap")
        ]
    return [
        Fact("Bound", plan.bound, Kind.MONEY, "Proven: no plan has a lower objective."),
        Fact(
            "Gap", words.shown_gap(plan.gap), Kind.GAP, "A share of the score, not of the need: see How sure."
        ),
    ]


def _identity(plan: Plan) -> Facts:
    settings = plan.problem.settings
    rules = f"{settings.rules} rules, {settings.clock} clock, equity tolerance {settings.equity_tolerance:g}"
    rules += f", fairness {settings.fairness:g}" * (settings.format > 1)
    return Facts(
        [
            Fact("Plan", f"{plan_id(plan)}. Every page and partner pack of this plan carries this code."),
            Fact("Made", words.moment(plan.made_at)),
            Fact(
                "Fingerprint",
                f"{plan.problem.fingerprint}. Check tells you if the inputs have changed since.",
            ),
            Fact("Rules", rules.capitalize()),
        ]
    )
