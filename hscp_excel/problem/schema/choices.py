"""The words a user can pick from a drop-down."""

from enum import IntEnum, StrEnum


class SiteType(StrEnum):
    GOVERNMENT = "Government"
    NGO = "NGO"
    CENTRE = "Distribution centre"
    AREA = "Affected area"

    @property
    def label(self) -> str:
        """For a key or a list, where a trader must not be called a government."""
        return "Government, port or supplier" if self is SiteType.GOVERNMENT else self.value


class Way(StrEnum):
    ROAD = "road"
    AIR = "air"
    WATER = "water"


class Access(StrEnum):
    ROAD = "road"
    OFF_ROAD = "4x4"
    BOAT = "boat"
    AIR = "air"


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


class PeriodLength(IntEnum):
    """A word that Period length days takes in place of a number. The value is its usual number of days."""

    MONTH = 30

    def __str__(self) -> str:
        return self.name.lower()


class ColdSpace(StrEnum):
    """A measure that counts only the cold items. It is never typed."""

    M3 = "cold m3"


class Measure(StrEnum):
    UNITS = "units"
    KG = "kg"
    M3 = "m3"
