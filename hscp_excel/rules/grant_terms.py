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
from hscp_excel.rules.budget import cost_of_all, least_to_buy
from hscp_excel.rules.deprivation import token_does_not_pay
from hscp_excel.rules.extra_delivery import ExtraDelivery, Hurdle
from hscp_excel.rules.ideas import Edit, Idea, pressure, raise_limit
from hscp_excel.rules.pools import grant_money_left, pools_of
from hscp_excel.rules.rule import Rule
from hscp_excel.rules.usage import Usage, once_for_each_plan


class Grants(Rule):
    cause = Cause.GRANTS

    def constrain(self, f: Formulation, network: Network) -> None:
        for pool in pools_of(f.baseline):
            f.within_limit("grants", f.money_in(pool.covers), pool.left_after(f.baseline.committed))

    def stops(self, extra: ExtraDelivery, hurdle: Hurdle) -> Flags | bool:
        if not extra.usage.problem.grants:
            return False
        if hurdle is Hurdle.TOGETHER:
            if _period_too_poor_to_buy(extra.usage, extra.item) is not None:
                return True
            return extra.price.funded < MINOR * cost_of_all(extra) / extra.price.charged.clip(min=1e-9)
        if hurdle is Hurdle.ALONE:
            return extra.token_price.funded < 1
        return (extra.price.funded < 1) & token_does_not_pay(extra)

    def blame(self, extra: ExtraDelivery, spot: int) -> str:
        usage, problem = extra.usage, extra.usage.problem
        is_too_dear = extra.token_price.funded[spot] < 1
        if not is_too_dear and (period := _period_too_poor_to_buy(usage, extra.item)) is not None:
            return f"{_money_for(usage, extra.item, period)} That is too little to buy what the areas lack."
        price = extra.token_price if is_too_dear else extra.price
        kind, period = divmod(int(price.pooled_cost[spot]), problem.periods)
        if price.funded[spot] >= 1:
            return f"{_money_for(usage, kind, period)} That is too little for all the areas that are short."
        return f"{_money_for(usage, kind, period)} {extra.priced(spot)}."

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


@once_for_each_plan
def _period_too_poor_to_buy(usage: Usage, item: int) -> int | None:
    """Of those with offers, the one with the most money, unless that buys a fair part of what is lacking."""
    lacking = min(usage.ledger.never_met[:, item].sum(), usage.idle_total[item])
    left = np.where(usage.undrawn[:, item].any(axis=0), grant_money_left(usage)[item], -np.inf)
    return int(left.argmax()) if 0 <= left.max() < MINOR * least_to_buy(usage, item, lacking) else None


def _money_for(usage: Usage, kind: int, period: int) -> str:
    problem = usage.problem
    what, allowed = kind_names(problem)[kind], may_pay(problem)[:, kind]

    def names(grants: Flags) -> str:
        return words.listed([problem.grants[at].name for at in np.flatnonzero(grants)])

    if not allowed[:, period].any():
        closed = f" {names(allowed.sum(axis=1) > 0)} would, but not at that time." * bool(allowed.any())
        return f'No grant pays for "{what}" in period {period + 1}.{closed}'
    left = words.money(grant_money_left(usage)[kind, period], problem.settings.currency)
    payers = names(allowed[:, period])
    return f'In period {period + 1}, only {payers} may pay for "{what}". The plan leaves {left} for it.'
