"""Headers and sheet names that say that what is under them is the user's own."""

import re

from hscp_excel.problem.cells import Value
from hscp_excel.reading.parsing.text import as_text, keys, split_brackets, word_key, words_in

OWN_MARK = "(note)"
_NOTE = keys(
    "note notes remark remarks comment comments remarque remarques commentaire commentaires nota notas "
    "observaciones comentario comentarios ملاحظة ملاحظات"
)
_LOT = keys(
    "lot lots batch donor shipment consignment waybill po order grant fund project programme program owner "
    "supplier source vessel ship container ref reference bailleur donateur expédition fournisseur projet "
    "lote donante envío proveedor proyecto الدفعة دفعة المانح الشحنة"
)
_NUMBERED = keys("no nr n num number id code name ref de du del numéro número رقم")
_ROW_NUMBER = keys("no nr n sn sno slno srno serial row line id")
_EXPIRY = re.compile(r"expir|best.?before|use.?by|\b(?:bbd|bub)\b|péremption|caducidad|vencimiento", re.I)


def names_expiry(header: str) -> bool:
    return bool(_EXPIRY.search(header))


def is_marked_own(name: Value) -> bool:
    """As in `Distance (note)`. A plain `Notes` is no mark: that is where people say that a bridge is down."""
    text = name if isinstance(name, str) else ""
    return word_key(split_brackets(text)[1]) in _NOTE or text.lower().rstrip().endswith(OWN_MARK)


def is_remarks(header: Value) -> bool:
    return word_key(as_text(header)) in _NOTE


def names_lots(header: Value) -> bool:
    """`Donor` or `Batch no.`, but not `Order quantity`."""
    words = set(words_in(split_brackets(as_text(header))[0]))
    return bool(words & _LOT) and words <= _LOT | _NUMBERED


def numbers_rows(header: Value) -> bool:
    return as_text(header) == "#" or word_key(as_text(header)) in _ROW_NUMBER
