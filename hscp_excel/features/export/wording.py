"""Figures, periods and sites as a pack spells them out."""

import datetime
import itertools
from collections.abc import Iterable, Sequence

from hscp_excel.features.export.language import Language
from hscp_excel.features.export.pack import DistributionLine, Load, PackItem, Period, Trip
from hscp_excel.plan.timetable.working_days import Moment
from hscp_excel.plan.waybill_register import LotLoad
from hscp_excel.sheets.map.points import Place
from hscp_excel.sheets.placement.localising import runs_right_to_left


def or_unknown(language: Language, value: float | None) -> float | str:
    return language.say("unknown") if value is None else value


def weight(language: Language, kg: float | None) -> str:
    return language.say("weight unknown") if kg is None else language.say("{figure} kg", figure=_rounded(kg))


def volume(language: Language, m3: float | None) -> str:
    return language.say("volume unknown") if m3 is None else language.say("{figure} m³", figure=_rounded(m3))


def _rounded(value: float) -> float:
    return round(value) if value >= 100 else value


def overload(language: Language, trip: Trip) -> str:
    sizes = (weight, trip.over_kg), (volume, trip.over_m3)
    return language.listed([measured(language, over) for measured, over in sizes if over])


def overload_warning(language: Language, trip: Trip) -> str:
    return language.say(
        "This load is {excess} over what the vehicle holds. Ask the coordinator before loading.",
        excess=overload(language, trip),
    )


def cold_warning(language: Language, loads: Iterable[Load]) -> str:
    """Empty if none of them is cold."""
    names = dict.fromkeys(load.item.name for load in loads if load.is_cold)
    return language.say("Keep cold: {items}.", items=language.listed(list(names))) if names else ""


def days(language: Language, first: datetime.date, last: datetime.date) -> str:
    if first == last:
        return language.day(first)
    start = language.day_and_month(first) if first.year == last.year else language.day(first)
    return language.say("{first_day} to {last_day}", first_day=start, last_day=language.day(last))


def when(language: Language, period: Period) -> str:
    if period.first_day and period.last_day:
        span = days(language, period.first_day, period.last_day)
        return language.say("{days} (period {period})", days=span, period=period.number)
    return language.say("Period {period}", period=period.number)


def day_and_time(language: Language, moment: Moment) -> str:
    day = language.day(moment.date) if moment.date else language.say("Day {n}", n=moment.day)
    return language.say("{day}, about {time}", day=day, time=f"{moment.time:%H:%M}")


def departure(language: Language, trip: Trip) -> str:
    return (
        day_and_time(language, trip.times.leaves)
        if trip.times
        else when(language, trip.dispatch or trip.arrival)
    )


def arrival(language: Language, trip: Trip) -> str:
    return day_and_time(language, trip.times.arrives) if trip.times else when(language, trip.arrival)


def vehicle(language: Language, trip: Trip) -> str:
    if not (trip.times and trip.times.number):
        return trip.vehicle
    return language.say("{vehicle} no. {n}", vehicle=trip.vehicle, n=trip.times.number)


def afterwards(language: Language, trip: Trip) -> str:
    """Empty where the vehicle simply comes back and works on."""
    if trip.times and trip.times.moves_at:
        move = language.say("Drives empty to {site}", site=trip.times.moves_to)
        return f"{move} ({day_and_time(language, trip.times.moves_at)})"
    return (
        language.say("Stays at {site}", site=trip.times.stays_at)
        if trip.times and trip.times.stays_at
        else ""
    )


def period_runs(language: Language, numbers: Sequence[int]) -> str:
    runs = [[n for _, n in run] for _, run in itertools.groupby(enumerate(numbers), lambda p: p[1] - p[0])]
    return language.joined(
        [
            language.say("{first} to {last}", first=run[0], last=run[-1])
            if run[1:]
            else language.number(run[0])
            for run in runs
        ]
    )


def address(language: Language, place: Place) -> str:
    if not place.p_code:
        return place.name
    return language.say("{site} (P-code {code})", site=place.name, code=place.p_code)


def use_by(language: Language, lot: LotLoad) -> str:
    if lot.use_by[:1].isdigit():
        return language.day(datetime.date.fromisoformat(lot.use_by))
    return lot.use_by and language.say("Period {period}", period=int(lot.use_by.split()[-1]))


def with_its_lot(language: Language, load: Load) -> str:
    """The item's name, and under it whatever is known of its lot."""
    if not (lot := load.lot):
        return load.item.name
    facts = (
        (language.say("Lot"), lot.lot),
        (language.say("Use by"), use_by(language, lot)),
        (language.say("Donor"), lot.donor),
        (language.say("Only for"), lot.only_for),
    )
    lines = (language.say("{label}: {value}", label=label, value=value) for label, value in facts if value)
    return "\n".join([load.item.name, *lines])


def in_place_of(language: Language, ration: DistributionLine) -> str:
    """Empty unless it is a substitute."""
    if not ration.replaces:
        return ""
    return language.say("Each replaces {number} of {item}", number=ration.worth, item=ration.replaces)


def item_name(language: Language, item: PackItem) -> str:
    if not item.unit:
        return item.name
    if runs_right_to_left(item.name) == runs_right_to_left(item.unit):
        return language.apart(f"{item.name} ({item.unit})")
    return f"{language.apart(item.name)} ({language.apart(item.unit)})"
