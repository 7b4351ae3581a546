"""Periods and dates, in the light of the other cells of their column."""

import contextlib
import datetime
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from hscp_excel.problem.cells import Value
from hscp_excel.problem.schema.choices import PeriodLength
from hscp_excel.problem.schema.columns import ColumnSpec
from hscp_excel.problem.timeline import Timeline
from hscp_excel.reading.parsing import dates
from hscp_excel.reading.parsing.context import Context
from hscp_excel.reading.parsing.dates import ANY_LENGTH, DAY_FIRST, MONTH, MONTH_FIRST, WEEK, PeriodLabel
from hscp_excel.reading.parsing.text import CellError, quoted

BEFORE_THE_PLAN = 0  # as Closed until: the closure is over
_NEAR = 8  # periods before or after the plan in which a closure or an arrival may well be dated
_TYPE_DATES = "Type dates instead, which can mean only one thing."


class PeriodReader:
    """`heading` is what stands over the cells: under Month, a bare 3 is month 3."""

    def __init__(
        self,
        column: ColumnSpec,
        cells: Sequence[Value],
        context: Context,
        heading: str,
        doubts: dict[str, tuple[Value, str]],
    ) -> None:
        self.column, self.cells, self.context, self.doubts = column, cells, context, doubts
        self.lengths = dates.lengths_named(heading)
        self.may_be_far = column.high is not None

    def period(self, value: Value) -> int:
        if dates.is_dated(value):
            self._need_start("A date")
            return self._within_plan(self._period_of_date(value), str(self.date(value)))
        if month := dates.month_label(value):
            return self._named_month(value, month)
        label = self._label(value)
        if label is None:
            fix = f"For {self.column.name}, type {self.column.allowed}."
            raise CellError(f"{quoted(value)} is not a period.", fix)
        if label.year and label.lengths == MONTH:
            return self._named_month(value, label)
        if label.year or (self._on_calendar(label) is not None and self._goes_by_calendar):
            return self._calendar_number(value, label)
        days = self.context.period_days
        if self.context.period_days_typed and days and days not in label.lengths:
            span = {WEEK: "weeks", MONTH: "months"}.get(label.lengths, "days")
            what = (
                f"Labels here are read as period numbers, not as {span}, and a period is {int(days)} day(s)."
            )
            fix = (
                f"If they are {span}, give each period its own figure, by date or by its number in the plan."
            )
            self.doubts.setdefault(what, (value, fix))
        return label.number

    def date(self, value: Value) -> datetime.date:
        readings = dates.date_readings(value)
        either = sorted(set(readings.values()))
        if len(either) > 1 and self._date_order is None:
            raise CellError(
                f"{quoted(value)} could mean {either[0]:%d %B %Y} or {either[1]:%d %B %Y}.",
                f"Type it year first, as {either[0]} or {either[1]}.",
            )
        date = readings[self._date_order or ""] if len(either) > 1 else next(iter(either), None)
        date = date or dates.date_from_serial(value)
        if date is None or not 1950 <= date.year <= 2200:
            raise CellError(f"{quoted(value)} is not a date.", "Type it year first, such as 2027-03-31.")
        return date

    def as_dated(self, value: Value) -> Value:
        """A period that was read, as a date or a month's name if it was typed as one."""
        if type(value) is int and value < 1000:
            return None
        if isinstance(value, datetime.date) or dates.month_label(value):
            return value
        return self.date(value) if dates.is_dated(value) else None

    def _label(self, value: Value) -> PeriodLabel | None:
        label = dates.period_label(value)
        return replace(label, lengths=self.lengths) if label and label.lengths == ANY_LENGTH else label

    def _need_start(self, what: str) -> None:
        if self.context.period_days is None:
            raise CellError
        if self.context.start_date is None:
            raise CellError(
                f"{what} stands for a period here, but Start date is not set.",
                "Fill in Start date and Period length days in Settings, or type period numbers.",
            )

    def _within_plan(self, period: int, shown: str) -> int:
        if period >= 1 or self.column.name in ("Closed from", "Arrives", "From"):
            return max(period, 1)
        if self.column.name == "Closed until":
            return BEFORE_THE_PLAN
        raise CellError(
            f"{shown} is before the Start date, {self.context.start_date}.",
            "Correct the date, or remove what no longer applies.",
        )

    def _period_of_date(self, value: Value) -> int:
        date, context = self.date(value), self.context
        period = context.timeline.period_of(date)
        start, end = context.start_date, context.timeline.last_day((context.periods or 1) - 1)
        if start and end and max(start - date, date - end).days > 365 and self.may_be_far:
            what = (
                f"A date under {self.column.name} is more than a year from the plan, which starts on {start}."
            )
            self.doubts.setdefault(what, (value, "Check its year. If it is of another calendar, convert it."))
        if self.column.name == "Period" and self._dated_months:
            if self._months and self._months.period_of(date) != period:
                context.months_shown_by = context.months_shown_by or str(date)
            elif self._dated_months > 1 and context.timeline.length < MONTH.start:
                what = f"These dates look like months, but a period is {context.period_days} day(s)."
                fix = "To plan by months, type month for Period length days. Or give every period a figure."
                self.doubts.setdefault(what, (value, fix))
        return period + 1

    @cached_property
    def _dated_months(self) -> int:
        """How many dates the column has, if each is the first of its month, or each is the last."""
        days = set()
        for cell in filter(dates.is_dated, set(self.cells)):
            with contextlib.suppress(CellError):
                days.add(self.date(cell))
        edges = ({(day + datetime.timedelta(days=later)).day for day in days} for later in (0, 1))
        return len(days) if {1} in edges else 0

    @cached_property
    def _months(self) -> Timeline | None:
        """The plan in calendar months, if it is or could be meant as that."""
        start = self.context.start_date
        fits = start and start.day == 1 and self.context.period_days in (30, 31)
        return Timeline(start, PeriodLength.MONTH) if fits else None

    def _named_month(self, value: Value, month: PeriodLabel) -> int:
        self._need_start("A month")
        if self._months is None:
            raise CellError(
                f"{quoted(value)} is a month, but the periods of this plan are not calendar months.",
                "Give each period its own figure, by date. Or, if the whole workbook goes by months, "
                "start on the first of one and type month for Period length days.",
            )
        period, periods = self._on_calendar(month) or 0, self.context.periods or 12
        if not month.year and (periods > 12 or not 1 <= period <= periods):
            what = (
                "comes more than once in the plan, or may do"
                if periods > 12
                else "is not a month of the plan"
            )
            raise CellError(f"{quoted(value)} {what}.", "Correct it, or type its year too.")
        return self._calendar_number(value, month)

    def _calendar_number(self, value: Value, label: PeriodLabel) -> int:
        self._need_start("A calendar week")
        period = self._on_calendar(label)
        if period is None:
            raise CellError(
                f"{quoted(value)} is not a calendar week that is a period of this plan.", _TYPE_DATES
            )
        if label.lengths == MONTH and not self.context.timeline.is_monthly:
            self.context.months_shown_by = self.context.months_shown_by or quoted(value)
        return self._within_plan(period, quoted(value))

    def _on_calendar(self, label: PeriodLabel) -> int | None:
        """The period of the ISO week or the month with this number: with no year, the nearest to the plan."""
        start, periods = self.context.start_date, self.context.periods or 1
        found = []
        for year in [label.year] if label.year else range(start.year - 1, start.year + 2) if start else ():
            try:
                if start and label.lengths == WEEK and self.context.period_days in WEEK:
                    thursday = datetime.date.fromisocalendar(year, label.number, 4)
                    found.append(self.context.timeline.period_of(thursday) + 1)
                elif label.lengths == MONTH and self._months:
                    found.append(self._months.period_of(datetime.date(year, label.number, 1)) + 1)
            except (ValueError, OverflowError):
                continue
        return min(found, key=lambda period: max(1 - period, period - periods, 0), default=None)

    @cached_property
    def _goes_by_calendar(self) -> bool:
        """`Week 14` is the plan's fourteenth, unless only the year's fourteenth makes sense."""
        plan = range(1, (self.context.periods or 0) + 1)
        labels = ((cell, self._label(cell)) for cell in dict.fromkeys(self.cells))
        both = [
            (cell, label.number, period)
            for cell, label in labels
            if label and not label.year and (period := self._on_calendar(label)) not in (None, label.number)
        ]
        near = range(1 - _NEAR, plan.stop + _NEAR) if self.may_be_far else plan
        must_count = any(number in plan and period not in plan for _, number, period in both)
        must_date = any(number not in plan and period in near for _, number, period in both)
        by_calendar = must_date and not must_count
        # Where the other reading fits as well, and would give another plan.
        is_doubtful = self.may_be_far if must_date else not must_count
        differing = [each for each in both if each[2] in plan or (must_date and each[1] not in plan)]
        if is_doubtful and differing:
            cell, number, period = differing[0]
            what = (
                f"{quoted(cell)} is read by the calendar, and not as period {number} of the plan."
                if by_calendar
                else f"{quoted(cell)} is read as period {number} of the plan, and not by the calendar."
            )
            self.doubts.setdefault(what, (cell, _TYPE_DATES))
        return by_calendar

    @cached_property
    def _date_order(self) -> str | None:
        """The one order in which every date of the column exists, or failing that falls within the plan."""
        found = [readings for cell in set(self.cells) if (readings := dates.date_readings(cell))]
        orders = [order for order in (DAY_FIRST, MONTH_FIRST) if all(order in each for each in found)]
        context = self.context
        if (
            len(orders) == 2
            and context.start_date
            and context.periods
            and context.period_days
            and not self.may_be_far
        ):
            plan = range(context.periods)
            orders = [o for o in orders if all(context.timeline.period_of(each[o]) in plan for each in found)]
        return orders[0] if len(orders) == 1 else None
