"""The causes that a shortfall can be given."""

from enum import StrEnum


class Cause(StrEnum):
    NO_ROUTE = "no route"
    SUPPLY = "supply"
    CAPACITY = "capacity"
    FLEET = "fleet"
    BUDGET = "budget"
    EQUITY = "equity"
    MINIMUM_SERVICE = "minimum service"
    NOT_WORTH = "not worth the cost"
    TIME_LIMIT = "time limit"
    SEVERAL = "several"


# A cause that accounts for no more than this share of a shortfall is not named.
MINOR = 0.1
