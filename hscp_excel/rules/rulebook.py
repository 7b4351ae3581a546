"""The rules in the order in which they are applied, and the model that they make."""

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.formulation import Formulation, Model, without_collection
from hscp_excel.model.network import Network
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.plan import Plan
from hscp_excel.rules.backlog import Backlog
from hscp_excel.rules.budget import Budget
from hscp_excel.rules.delivery_cost import DeliveryCost
from hscp_excel.rules.deprivation import Deprivation
from hscp_excel.rules.equity import Equity
from hscp_excel.rules.fairness import Fairness
from hscp_excel.rules.fixed_cost import FixedCost
from hscp_excel.rules.large_packs import LargePacks
from hscp_excel.rules.limits import all_limits, all_quotas
from hscp_excel.rules.minimum_load import MinimumLoad
from hscp_excel.rules.minimum_service import MinimumService
from hscp_excel.rules.rule import Rule
from hscp_excel.rules.supply import Supply
from hscp_excel.rules.transit import Transit
from hscp_excel.rules.trips import Trips
from hscp_excel.rules.usage import Usage


def common_rules() -> list[Rule]:
    """Those that the published rules share. Each may use the variables of the ones before it."""
    limits = all_limits().values()
    return [
        Transit(),
        Supply(),
        Trips(),
        LargePacks(),
        MinimumLoad(),
        FixedCost(),
        Backlog(),
        *limits,
        Deprivation(),
    ]


def field_rules() -> list[Rule]:
    """Budget comes last, when every cost has been charged."""
    return [*common_rules(), Fairness(), MinimumService(), DeliveryCost(), Equity(), Budget()]


def apply(rules: list[Rule], f: Formulation) -> Network:
    network = Network()
    for rule in rules:
        rule.constrain(f, network)
    return network


@without_collection()
def build_field(baseline: Baseline, deadline: Deadline) -> Model:
    f = Formulation(baseline, deadline)
    apply(field_rules(), f)
    return f.finish()


def usage_of(plan: Plan) -> Usage:
    baseline = Baseline(plan.problem)
    return Usage(plan, baseline, all_quotas(baseline))
