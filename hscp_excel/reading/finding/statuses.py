"""Rows that a column such as Status or On hold seems to rule out."""

import re
from collections.abc import Sequence

from hscp_excel.problem.cells import Value
from hscp_excel.problem.schema.synonyms import NO, YES
from hscp_excel.reading.parsing.text import as_text, keys, words_in

_OUT = keys(
    "closed blocked impassable suspended cancelled canceled inactive unavailable expired damaged broken hold "
    "quarantine quarantined deleted rejected refused recalled reserved duplicate void fermé fermée bloqué "
    "annulé annulée périmé rejeté panne cerrado cerrada bloqueado cancelado rechazado vencido dañado "
    "مغلق مغلقة ملغى تالف مرفوض"
)
_IN = keys(
    "open ok good active available confirmed approved valid verified usable passable functional operational "
    "service use issue include ouvert ouverte approuvé confirmé disponible abierto abierta aprobado مفتوح"
)
_NOT = keys("not non no pas out غير")
_YES, _NO = keys(" ".join((*YES, "x"))), keys(" ".join(NO))


def ruled_out(header: str, values: Sequence[Value]) -> list[int]:
    """Their positions. A yes or a no means what the header asks: yes rules a row out under On hold."""
    asked = set(words_in(header))
    answers = _YES if _rules_out(asked) else _NO if asked & _IN else frozenset()

    def is_out(text: str) -> bool:
        """Far into a sentence, such a word may be about anything."""
        clauses = (set(words_in(clause)[:4]) for clause in re.split(r"[,;:.(]| [-–] ", text))
        return bool(words := set(words_in(text))) and (words <= answers or any(map(_rules_out, clauses)))

    verdicts = {value: isinstance(value, str | bool) and is_out(as_text(value)) for value in set(values)}
    return [at for at, value in enumerate(values) if verdicts[value]]


def _rules_out(words: set[str]) -> bool:
    return bool(words & (_IN if words & _NOT else _OUT))
