"""One more delivery of an item, tried at every area and period that lacks it, for the rules to judge.

Arrays are over spots. A spot is a site in a period, numbered site x periods + period.
"""

from dataclasses import dataclass
from enum import Enum, auto

from hscp_excel.problem.problem import Flags, Floats, Ints
from hscp_excel.rules.usage import Usage
from hscp_excel.words import money, number


class Hurdle(Enum):
    """The rules are asked three questions, in this order. The first rule to object gets the blame."""

    ALONE = auto()  # is even a token delivery to this one spot ruled out?
    TOGETHER = auto()  # is it ruled out, given all the other spots that want one too?
    IN_FULL = auto()  # only a full delivery would pay for its trips: is that ruled out?


@dataclass(frozen=True)
class Price:
    logistics: Floats
    fleet: Floats
    unshared: Floats  # logistics if other deliveries filled the rest of the trips and paid the fixed costs
    charged: Floats  # what counts against Budget
    period_over: Ints  # a period whose own Budget it breaks, or -1
    funded: Floats  # how many times over the grants could pay for it
    pooled_cost: Ints  # its largest cost on the tightest of them, numbered kind x periods + period


@dataclass(frozen=True)
class ExtraDelivery:
    usage: Usage
    item: int
    is_imagined: bool  # it comes from goods that do not exist, to see what else would stand in the way
    quantity: Floats  # what is lacking, or as much of it as the best way can carry
    token: Floats  # the least part of `quantity` that is allowed and would be noticed
    smallest: Floats  # the least that the rules allow
    by_all_ways: Floats  # the most that several ways together might bring
    route: Ints  # the dearest of its way, or -1
    price: Price
    token_price: Price
    least_relief: Floats  # the deprivation that `quantity` would end, at the least and at the most
    most_relief: Floats
    unstopped: Flags  # a way has room and no rule has objected yet; updated as the rules are asked

    def priced(self, spot: int) -> str:
        """Such as "Bringing 500 more, by way of Hub to Town by Truck, would cost about 90 USD"."""
        problem, route = self.usage.problem, self.route[spot]
        way = f", by way of {problem.route_name(route)}," if route >= 0 else ""
        if way and problem.is_area[end := problem.destination[route]] and end != self.where(spot)[0]:
            way = f", with goods freed by using {problem.route_name(route)} instead,"
        cost = money(self.price.logistics[spot] + self.price.fleet[spot], problem.settings.currency)
        return f"Bringing {number(self.quantity[spot])} more{way} would cost about {cost}"

    def where(self, spot: int) -> tuple[int, int]:
        """The area and the period."""
        return divmod(spot, self.usage.problem.periods)
