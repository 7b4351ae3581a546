"""Words that qualify a figure, taken apart: in a header's brackets, in a unit column, or beside it."""

import re
from dataclasses import dataclass
from functools import lru_cache

from hscp_excel.reading.parsing.currencies import currency_of, same_currency
from hscp_excel.reading.parsing.text import keys, word_key, words_in
from hscp_excel.reading.parsing.units import MULTIPLES, PER, SECONDS, is_unit

# Only these are passed over. Any other word may be a unit that we do not know.
_REMARKS = keys(
    "in of the a x en de du des d el la في optional required estimate estimated est approx approximate "
    "approximately about planned plan forecast projected current actual latest updated revised confirmed "
    "average avg net gross number no nos nb count qty quantity amount value census survey working decimal "
    "wgs 84 max maximum estimé estimée estimation prévu prévue nombre quantité estimado estimada previsto "
    "número cantidad تقديري عدد"
)
_TOTAL = keys("total totals totale overall إجمالي الإجمالي المجموع")
_YEAR = re.compile(r"(?:19|20)\d\d")

Words = tuple[str, ...]


@dataclass(frozen=True)
class Qualifier:
    text: str = ""
    multiple: float = 1  # thousands
    counted: Words = ()  # tonnes, cartons, or whatever else is left over
    pers: tuple[Words, ...] = ()  # per tonne, weekly
    currency: str = ""
    is_total: bool = False
    has_remark: bool = False


@lru_cache(maxsize=1 << 10)
def qualifier(text: str, of_money: bool = False, of_time: bool = False, own: str | None = None) -> Qualifier:
    """`own` is the workbook's currency. Under a column `of_time`, days are counted; elsewhere, a rate."""
    if of_money and (currency := currency_of(text, own)):
        return Qualifier(text, currency=currency)
    first, *rest = PER.split(text)
    currency, multiple, counted = "", 1.0, []
    pers = [tuple(word for word in words_in(part) if word not in _REMARKS and word != "1") for part in rest]
    is_total = has_remark = False
    for token in first.replace(", ", " ").split():
        if of_money and (found := currency_of(token, own)) and same_currency(found, currency or found):
            currency = max(currency, found, key=len)
            continue
        words = words_in(token)
        has_remark |= not words or bool(re.search(r"[~<>+±≈?*]", token))
        counted += [token] if not words and currency_of(token) else []
        for word in words:
            if word_key(word) in MULTIPLES:
                multiple *= MULTIPLES[word_key(word)]
            elif word in SECONDS and len(word) > 1 and not of_time:
                pers.append((word,))
            elif word in _TOTAL:
                is_total = has_remark = True
            elif (word in _REMARKS and not (of_time and word in SECONDS)) or (
                _YEAR.fullmatch(word) and not is_unit(text.partition(word)[2])
            ):
                has_remark = True
            elif word not in counted:
                counted.append(word)
    return Qualifier(text, multiple, tuple(counted), tuple(pers), currency, is_total, has_remark)


def names_a_unit(text: str) -> bool:
    """Whether it is a unit that we know, such as "in tonnes", "USD per MT" or "per day", and no more."""
    said = qualifier(text, of_money=True)
    parts = [" ".join(words) for words in (said.counted, *said.pers) if words]
    return bool(parts or said.currency or said.multiple != 1) and all(map(is_unit, parts))
