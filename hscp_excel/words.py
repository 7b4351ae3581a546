"""Figures and lists as they are written in a sentence."""

import datetime
import math
from collections.abc import Iterable, Sequence
from itertools import groupby

from hscp_excel.problem.problem import Item, Problem

_MEASURES = ("kg", "g", "t", "mt", "l", "m3", "kgs", "tonnes", "litres", "liters")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def number(value: float) -> str:
    if abs(value) >= 1000:
        return f"{value:,.0f}"
    if 0 < abs(value) < 0.01:
        return f"{value:.2g}"
    return f"{value + 0.0:,.2f}".rstrip("0").rstrip(".")


def percent(share: float) -> str:
    """Never rounds to all or nothing what is not."""
    if 1e-9 < share < 0.001:
        return "under 0.1%"
    if 0.999 < share < 1 - 1e-9:
        return "over 99.9%"
    return f"{share:.1%}" if 1e-9 < share < 0.01 or 0.9905 < share < 1 - 1e-9 else f"{share:.0%}"


def shown_gap(share: float) -> float:
    """Rounded up to the decimals that are shown, so that it never claims more than was proven."""
    return math.ceil(share * 10_000 - 1e-9) / 10_000 if share > 1e-9 else 0.0


def at_most(share: float) -> str:
    return f"{number(shown_gap(share) * 100)}%"


def up_to(share: float) -> str:
    """A share that is an upper limit, so it is rounded up."""
    if share < 0.001:
        return at_most(max(share, 0.0001))
    steps = 1000 if share < 0.1 else 100
    return f"{number(math.ceil(share * steps - 1e-9) * 100 / steps)}%"


def rounded(value: float) -> str:
    """For a figure whose decimals would only distract."""
    return number(round(value, 0 if value >= 10 else 1) or value)


def weight(kg: float) -> str:
    return f"{rounded(kg)} kg" if kg < 999.5 else f"{rounded(kg / 1000)} t"


def money(amount: float, currency: str) -> str:
    figure = f"{amount:,.0f}" if abs(amount) >= 10_000 else f"{amount:,.2f}".removesuffix(".00")
    return f"{figure} {currency}".strip()


def quantity(amount: float, item: Item) -> str:
    """The unit is the user's own word, so it is set apart and not made plural."""
    return f"{item.name} {number(amount)}" + (f" ({item.unit})" if item.unit else "")


def is_counted(item: Item) -> bool:
    """Its unit is a thing, such as a dose, and not a measure."""
    return bool(item.unit) and item.unit.casefold() not in _MEASURES


def unit_of(item: Item) -> str:
    """Blank where the item's name already ends in it, as "Shelter kits" does in "kit"."""
    unit, last = item.unit.casefold(), item.name.casefold().rpartition(" ")[2]
    is_said = unit not in _MEASURES and unit.removesuffix("s") == last.removesuffix("s")
    return "" if is_said else item.unit


def amount_of(amount: float, item: Item) -> str:
    """Such as "200 kg of Rice". A unit that is not a measure is set apart, as it cannot be made plural."""
    if item.unit.casefold() in _MEASURES:
        return f"{rounded(amount)} {item.unit} of {item.name}"
    return f"{rounded(amount)} {item.name}" + (f" ({item.unit})" if unit_of(item) else "")


def periods(indexes: Iterable[int]) -> str:
    """Such as "periods 1 to 3, 7", from indexes in order."""
    runs = [[index + 1 for _, index in run] for _, run in groupby(enumerate(indexes), lambda p: p[1] - p[0])]
    spans = [f"{run[0]}" if len(run) == 1 else f"{run[0]} to {run[-1]}" for run in runs]
    return f"period{'s' * (sum(map(len, runs)) > 1)} {', '.join(spans)}"


def count(how_many: float, thing: str, things: str = "") -> str:
    return f"{how_many:,.0f} {thing if how_many == 1 else things or f'{thing}s'}"


def listed(names: Sequence[str], most: int = 4, rest: str = "more") -> str:
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1:,} {rest}"]
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def day(date: datetime.date) -> str:
    return f"{date.day} {_MONTHS[date.month - 1]} {date.year}"


def plan_day(problem: Problem, index: int) -> str:
    """Its date, or with no Start date its number."""
    date = problem.timeline.date_on(index)
    return day(date) if date else f"day {index + 1}"


def moment(time: datetime.datetime) -> str:
    offset = f"{time:%z}"
    zone = "" if not offset else " UTC" if offset == "+0000" else f" UTC{offset[:3]}:{offset[3:5]}"
    return f"{day(time)} {time:%H:%M}{zone}"


def horizon(problem: Problem) -> str:
    """Such as "8 periods (1 Mar 2027 to 25 Apr 2027)"."""
    periods, first, after = (
        count(problem.periods, "period"),
        problem.date_of(0),
        problem.date_of(problem.periods),
    )
    if first is None or after is None:
        return periods
    return f"{periods} ({day(first)} to {day(after - datetime.timedelta(days=1))})"
