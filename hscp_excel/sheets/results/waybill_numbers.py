"""The number on a movement's waybill."""

from collections.abc import Iterable, Sequence

from hscp_excel.reading.text import name_key


class WaybillNumbers:
    """Plan, period and route. Gaps in a running number would tell a partner how much the others move."""

    def __init__(
        self, plan_id: str, periods: int, routes: Iterable[Sequence[str]], kept: Iterable[Sequence[str | int]]
    ) -> None:
        """`kept` is as in Plan: movements that have not changed since an earlier plan numbered them."""
        self.series, self.periods = plan_id[:4], periods
        self.ranks = {_key(route): rank for rank, route in enumerate(sorted(map(tuple, routes)), 1)}
        self.kept = {(_key(route), period): str(number) for *route, period, number in kept}

    def of(self, route: Sequence[str], period: int) -> str | None:
        """`period` counts from 1. None for a route that the plan did not have."""
        if (rank := self.ranks.get(_key(route))) is None:
            return None
        period_digits, route_digits = (max(2, len(str(n))) for n in (self.periods, len(self.ranks)))
        fresh = f"WB-{self.series}-{period:0{period_digits}}-{rank:0{route_digits}}"
        return self.kept.get((_key(route), period), fresh)


def _key(route: Iterable[str | int]) -> tuple[str, ...]:
    return tuple(name_key(str(name)) for name in route)
