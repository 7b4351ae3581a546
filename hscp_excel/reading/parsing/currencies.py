"""Currency codes and signs. Nothing is converted, so all that matters is whether two could be the same."""

import unicodedata

_CODES = (
    "AED AFN ALL AMD AOA ARS AUD AZN BAM BBD BDT BGN BHD BIF BOB BRL BSD BTN BWP BYN BZD CAD CDF CHF CLP CNY "
    "COP CRC CUP CVE CZK DJF DKK DOP DZD EGP ERN ETB EUR FJD GBP GEL GHS GMD GNF GTQ GYD HKD HNL HTG HUF IDR "
    "ILS INR IQD IRR ISK JMD JOD JPY KES KGS KHR KMF KPW KRW KWD KZT LAK LBP LKR LRD LSL LYD MAD MDL MGA MKD "
    "MMK MNT MRU MUR MVR MWK MXN MYR MZN NAD NGN NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR PLN PYG QAR RON RSD "
    "RUB RWF SAR SBD SCR SDG SEK SGD SLE SLL SOS SRD SSP SYP SZL THB TJS TMT TND TOP TRY TTD TWD TZS UAH UGX "
    "USD UYU UZS VES VND VUV WST XAF XCD XOF XPF YER ZAR ZMW ZWG ZWL"
)
_DOLLARS = "USD AUD CAD NZD SGD HKD TWD FJD SBD XCD BBD BSD BZD GYD JMD TTD SRD LRD NAD ZWL"
_FRANCS = "XOF XAF XPF CHF CDF BIF RWF GNF DJF KMF"
# Signs and everyday names, and the codes that each can stand for.
_SIGNS = {
    "$": f"{_DOLLARS} ARS BRL CLP COP CUP DOP MXN NIO UYU",
    "DOLLAR DOLLARS DÓLARES دولار": _DOLLARS,
    "US$ $US U$S": "USD",
    "€ EURO EUROS يورو": "EUR",
    "£": "GBP EGP LBP SDG SSP SYP",
    "¥": "JPY CNY",
    "CFA FCFA": "XOF XAF",
    "F FR FRANC FRANCS": _FRANCS,
    "RS ₨ RUPEES": "INR PKR NPR LKR MUR SCR",
    "SH SHS SHILLINGS": "KES UGX TZS SOS",
    "PESOS": "ARS CLP COP CUP DOP MXN PHP UYU",
    "KR": "SEK NOK DKK ISK",
    "ريال": "YER SAR OMR QAR IRR",
    "دينار": "IQD JOD LYD TND DZD KWD BHD",
    "جنيه": "EGP SDG SSP",
    "ليرة": "SYP LBP TRY",
    "R$ REAIS": "BRL", "R RAND": "ZAR", "KSH KSHS": "KES", "USH": "UGX", "TSH": "TZS", "AR ARIARY": "MGA",
    "BR BIRR": "ETB", "₦ NAIRA": "NGN", "₹": "INR", "₴ ГРН": "UAH", "₱": "PHP", "৳ TK TAKA": "BDT",
    "RP": "IDR", "₺ TL": "TRY", "؋ AFS": "AFN", "FRW": "RWF", "FC": "CDF", "FBU": "BIF", "MK": "MWK",
    "BS": "VES BOB", "S/": "PEN", "Q": "GTQ", "GOURDES": "HTG", "₵ GH₵": "GHS", "₪": "ILS", "₽": "RUB",
}  # fmt: skip
_MEANINGS = {
    **{code: {code} for code in _CODES.split() if code != "KGS"},
    **{sign: set(codes.split()) for signs, codes in _SIGNS.items() for sign in signs.split()},
}


def currency_of(label: str, own: str | None = None) -> str | None:
    """The currency that a label names: its code, where it can be only one. `own` is the workbook's."""
    label = label.upper().replace(" ", "").rstrip(".")
    if label in _MEANINGS:
        return min(_MEANINGS[label]) if len(_MEANINGS[label]) == 1 else label
    is_sign = len(label) == 1 and unicodedata.category(label) == "Sc"
    return label if label and (is_sign or label == own) else None


def named_currency(setting: str) -> str | None:
    """What the Currency setting says, be it "KES", "US dollars (USD)" or a name that we do not know."""
    words = (setting, *setting.replace("(", " ").replace(")", " ").split())
    found = [currency for word in words if (currency := currency_of(word))]
    codes = (currency for currency in found if currency in _CODES.split())
    return next(codes, found[0] if found else setting.upper().replace(" ", "").rstrip(".") or None)


def same_currency(one: str, other: str) -> bool:
    return bool(_MEANINGS.get(one, {one}) & _MEANINGS.get(other, {other}))
