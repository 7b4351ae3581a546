"""Figures and lists as they are written in a sentence."""

import datetime
import math
from collections.abc import Sequence

from hscp_excel.problem.problem import Item, Problem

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
    return f"{share:.1%}" if 1e-9 < share < 0.01 or 0.99 < share < 1 - 1e-9 else f"{share:.0%}"


def shown_gap(share: float) -> float:
    """Rounded up to the decimals that are shown, so that it never claims more than was proven."""
    return math.ceil(share * 10_000 - 1e-9) / 10_000 if share > 1e-9 else 0.0


def at_most(share: float) -> str:
    return f"{number(shown_gap(share) * 100)}%"


def up_to(share: float) -> str:
    """A share that is an upper limit, so it is rounded up."""
    steps = 1000 if share < 0.1 else 100
    return f"{number(max(1, math.ceil(share * steps - 1e-9)) * 100 / steps)}%"


def weight(kg: float) -> str:
    amount, unit = (kg, "kg") if kg < 999.5 else (kg / 1000, "t")
    return f"{number(round(amount, 0 if amount >= 10 else 1) or amount)} {unit}"


def money(amount: float, currency: str) -> str:
    figure = f"{amount:,.0f}" if abs(amount) >= 10_000 else f"{amount:,.2f}".removesuffix(".00")
    return f"{figure} {currency}".strip()


def quantity(amount: float, item: Item) -> str:
    """The unit is the user's own word, so it is set apart and not made plural."""
    return f"{item.name} {number(amount)}" + (f" ({item.unit})" if item.unit else "")


def count(how_many: float, thing: str, things: str = "") -> str:
    return f"{how_many:,.0f} {thing if how_many == 1 else things or f'{thing}s'}"


def listed(names: Sequence[str], most: int = 4) -> str:
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def day(date: datetime.date) -> str:
    return f"{date.day} {_MONTHS[date.month - 1]} {date.year}"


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
