"""The words a user can pick from a drop-down."""

from enum import StrEnum


class SiteType(StrEnum):
    GOVERNMENT = "Government"
    NGO = "NGO"
    CENTRE = "Distribution centre"
    AREA = "Affected area"


class Rules(StrEnum):
    FIELD = "field"
    PUBLISHED = "published"


class Objective(StrEnum):
    WEIGHTED = "weighted"
    NEEDS_FIRST = "needs first"


class Clock(StrEnum):
    CALENDAR = "calendar"
    SINCE_DELIVERY = "since delivery"
    WAITING_TIME = "waiting time"


class Needed(StrEnum):
    EACH_PERIOD = "each period"
    EACH_DAY = "each day"
    ONCE = "once"


class Measure(StrEnum):
    UNITS = "units"
    KG = "kg"
    M3 = "m3"
