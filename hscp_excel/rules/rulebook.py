"""The rules in the order in which they are applied, and the model that they make."""

from collections.abc import Sequence

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.formulation import Formulation, Model, without_collection
from hscp_excel.model.network import Network
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Round
from hscp_excel.rules.backlog import Backlog
from hscp_excel.rules.budget import Budget
from hscp_excel.rules.buffer import Buffer
from hscp_excel.rules.delivery_cost import DeliveryCost
from hscp_excel.rules.deprivation import Deprivation
from hscp_excel.rules.equity import Equity
from hscp_excel.rules.fairness import Fairness
from hscp_excel.rules.fixed_cost import FixedCost
from hscp_excel.rules.grant_terms import Grants
from hscp_excel.rules.kits import Kits
from hscp_excel.rules.large_packs import LargePacks
from hscp_excel.rules.limits import all_limits, all_quotas
from hscp_excel.rules.minimum_load import MinimumLoad
from hscp_excel.rules.minimum_service import MinimumService
from hscp_excel.rules.order_terms import OrderTerms
from hscp_excel.rules.rounds.listed import ListedRounds
from hscp_excel.rules.rounds.relaxed import RelaxedRounds
from hscp_excel.rules.rule import Rule
from hscp_excel.rules.supply import Supply
from hscp_excel.rules.tied_goods import TiedGoods
from hscp_excel.rules.transit import Transit
from hscp_excel.rules.trips import Trips
from hscp_excel.rules.usage import Usage


def common_rules(rounds: Sequence[Round] | None = ()) -> list[Rule]:
    """Those that the published rules share. Each may use the variables of the ones before it."""
    limits = all_limits().values()
    return [
        Transit(),
        RelaxedRounds() if rounds is None else ListedRounds(rounds),
        Supply(),
        OrderTerms(),
        Trips(),
        LargePacks(),
        MinimumLoad(),
        FixedCost(),
        Backlog(),
        TiedGoods(),
        Kits(),
        *limits,
        Deprivation(),
    ]


def field_rules(rounds: Sequence[Round] | None = ()) -> list[Rule]:
    """With these rounds to choose from, or if None a relaxation of all. Money comes after every cost."""
    return [
        *common_rules(rounds),
        Fairness(),
        Buffer(),
        MinimumService(),
        DeliveryCost(),
        Equity(),
        Budget(),
        Grants(),
    ]


def apply(rules: list[Rule], f: Formulation) -> Network:
    network = Network()
    for rule in rules:
        rule.constrain(f, network)
    return network


@without_collection()
def build_field(baseline: Baseline, deadline: Deadline, rounds: Sequence[Round] | None = ()) -> Model:
    f = Formulation(baseline, deadline)
    apply(field_rules(rounds), f)
    return f.finish()


def usage_of(plan: Plan) -> Usage:
    baseline = Baseline(plan.problem)
    return Usage(plan, baseline, all_quotas(baseline))
