"""The causes that a shortfall can be given."""

from enum import StrEnum


class Cause(StrEnum):
    NO_ROUTE = "no route"
    SUPPLY = "supply"
    LEAD_TIME = "lead time"
    CAPACITY = "capacity"
    FLEET = "fleet"
    BUDGET = "budget"
    GRANTS = "grants"
    EQUITY = "equity"
    MINIMUM_SERVICE = "minimum service"
    NOT_WORTH = "not worth the cost"
    TIME_LIMIT = "time limit"
    SEVERAL = "several"


# A cause that accounts for no more than this share of a shortfall is not named.
MINOR = 0.1
