"""A cell that lists names, with commas between them. A name may stand for several things."""

import re
from collections.abc import Iterable, Iterator

from hscp_excel.reading.parsing.text import by_word, name_key, nearest, quoted


class NameList:
    def __init__(self, meanings: Iterable[tuple[str | None, str]]) -> None:
        """Each name with one thing that it stands for."""
        self._spelling: dict[str, str] = {}
        self._meant: dict[str, set[str]] = {}
        for name, meant in meanings:
            if name:
                self._spelling.setdefault(name_key(name), name)
                self._meant.setdefault(name_key(name), set()).add(meant)

    def meant_by(self, text: str) -> frozenset[str]:
        return frozenset(
            each for name in self._names_in(text) for each in self._meant.get(name_key(name), ())
        )

    def unknown_in(self, text: str) -> Iterator[tuple[str, str]]:
        """Each with advice on how to correct it."""
        for name in self._names_in(text) or [text]:
            if name_key(name) not in self._meant:
                near = nearest(name, by_word(self._spelling.values()))
                yield (
                    name,
                    f"Did you mean {quoted(near)}?" if near else "Correct it. Put commas between names.",
                )

    def _names_in(self, text: str) -> list[str]:
        """A name may itself hold a comma, so the longest run of parts that is a name is taken for one."""
        parts, names = re.split(r"([,;،])", text), []
        while parts:
            ends = range(len(parts), 0, -2)
            end = next((end for end in ends if name_key("".join(parts[:end]).strip()) in self._meant), 1)
            names.append("".join(parts[:end]).strip())
            parts = parts[end + 1 :]
        return [name for name in names if name]
