"""A pack's language: its words, and its way of writing figures and dates.

Every message is a literal given to `say`, `count` or `marked`, which is how the tests find them all.
"""

import datetime
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from hscp_excel import words
from hscp_excel.sheets.layout import Locale

PLACEHOLDER = re.compile(r"\{([^{}]*)\}")
LEFT_MARK, RIGHT_MARK = "\u200e", "\u200f"


def marked(message: str) -> str:
    """For a message that is given to `say` later."""
    return message


# A catalogue gives its conventions as messages too. Each has this English value.
CONVENTIONS = {
    "direction": "ltr",
    "digits": "0123456789",
    "decimal mark": ".",
    "thousands mark": ",",
    "months": "Jan, Feb, Mar, Apr, May, Jun, Jul, Aug, Sep, Oct, Nov, Dec",
    "date in a cell": "yyyy-mm-dd",
    "Excel language code": "409",
    "list separator": ", ",
}


@dataclass(frozen=True, eq=False)
class Language:
    name: str = "English"
    tag: str = "en"
    messages: Mapping[str, Sequence[str]] = field(default_factory=dict)  # by the English: each plural form
    conventions: Mapping[str, str] = field(default_factory=lambda: CONVENTIONS)
    plural: Callable[[int], int] = lambda n: int(n != 1)

    @property
    def is_right_to_left(self) -> bool:
        return self.conventions["direction"] == "rtl"

    def say(self, message: str, /, **values: str | float) -> str:
        return self._filled(self.messages.get(message, [message])[0], values)

    def count(self, one: str, many: str, n: float, /, **values: str | float) -> str:
        forms = self.messages.get(one)
        form = forms[self.plural(round(n))] if forms else one if n == 1 else many
        return self._filled(form, {"n": n, **values})

    def _filled(self, form: str, values: Mapping[str, str | float]) -> str:
        def shown(found: re.Match[str]) -> str:
            value = values[found[1]]
            return self.apart(value) if isinstance(value, str) else self.number(value)

        text = PLACEHOLDER.sub(shown, form)
        # A spreadsheet takes a cell's direction from its first letter.
        return RIGHT_MARK + text if self.is_right_to_left and values and not _starts_right(text) else text

    def apart(self, text: str) -> str:
        """Keeps text in the other script from changing places with the words and figures around it.

        Marks are used, since older Excel shows Unicode's isolates as boxes.
        """
        if not self.is_right_to_left:
            return f"{LEFT_MARK}{text}{LEFT_MARK}" if "R" in _directions(text) else text
        is_foreign = _directions(text) == {"L"} or re.fullmatch(r"[\d-]+-[\d-]+", text)
        return f"{RIGHT_MARK}{LEFT_MARK}{text}{LEFT_MARK}{RIGHT_MARK}" if is_foreign else text

    def joined(self, parts: Sequence[str], between: str | None = None) -> str:
        return (between or self.conventions["list separator"]).join(map(self.apart, filter(None, parts)))

    def listed(self, names: Sequence[str], most: int = 12) -> str:
        if len(names) > most:
            names = [*names[: most - 1], self.say("{n} more", n=len(names) - most + 1)]
        if len(names) < 2:
            return self.joined(names)
        return self.say("{these} and {last}", these=self.joined(names[:-1]), last=names[-1])

    @cached_property
    def _figures(self) -> dict[int, str]:
        digits, point, comma = (
            self.conventions[name] for name in ("digits", "decimal mark", "thousands mark")
        )
        # With an ordinary space, a line could break inside a figure, and Arabic would swap its parts.
        return dict(zip(map(ord, "0123456789.,"), (*digits, point, comma.replace(" ", "\xa0")), strict=True))

    def digits(self, whole: int | str) -> str:
        return str(whole).translate(self._figures)

    def number(self, value: float) -> str:
        return self.digits(words.number(value))

    def money(self, amount: float) -> str:
        return self.digits(words.money(amount, ""))

    def percent(self, share: float) -> str:
        bound, _, figure = words.percent(share).removesuffix("%").rpartition(" ")
        shown = self.say("{figure}%", figure=self.digits(figure))
        if bound == "under":
            return self.say("under {share}", share=shown)
        return self.say("over {share}", share=shown) if bound else shown

    def day_and_month(self, date: datetime.date) -> str:
        month = re.split("[,،]", self.conventions["months"])[date.month - 1].strip()
        return self.say("{day} {month}", day=date.day, month=month)

    def day(self, date: datetime.date) -> str:
        return self.say(
            "{day_and_month} {year}", day_and_month=self.day_and_month(date), year=self.digits(date.year)
        )

    def moment(self, time: datetime.datetime) -> str:
        clock = words.moment(time).removeprefix(words.day(time)).strip()
        return self.joined([self.day(time), self.digits(clock)], " ")

    @cached_property
    def locale(self) -> Locale:
        code = self.conventions["Excel language code"]
        if self.conventions["digits"] == "٠١٢٣٤٥٦٧٨٩":
            code = f"2{code:0>6}"
        elif self.conventions["decimal mark"] == ".":  # the code would bring in marks of its own
            code = CONVENTIONS["Excel language code"]
        page = self.say("page {page} of {pages}", page="\1", pages="\2").replace("&", "&&")
        page = "&A, " + page[:40].replace("\1", "&P").replace("\2", "&N")
        return Locale(
            self.is_right_to_left,
            "" if code == CONVENTIONS["Excel language code"] else code,
            self.digits(","),
            self.conventions["date in a cell"],
            self.say("Made by HSCP"),
            # LibreOffice garbles Arabic beside a middle dot.
            self.conventions["list separator"] if self.is_right_to_left else Locale.separator,
            self.say("Total"),
            "&P/&N" if self.is_right_to_left else page,  # a footer always runs left to right
        )


def _starts_right(text: str) -> bool:
    return _directions(text[:1]) == {"R"}


def _directions(text: str) -> set[str]:
    """Of its letters and marks: L, R, both or neither."""
    kinds = set(map(unicodedata.bidirectional, text))
    return {"R" if kind == "AL" else kind for kind in kinds & {"L", "R", "AL"}}


ENGLISH = Language()
