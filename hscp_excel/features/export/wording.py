"""Figures, periods and sites as the page and the waybills spell them out."""

import datetime
import itertools

from hscp_excel import words
from hscp_excel.features.export.pack import Movement, Period
from hscp_excel.sheets.map.points import Place

_UNKNOWN = "unknown"


def or_unknown(value: float | None) -> float | str:
    return _UNKNOWN if value is None else value


def measured(value: float | None, what: str, unit: str) -> str:
    if value is None:
        return f"{what} {_UNKNOWN}"
    return f"{words.number(round(value) if value >= 100 else value)} {unit}"


def day_and_month(date: datetime.date) -> str:
    return words.day(date).rpartition(" ")[0]


def days(first: datetime.date, last: datetime.date) -> str:
    if first == last:
        return words.day(first)
    return f"{day_and_month(first) if first.year == last.year else words.day(first)} to {words.day(last)}"


def when(period: Period) -> str:
    if period.first_day and period.last_day:
        return f"{days(period.first_day, period.last_day)} (period {period.number})"
    return f"Period {period.number}"


def loading(movement: Movement) -> str:
    """Which trip takes which large packs, since not every way of sharing them out fits."""
    if len(movement.large_packs) < 2:
        return ""
    sentences, first = ["Load the large packs like this."], 1
    for load, same in itertools.groupby(movement.large_packs):
        last = first + len(list(same)) - 1
        packs = ", ".join(f"{words.count(n, 'pack')} of {isolated(item.name)}" for item, n in load)
        sentences.append(
            f"Trip {first}: {packs}." if first == last else f"Trips {first} to {last}, each: {packs}."
        )
        first = last + 1
    if len(movement.large_packs) > (movement.trips or 1):
        sentences.append("That is more trips than are planned: ask the coordinator.")
    return " ".join(sentences)


def address(place: Place) -> str:
    return f"{isolated(place.name)} (P-code {place.p_code})" if place.p_code else place.name


def isolated(text: str) -> str:
    """Left-to-right marks keep Arabic or Hebrew from changing places with the words and figures around it."""
    is_right_to_left = any("\u0590" <= letter <= "\u08ff" for letter in text)
    return f"\u200e{text}\u200e" if is_right_to_left else text
