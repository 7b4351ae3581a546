"""What can go wrong that is not a fault of ours."""

import contextlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    """Something wrong or doubtful in the input: where it is, what it is, and what to do."""

    sheet: str
    cell: str
    what: str
    fix: str = ""
    is_warning: bool = False
    is_unread: bool = False  # it names something that the plan takes no account of
    kind: str = ""  # shared by warnings of one kind, where `fix` is not

    @property
    def place(self) -> str:
        return "!".join(part for part in (self.sheet, self.cell) if part)

    def __str__(self) -> str:
        text = f"{self.what} {self.fix}".strip()
        return f"{self.place}: {text}" if self.place else text


class InputError(Exception):
    """The input cannot be used. `findings` holds every problem found, not only the first."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self.findings = tuple(findings)
        super().__init__(self.findings)

    def __str__(self) -> str:
        return "\n".join(map(str, self.findings))


def refusal(what: str, fix: str = "") -> InputError:
    """An error about a whole file or request, which no one cell causes."""
    return InputError([Finding("", "", what, fix)])


@contextlib.contextmanager
def naming(source: str) -> Iterator[None]:
    """A refusal also says what the job was working from."""
    try:
        yield
    except InputError as error:
        if source:
            error.add_note(source)
        raise


class NoPlanError(Exception):
    """No plan satisfies the rules. The message gives the cause."""


class NoPlanInTime(NoPlanError):
    """None was found, though there may be one."""
