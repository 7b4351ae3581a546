"""How long periods are, and which dates they cover. Periods count from 0 here."""

import datetime
from dataclasses import dataclass

from hscp_excel.problem.schema.choices import PeriodLength


@dataclass(frozen=True)
class Timeline:
    start: datetime.date | None
    length: int  # days, or PeriodLength.MONTH

    @property
    def is_monthly(self) -> bool:
        """Periods are calendar months. The reader sees to it that they start on the first of one."""
        return self.length is PeriodLength.MONTH and self.start is not None

    def first_day(self, period: int) -> datetime.date | None:
        if self.start and self.is_monthly:
            year, month = divmod(self.start.year * 12 + self.start.month - 1 + int(period), 12)
            return datetime.date(year, month + 1, 1)
        return self.start and self.start + datetime.timedelta(days=int(period) * self.length)

    def last_day(self, period: int) -> datetime.date | None:
        after = self.first_day(period + 1)
        return after and after - datetime.timedelta(days=1)

    def date_on(self, day: int) -> datetime.date | None:
        """Days count from 0 too."""
        return self.start and self.start + datetime.timedelta(days=int(day))

    def days_in(self, period: int) -> int:
        last = self.last_day(period) if self.is_monthly else None
        return last.day if last else int(self.length)

    def period_of(self, date: datetime.date) -> int:
        """Negative before the start."""
        assert self.start
        if self.is_monthly:
            return (date.year - self.start.year) * 12 + date.month - self.start.month
        return (date - self.start).days // self.length
