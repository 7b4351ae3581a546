"""Units written in a header's brackets or beside a number. One that changes the figure is never ignored."""

import re
import unicodedata

from hscp_excel.problem.schema.columns import NUMERIC, Column, Kind
from hscp_excel.reading.text import CellError, word_key


def _sizes(*groups: tuple[float, str]) -> dict[str, float]:
    return {word: size for size, words in groups for word in words.split()}


KILOGRAMS = _sizes(
    (1, "kg kgs kilo kilos kilogram kilograms kilogramme kilogrammes"),
    (0.001, "g gram grams gramme grammes"),
    (1000, "t mt ton tons tonne tonnes metricton metrictons metrictonnes"),
    (0.45359237, "lb lbs pound pounds"),
)
CUBIC_METRES = _sizes(
    (1, "m3 cbm cubicmetre cubicmetres cubicmeter cubicmeters"),
    (0.001, "l litre litres liter liters dm3"),
    (1e-6, "cm3 ml cc"),
    (0.028316846592, "ft3 cuft cubicfeet"),
)
_DAY = 86_400
_SECONDS = _sizes(
    (1, "s sec secs second seconds"),
    (60, "min mins minute minutes"),
    (3600, "h hr hrs hour hours heures"),
    (_DAY, "d day days daily jour jours"),
    (7 * _DAY, "week weeks weekly semaine semaines"),
    (30 * _DAY, "month months monthly mois"),
    (365 * _DAY, "year years yearly annual"),
)
_MULTIPLES = _sizes(
    (100, "hundreds"),
    (1e3, "000 000s 1000 1000s x1000 k thousand thousands milliers"),
    (1e6, "mn million millions"),
)
_SPEEDS = _sizes((1, "kmh kmhr kph kmhour kmperh kmperhour"), (1.609344, "mph"))
_CONVERTIBLE = {
    "kg": KILOGRAMS,
    "m3": CUBIC_METRES,
    "seconds": _SECONDS,
    "days": {word: size / _DAY for word, size in _SECONDS.items()},
    # Not days: a working day is not 24 hours.
    "hours": {word: size / 3600 for word, size in _SECONDS.items() if size < _DAY},
}
_CURRENCY_SIGNS = {"€": "EUR", "£": "GBP", "US$": "USD", "₹": "INR", "₦": "NGN", "₴": "UAH", "₱": "PHP"}
_CURRENCY_CODES = (
    "USD EUR GBP CHF CAD AUD JPY CNY SEK NOK DKK XOF XAF CFA FCFA MGA KES ETB SOS SDG SSP UGX TZS NGN CDF "
    "MZN MWK ZAR EGP YER SYP LBP JOD IQD TRY AFN PKR INR BDT NPR MMK PHP IDR UAH HTG COP MXN BRL"
)
_OTHER_BULK = "m metre metres meter meters m2 sqm gal gallon gallons ltr ltrs litro litros tonelada toneladas"
_HOUSEHOLDS = {"households", "hh", "families", "menages"}
_PER = re.compile(r"/|\bper\b|\bpar\b", re.IGNORECASE)


def currency_of(label: str) -> str | None:
    """The code of a currency sign or code. A sign that many countries share, such as $, is left as it is."""
    label = label.strip().upper()
    if label in _CURRENCY_CODES.split() or label in _CURRENCY_SIGNS:
        return _CURRENCY_SIGNS.get(label, label)
    return label if len(label) == 1 and unicodedata.category(label) == "Sc" else None


def same_currency(one: str, other: str) -> bool:
    signs = [code for code in (one, other) if len(code) == 1]
    return one == other or (len(signs) == 1 and not {one, other} & set(_CURRENCY_SIGNS.values()) - {"USD"})


def is_percent(unit: str) -> bool:
    return "%" in unit or word_key(unit) in ("percent", "percentage", "pct", "inpercent")


def is_unit(word: str) -> bool:
    key = word_key(word)
    return (
        bool(currency_of(word)) or word == "%" or key in KILOGRAMS or key in CUBIC_METRES or key in _SECONDS
    )


