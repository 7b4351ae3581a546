"""What a rule can say. Each rule overrides the parts that apply to it."""

from collections.abc import Iterator
from typing import ClassVar

from hscp_excel.model.formulation import Formulation
from hscp_excel.model.network import Network
from hscp_excel.plan.causes import Cause
from hscp_excel.plan.ledger import Ledger
from hscp_excel.problem.problem import Flags, Floats
from hscp_excel.reading.records.tables import Tables
from hscp_excel.rules.extra_delivery import ExtraDelivery, Hurdle
from hscp_excel.rules.ideas import Idea
from hscp_excel.rules.usage import Usage


class Rule:
    cause: ClassVar[Cause | None] = None  # what a shortfall is put down to when this rule is in the way

    def constrain(self, f: Formulation, network: Network) -> None:
        """Adds its variables, constraints and costs to the PuLP model."""

    # The room that it leaves.

    def smallest_delivery(self, ledger: Ledger, item: int) -> Floats | float:
        """[site, period]: the least that may be added to what this plan delivers."""
        return 0.0

    def stops(self, extra: ExtraDelivery, hurdle: Hurdle) -> Flags | bool:
        """[spot]: where it rules out one more delivery."""
        return False

    # What the user is told.

    def blame(self, extra: ExtraDelivery, spot: int) -> str:
        """The sentence for a shortfall with this rule's `cause`, naming the site, route or setting."""
        return ""

    def loosen(self, usage: Usage, tables: Tables) -> Iterator[Idea]:
        """Edits that might help this plan, for Explain to try."""
        return iter(())
