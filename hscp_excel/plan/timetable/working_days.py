"""A vehicle type's working hours since the plan began, as days and times, and back."""

import datetime
import math
from bisect import bisect_left, bisect_right
from typing import NamedTuple

import numpy as np

from hscp_excel.problem.problem import Problem

DAY_BEGINS = 7  # o'clock
_SATURDAY = 5
_SHORTEST_DAY = 8  # hours
_INSTANT = 1e-7  # of a day


class Moment(NamedTuple):
    day: int  # of the plan, counted from 1
    date: datetime.date | None
    time: datetime.time  # to five minutes


class WorkingDays:
    """All types share one working day, as long as the longest. One with fewer hours has them spread over it.

    Days off end the week. That begins on Monday, or on Saturday or Sunday if the plan does. A period that is
    shorter than a week has no days off, but shorter days.
    """

    def __init__(self, problem: Problem, vehicle: int) -> None:
        self.start_date, self.periods = problem.settings.start_date, problem.periods
        self.period_hours = np.append(0, problem.working_hours[vehicle].cumsum())
        self.period_days = np.append(0, problem.period_days.cumsum())
        a_day = problem.column("Vehicles", "Hours per day")[problem.vehicle]
        self.day_length = float(np.clip(a_day.max(initial=0), _SHORTEST_DAY, 24))
        a_week, days, hours = problem.column("Vehicles", "Days per week")[vehicle], [], []
        weekday = (
            self.start_date.weekday() if self.start_date and self.start_date.weekday() < _SATURDAY else 0
        )
        for period, length in enumerate(problem.period_days.tolist()):
            own = list(range(*self.period_days[period : period + 2]))
            if length >= 7:
                # A month may have more weekdays than its hours fill, and no day must be cut short.
                most = max(math.ceil(a_week), int(length * a_week / 7))
                own = [day for day in own if (day + weekday) % 7 < a_week][:most]
            days += own
            hours += (
                self.period_hours[period]
                + np.arange(len(own)) * problem.working_hours[vehicle, period] / len(own)
            ).tolist()
        # Past the end, a trip goes on in days like the last.
        self.days: list[int] = [*days, int(self.period_days[-1])]
        self.hours: list[float] = [*hours, float(self.period_hours[-1])]
        self.lengths: list[float] = np.diff(self.hours, append=2 * self.hours[-1] - self.hours[-2]).tolist()

    def first_day_of(self, period: int) -> float:
        return float(self.period_days[min(period, self.periods)])

    def period_at(self, hours: float) -> int:
        return min(self.periods, int(self.period_hours.searchsorted(hours + 1e-9, "right"))) - 1

    def day_at(self, hours: float, is_end: bool = False) -> float:
        """Days since the plan began.

        What `is_end`s with a day's last hour is of that day, and not of the next.
        """
        at = max(0, bisect_left(self.hours, hours + (-1e-9 if is_end else 1e-9)) - 1)
        return self.days[at] + max(0.0, (hours - self.hours[at]) / self.lengths[at] - 2 * _INSTANT * is_end)

    def hours_at(self, day: float) -> float:
        """The first working hour from then on."""
        at = max(0, bisect_right(self.days, day) - 1)
        share = day - self.days[at]
        return self.hours[at] + self.lengths[at] * (share if at == len(self.days) - 1 else min(1, share))

    def moment(self, hours: float, is_end: bool = False) -> Moment:
        return self.moment_of_day(self.day_at(hours, is_end))

    def moment_of_day(self, day: float) -> Moment:
        whole = math.floor(day + _INSTANT)
        minutes = 5 * round(
            12 * (min(DAY_BEGINS, 24 - self.day_length) + max(0, day - whole) * self.day_length)
        )
        date = self.start_date and self.start_date + datetime.timedelta(days=whole)
        return Moment(whole + 1, date, datetime.time(*divmod(min(minutes, 24 * 60 - 1), 60)))
