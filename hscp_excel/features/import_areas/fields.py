"""One column of a needs table, and what its header and its cells say that it holds."""

import datetime
import re
from dataclasses import dataclass
from functools import cached_property

from hscp_excel.features.import_areas.vocabulary import (
    COUNTS,
    ColumnRole,
    Meaning,
    latin_words,
    meaning_of,
    multiple_in,
)
from hscp_excel.problem.cells import Value
from hscp_excel.reading.parsing.numbers import is_number
from hscp_excel.reading.parsing.text import as_text, is_dash, keys, name_key
from hscp_excel.reading.records.table import column_letters

_P_CODE = re.compile(r"[A-Z]{2,3}\d{2,12}")
_TIMES = keys(
    "date year month week quarter round period validity projection season "
    "annee mois semaine periode fecha ano mes periodo ronda"
)


@dataclass(frozen=True, eq=False)
class SourceColumn:
    """One column of a needs table."""

    place: int
    headers: tuple[str, ...]  # from the top of a stacked header down
    tag: str
    cells: list[Value]  # one for each row of `Layout.indexes`
    known: Meaning | None = None  # where the cells show it, whatever the header says
    doubt: str = ""  # about how it is read, to follow its name

    def __str__(self) -> str:
        said = " / ".join(self.headers) or self.tag
        return f'{self.letter} "{said}"' if said else self.letter

    @property
    def letter(self) -> str:
        return column_letters(self.place)

    @cached_property
    def words(self) -> set[str]:
        return set(latin_words(" ".join((*self.headers, self.tag))))

    @property
    def role(self) -> ColumnRole | None:
        return self.meaning.role if self.meaning else None

    @property
    def multiple(self) -> str:
        return multiple_in(" ".join((*self.headers, self.tag)))

    @property
    def level(self) -> int | None:
        return self.meaning.level if self.meaning else None

    @cached_property
    def tells_when(self) -> bool:
        is_dated = any(isinstance(cell, datetime.date) for cell in self.cells[:5])
        return self.role not in COUNTS and (is_dated or bool(self.words & _TIMES) or "current" in self.texts)

    @cached_property
    def texts(self) -> list[str]:
        return ["" if is_dash(cell) else as_text(cell) for cell in self.cells]

    @cached_property
    def variety(self) -> int:
        return len({name_key(text) for text in set(self.texts) if text})

    @cached_property
    def sample(self) -> list[str]:
        return [text for text in self.texts if text][:200]

    @cached_property
    def holds_numbers(self) -> bool:
        return sum(map(is_number, self.sample)) > len(self.sample) / 2

    @cached_property
    def meaning(self) -> Meaning | None:
        said = self.known or meaning_of("".join(self.headers[-1:]), " ".join(self.headers), self.tag)
        if not self.sample or (said and said.role in COUNTS and not self.holds_numbers):
            return None
        if said and self.words in ({"x"}, {"y"}) and not re.search("[.,]", "".join(self.sample)):
            return None
        codes = sum(bool(_P_CODE.fullmatch(text)) for text in self.sample)
        if (not said or said.role is ColumnRole.NAME) and codes > 0.9 * len(self.sample):
            return Meaning(ColumnRole.CODE, said.level if said else None)
        return said
