"""Folder and file names that are safe on Windows, macOS and Linux, whatever a partner is called."""

import itertools
import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from enum import Enum

COORDINATOR = "Coordinator - all partners"
KEPT = "Kept from earlier exports"
_LONGEST = 40  # the name is in the path twice, and Excel opens no path of over 218 characters
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\..*)?", re.IGNORECASE)
_JOINERS = "\u200c\u200d"  # invisible, but part of Persian and Indic spelling


class PackFile(Enum):
    SCHEDULE = ("schedule", "xlsx")
    WAYBILLS = ("waybills", "xlsx")
    PAGE = ("overview", "html")
    ACTIVITIES = ("4W", "csv")
    RECEIPTS = ("receipts", "xlsx")

    def name_in(self, folder: str, plan_id: str) -> str:
        """A file forwarded on its own still says whose it is, and from which plan."""
        word, extension = self.value
        return f"{folder} {word} {plan_id}.{extension}"


def plan_named_by(file: str, folder: str) -> str | None:
    """The plan's id, if this is a name that an export gives to a file in this folder."""
    found = re.search(r" ([0-9A-Z]{4}-[0-9A-Z]{4})\.\w+$", file)
    if found and any(alike(file) == alike(kind.name_in(folder, found[1])) for kind in PackFile):
        return found[1]
    return None


def alike(name: str) -> str:
    """The same for names that some file system cannot tell apart."""
    return unicodedata.normalize("NFKC", name).upper().casefold()


def safe_name(partner: str) -> str:
    letters = (
        "_" if c in '<>:"/\\|?*' or (unicodedata.category(c)[0] == "C" and c not in _JOINERS) else c
        for c in " ".join(unicodedata.normalize("NFC", partner).split())
    )
    # A leading dot hides a folder, ~$ marks Excel's lock files, and a dash reads as an option.
    name = re.sub(r"^[.~-]+", "_", "".join(letters))[:_LONGEST].rstrip(". ")
    return f"_{name}" if not name or _DEVICE.fullmatch(name) else name


def _names_for(partner: str | None) -> Iterator[str]:
    name = COORDINATOR if partner is None else safe_name(partner)
    if partner is None or alike(name) not in (alike(COORDINATOR), alike(KEPT)):
        yield name
    yield from (f"{name} ({number})" for number in itertools.count(2))


def assign_folders(
    partners: Sequence[str | None], earlier: Mapping[str, str | None], unusable: Collection[str]
) -> dict[str | None, str]:
    """A folder for each. `earlier` says whose the existing ones are: none may change hands."""
    taken = set(map(alike, unusable))
    folders: dict[str | None, str] = {}
    for folder, partner in earlier.items():
        could_be_theirs = itertools.islice(_names_for(partner), len(earlier) + len(unusable) + 9)
        if partner in partners and alike(folder) not in taken and folder in could_be_theirs:
            folders.setdefault(partner, folder)
        taken.add(alike(folder))
    for partner in partners:
        if partner not in folders:
            folders[partner] = next(name for name in _names_for(partner) if alike(name) not in taken)
            taken.add(alike(folders[partner]))
    return folders