def label_scale(column: Column, label: str) -> float | None:
    """What to multiply by for the unit beside a number, or None if it does not belong in this column."""
    key = word_key(label)
    if key and key.rstrip("s") == column.unit.rstrip("s"):
        return 1
    return _CONVERTIBLE.get(column.unit, {}).get(key)


def header_scale(column: Column, unit: str, period_days: float | None) -> float:
    """What to multiply a column by for the unit in its header. Other remarks in brackets change nothing.

    Where the workbook does not say how long a period is, it may be a day, a week or a month.
    """
    if not unit or column.kind not in NUMERIC:
        return 1
    counted, *pers = (_words(part) for part in _PER.split(unit))
    wrong = CellError(
        f'{column.name} cannot be given in "{unit}".', f"{column.help} Convert the figures and the header."
    )
    if column.unit == "km/h":
        if word_key(unit) not in _SPEEDS:
            raise wrong
        return _SPEEDS[word_key(unit)]
    sizes = _CONVERTIBLE.get(column.unit, {})
    if column.unit in ("hours", "days") and column.since > 1:
        # Stricter than older columns can become: an unknown word may be a unit in another language.
        spans_of = {sizes.get(word) for word in counted if word in _SECONDS}
        if len(spans_of) != 1 or any(word not in column.name.split()[2:] for part in pers for word in part):
            raise wrong
        if (size := spans_of.pop()) is None:
            raise wrong
        return size
    scale = max((_MULTIPLES[word] for word in counted if word in _MULTIPLES), default=1.0)
    if known := [sizes[word] for word in counted if word in sizes]:
        scale *= known[0]
    elif (sizes and any(map(is_unit, counted))) or (column.unit == "people" and _HOUSEHOLDS & set(counted)):
        raise wrong
    per_words = [word for part in pers for word in part if word not in column.name.split()[2:]]
    if any(word in ("km", "mile", "tkm") or word.isdigit() and word != "1" for word in per_words):
        raise wrong
    if column.kind is Kind.MONEY:
        weights = {KILOGRAMS[word] for word in per_words if word in KILOGRAMS}
        if weights - ({1000} if column.name == "Cost per tonne" else set()) or "m" in counted:
            raise wrong
    spans = [] if sizes and not pers else [word for word in (*counted, *per_words) if len(word) > 1]
    if column.unit == "periods":
        spans = counted
    for seconds in (_SECONDS[word] for word in spans if word in _SECONDS):
        if not period_days and not _DAY <= seconds <= 31 * _DAY:
            raise wrong
        if period_days and not is_about(seconds / _DAY, period_days):
            raise CellError(
                f'{column.name} goes by periods, which last {period_days} day(s), not by "{unit}".',
                "Convert the figures and the header, or set Period length days in Settings.",
            )
    return scale


def days_in(unit: str, period_days: int | None) -> float | None:
    """The span of time that a unit such as "kg/day" or "per period" names, if it names one."""
    words = [word for part in _PER.split(unit) for word in _words(part)]
    spans = (_SECONDS[word] / _DAY for word in words if word in _SECONDS)
    return next(spans, period_days if "period" in words else None)


def is_about(days: float, other: float | None) -> bool:
    """Close enough that 28 days pass for a month."""
    return other is not None and abs(days / other - 1) <= 0.08


def physical_unit(unit: str) -> tuple[str, float] | None:
    """("kg", 1000) for tonnes, ("m3", 0.001) for litres, None for anything but a weight or a volume."""
    for word in _words(_PER.split(unit)[0]):
        for name in ("kg", "m3"):
            if word in _CONVERTIBLE[name]:
                return name, _CONVERTIBLE[name][word]
    return None


def is_bulk(unit: str) -> bool:
    """Whether any fraction of it can be sent: true of "kg", but not of "tent" or "25 kg bag"."""
    key = word_key(unit)
    return key in KILOGRAMS or key in CUBIC_METRES or key in _OTHER_BULK.split()


def _words(text: str) -> list[str]:
    return [key for word in (text, *text.split()) if (key := word_key(word))]
