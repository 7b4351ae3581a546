"""The words for units, and their sizes."""

import re
from collections.abc import Sequence

from hscp_excel.reading.parsing.text import keys, word_key, words_in


def _sizes(*groups: tuple[float, str]) -> dict[str, float]:
    return {word: size for size, words in groups for word in keys(words)}


KILOGRAMS = _sizes(
    (1, "kg kgs kilo kilos kilogram kilograms kilogramme kilogrammes kilogramo kilogramos"),
    (1, "كغ كغم كجم كيلو كيلوغرام كيلوجرام"),
    (0.001, "g gr gram grams gramme grammes gramo gramos غرام جرام"),
    (1000, "t mt mts tm ton tons tonne tonnes tonelada toneladas طن أطنان"),
    (0.45359237, "lb lbs pound pounds libra libras"),
)
CUBIC_METRES = _sizes(
    (1, "m3 cbm cubicmetre cubicmetres cubicmeter cubicmeters mètrescubes metroscúbicos م3 مترمكعب"),
    (0.001, "l ltr ltrs litre litres liter liters litro litros dm3 لتر"),
    (1e-6, "cm3 ml cc"),
    (0.028316846592, "ft3 cuft cubicfeet"),
)
DAY = 86_400
SECONDS = _sizes(
    (1, "s sec secs second seconds secondes segundos ثانية"),
    (60, "min mins minute minutes minutos دقيقة دقائق"),
    (3600, "h hr hrs hour hours heure heures hora horas ساعة ساعات"),
    (DAY, "d j day days daily jour jours journalier día días diario diaria يوم أيام يومي يوميا"),
    (7 * DAY, "wk wks week weeks weekly semaine semaines hebdomadaire semana semanas semanal أسبوع أسابيع"),
    (30 * DAY, "month months monthly mois mensuel mensuelle mes meses mensual شهر أشهر شهري شهريا"),
    (365 * DAY, "year years yearly annual an ans année annuel año años anual سنة"),
)
MULTIPLES = _sizes(
    (100, "hundreds"),
    (1e3, "000 000s 1000 1000s k thousand thousands mille milliers mil miles ألف آلاف"),
    (1e6, "mn mio million millions millón millones مليون ملايين"),
)
SPEEDS = _sizes((1, "kmh kmhr kph kmhour kmperh kmperhour كمساعة كمس"), (1.609344, "mph"))
CONVERTIBLE = {
    "kg": KILOGRAMS,
    "m3": CUBIC_METRES,
    "seconds": SECONDS,
    # Not hours for days, nor days for hours: a working day is not 24 hours.
    "days": {word: size / DAY for word, size in SECONDS.items() if size >= DAY},
    "hours": {word: size / 3600 for word, size in SECONDS.items() if size < DAY},
}
# What can be counted, under our word for it.
_COUNTED = {
    "unit": "unit unité unidad unidades وحدة وحدات",
    "piece": "piece pc pce each ea item pieza قطعة قطع",
    "person": "person people individual ind capita head pax beneficiary beneficiaries personne habitant "
    "bénéficiaire persona beneficiario habitante شخص أشخاص فرد نسمة",
    "household": "household hh family families ménage famille hogar hogares familia أسرة أسر",
    "period": "period période periodo فترة فترات",
    "trip": "trip load rotation voyage trajet viaje رحلة رحلات",
    "vehicle": "vehicle truck véhicule camion camiones vehículo مركبة شاحنة",
    "delivery": "delivery livraison entrega",
    "km": "km kilometre kilometer kilómetro كم",
    "degree": "degree deg dd degré grado",
    "pack": "pack package packet colis paquet paquete عبوة",
    "bag": "bag sack sac saco bolsa كيس أكياس",
    "carton": "carton ctn box boxes case caisse boîte caja cartones كرتون كرتونة صندوق",
    "bale": "bale bundle ballot fardo",
    "can": "can jerrycan jerrican tin bottle drum bidon bidones bouteille botella lata",
    "kit": "kit set",
    "pallet": "pallet palette palé",
}
_THINGS = {word: thing for thing, words in _COUNTED.items() for word in keys(words)}
PACKS = frozenset({"pack", "bag", "carton", "bale", "can"})
_METRIC = keys("metric métrique métriques métrica métricas متري")
_OTHER_BULK = keys("m metre metres meter meters m2 sqm gal gallon gallons")
PER = re.compile(r"/|\b(?:per|par|por|لكل)\b", re.IGNORECASE)


def unit_key(words: Sequence[str]) -> str:
    return "".join(word for word in words if word not in _METRIC)


def thing(words: Sequence[str]) -> str:
    """Our word for what these words count, or failing that their own singular."""
    key = unit_key(words)
    return _THINGS.get(key) or _THINGS.get(key.removesuffix("s"), key.removesuffix("s"))


def measure_of(words: Sequence[str]) -> tuple[str, float] | None:
    """("kg", 1000) for tonnes, ("m3", 0.001) for litres, None for anything but a weight or a volume."""
    key = unit_key(words)
    return next(((name, CONVERTIBLE[name][key]) for name in ("kg", "m3") if key in CONVERTIBLE[name]), None)


def physical_unit(unit: str) -> tuple[str, float] | None:
    """The weight or volume that a text such as "tonnes a week" mentions."""
    words = words_in(PER.split(unit)[0])
    return next(filter(None, map(measure_of, (words, *([word] for word in words)))), None)


def is_unit(text: str) -> bool:
    """Whether all of it names a measure, a span of time, a multiple or something that is counted."""
    words = [word for word in words_in(text) if word_key(word) not in MULTIPLES]
    is_known = measure_of(words) or unit_key(words) in (*SECONDS, "%") or thing(words) in _COUNTED
    return bool(is_known or (words_in(text) and not words))


def is_counted(text: str) -> bool:
    return thing(words_in(text)) in _COUNTED


def is_percent(unit: str) -> bool:
    return "%" in unit or word_key(unit) in ("percent", "percentage", "pct", "inpercent")


def days_in(unit: str, period_days: int | None) -> float | None:
    """The span of time that a unit such as "kg/day" or "per period" names, if it names one."""
    words = words_in(unit)
    spans = (SECONDS[word] / DAY for word in words if word in SECONDS)
    return next(spans, period_days if "period" in (thing([word]) for word in words) else None)


def is_about(days: float, other: float | None) -> bool:
    """Close enough that 28 days pass for a month."""
    return other is not None and abs(days / other - 1) <= 0.08


def is_bulk(unit: str) -> bool:
    """Whether any fraction of it can be sent: true of "kg", but not of "tent" or "25 kg bag"."""
    return bool(measure_of(words_in(unit))) or word_key(unit) in _OTHER_BULK
