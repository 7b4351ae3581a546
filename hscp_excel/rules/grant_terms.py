"""Each cost is paid by grants that are open then and that pay for it, and none goes over its Amount."""

from collections.abc import Iterator

import numpy as np

from hscp_excel import words
from hscp_excel.model.formulation import Formulation
from hscp_excel.model.network import Network
from hscp_excel.plan.causes import MINOR, Cause
from hscp_excel.problem.grants import TRANSPORT, kind_names, may_pay
from hscp_excel.problem.problem import Flags
from hscp_excel.reading.records.tables import Tables
from hscp_excel.rules.budget import cost_of_all
from hscp_excel.rules.deprivation import token_does_not_pay
from hscp_excel.rules.extra_delivery import ExtraDelivery, Hurdle
from hscp_excel.rules.ideas import Edit, Idea, pressure, raise_limit
from hscp_excel.rules.pools import pools_left, pools_of
from hscp_excel.rules.rule import Rule
from hscp_excel.rules.usage import Usage


class Grants(Rule):
    cause = Cause.GRANTS

    def constrain(self, f: Formulation, network: Network) -> None:
        for pool in pools_of(f.baseline):
            left = pool.amount - f.baseline.committed[pool.covers].sum()
            f.within_limit("grants", f.money_in(pool.covers), max(0.0, left))

    def stops(self, extra: ExtraDelivery, hurdle: Hurdle) -> Flags | bool:
        if not extra.usage.problem.grants:
            return False
        if hurdle is Hurdle.TOGETHER:
            return extra.price.funded < MINOR * cost_of_all(extra) / extra.price.charged.clip(min=1e-9)
        if hurdle is Hurdle.ALONE:
            return extra.token_price.funded < 1
        return (extra.price.funded < 1) & token_does_not_pay(extra)

    def blame(self, extra: ExtraDelivery, spot: int) -> str:
        problem = extra.usage.problem
        price = extra.token_price if extra.token_price.funded[spot] < 1 else extra.price
        pool, left = pools_left(extra.usage)[price.pool[spot]]
        kind, period = divmod(int(price.pooled_cost[spot]), problem.periods)
        what = kind_names(problem)[kind]
        if not pool.grants:
            others = [problem.grants[at] for at in np.flatnonzero(may_pay(problem)[:, kind].any(axis=1))]
            closed = f" {words.listed([grant.name for grant in others])} would, but not at that time."
            return f'No grant pays for "{what}" in period {period + 1}.' + closed * bool(others)
        names = words.listed([problem.grants[grant].name for grant in pool.grants])
        return (
            f'The money for "{what}" in period {period + 1} comes from {names}. Only '
            f"{words.money(left, problem.settings.currency)} of it is left. {extra.priced(spot)}."
        )

    def loosen(self, usage: Usage, tables: Tables) -> Iterator[Idea]:
        problem, rows = usage.problem, {row["Grant"]: row for row in tables["Grants"]}
        is_cause = any(Cause.GRANTS in shortfall.obstacles for shortfall in usage.plan.causes)
        allowed, paid = may_pay(problem), usage.plan.funding.paid.sum(axis=(1, 2))
        is_short = np.append(usage.ledger.never_met.any(axis=0), [is_cause] * -TRANSPORT)
        for at, grant in enumerate(problem.grants):
            row, could_help = rows[grant.name], (allowed[at].any(axis=1) & is_short).any()
            promise = pressure(paid[at : at + 1], grant.amount) * (could_help + is_cause)
            yield from raise_limit(Cause.GRANTS, f"Amount of {grant.name}", row, "Amount", promise)
            if is_cause and grant.last < problem.periods - 1 and paid[at] < grant.amount * (1 - 1e-3):
                title = f"Extend {grant.name} to period {problem.periods}"
                edit = Edit("Grants", row, "Until", problem.periods)
                yield Idea(Cause.GRANTS, f"End of {grant.name}", title, (edit,), 2 - paid[at] / grant.amount)
            if is_cause and grant.pays_for and paid[at] < grant.amount * (1 - 1e-3):
                title, edit = f"Let {grant.name} pay for anything", Edit("Grants", row, "Pays for", None)
                yield Idea(
                    Cause.GRANTS, f"Terms of {grant.name}", title, (edit,), 1 - paid[at] / grant.amount
                )
