"""Changes worth trying. They are picked by what the plan uses up; only solving again shows what they gain."""

from collections import Counter
from itertools import zip_longest

from hscp_excel.plan.causes import Cause
from hscp_excel.plan.plan import Plan
from hscp_excel.reading.records.tables import Tables
from hscp_excel.rules.ideas import Idea
from hscp_excel.rules.rulebook import field_rules, usage_of

# Where causes are equally common, the changes that usually help most are tried first.
_FIRST = (Cause.SUPPLY, Cause.BUDGET, Cause.GRANTS, Cause.NO_ROUTE, Cause.CAPACITY, Cause.FLEET)
_ASKS_FIRST = 2


def ideas_for(plan: Plan, tables: Tables) -> list[Idea]:
    """Pipeline's greatest asks, and then the best for each cause, from the cause of the most shortfalls."""
    usage = usage_of(plan)
    ideas = [idea for rule in field_rules() for idea in rule.loosen(usage, tables)]
    by_cause: dict[Cause, list[Idea]] = {cause: [] for cause in _FIRST}
    for idea in sorted(ideas, key=lambda idea: -idea.promise):
        by_cause.setdefault(idea.cause, []).append(idea)
    caused = Counter(label for shortfall in plan.causes for label in shortfall.labels)
    queues = [by_cause[cause] for cause in sorted(by_cause, key=lambda c: -caused[c]) if by_cause[cause]]
    if queues:  # the leading cause gets two turns in each round
        queues[:1] = [queues[0][::2], queues[0][1::2]]
    asks = [idea for idea in by_cause[Cause.SUPPLY] if idea.is_asked_for][:_ASKS_FIRST]
    return [*asks, *(idea for turn in zip_longest(*queues) for idea in turn if idea and idea not in asks)]
