"""Costs that no grant pays, and grants that end with money left."""

from collections.abc import Iterator

from hscp_excel.plan.plan import Plan
from hscp_excel.sheets.layout import Link
from hscp_excel.sheets.results.grant_spending import GRANTS_SHEET, lapsing_money, unfunded_costs
from hscp_excel.sheets.results.queries.query import MOST_CASES, Query


def grant_queries(plan: Plan) -> Iterator[Query]:
    topics = (
        (
            "Not funded",
            unfunded_costs,
            "These costs can no longer be avoided. Find money for them, and add it to Grants.",
        ),
        (
            "Money that lapses",
            lapsing_money,
            "Ask the donor for more time, or to let it pay for something else.",
        ),
    )
    for topic, find, advice in topics if plan.problem.grants else ():
        if texts := list(find(plan)):
            cases = [(Link(GRANTS_SHEET, GRANTS_SHEET), text) for text in texts[:MOST_CASES]]
            yield Query(
                topic, texts[0], advice, cases, len(texts[MOST_CASES:]), is_grave=find is unfunded_costs
            )
