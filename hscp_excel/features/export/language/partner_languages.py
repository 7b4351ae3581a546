"""Which language each partner and site has, and where its catalogues are."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from hscp_excel import words
from hscp_excel.errors import InputError
from hscp_excel.features.export.language import ENGLISH, Language
from hscp_excel.features.export.language.po_files import BUILT_IN, TEMPLATE, read_language
from hscp_excel.folders import documents_folder
from hscp_excel.problem.problem import Problem
from hscp_excel.reading.parsing.text import word_key
from hscp_excel.reading.records.table import InputTable, Row
from hscp_excel.reading.records.tables import Tables

OFFICE_FOLDER = "HSCP languages"
_OTHER_NAMES = {
    "English": "en anglais inglés الإنجليزية",
    "French": "fr français francés الفرنسية",
    "Spanish": "es español espagnol castellano الإسبانية",
    "Arabic": "ar العربية عربي arabe",
}
_USUAL_NAME = {word_key(other): name for name, others in _OTHER_NAMES.items() for other in others.split()}


@dataclass(frozen=True)
class Languages:
    default: Language = ENGLISH  # the coordinator's
    of_partners: Mapping[str, Language] = field(default_factory=dict)
    of_sites: Mapping[str, Language] = field(default_factory=dict)
    warnings: Sequence[str] = ()


class Catalogues:
    """The built-in ones; over them those in Documents; and over those, the ones beside the workbook."""

    def __init__(self, book: Path | None) -> None:
        """With no workbook, only the built-in ones."""
        offices = [documents_folder() / OFFICE_FOLDER, book.parent / OFFICE_FOLDER] if book else []
        self.files: dict[str, list[Path]] = defaultdict(list)
        for folder in dict.fromkeys([BUILT_IN, *offices]):
            for path in sorted(folder.glob("*.[pP][oO]*")):
                # Notepad adds .txt unseen.
                if path.name.lower().endswith((".po", ".po.txt")) and not path.name.startswith("."):
                    self.files[_key(_name(path))].append(path)
        self.warnings: list[str] = []
        self._read: dict[str, Language] = {}

    @property
    def names(self) -> list[str]:
        return [_name(paths[0]) for paths in self.files.values()]

    def language(self, name: str) -> Language | None:
        if (key := _key(name)) in self.files and key not in self._read:
            self._read[key], warnings = read_language(_name(self.files[key][0]), self.files[key])
            self.warnings += warnings
        return self._read.get(key)


def _name(path: Path) -> str:
    return path.name[: path.name.lower().rindex(".po")]


def _key(name: str) -> str:
    return word_key(_USUAL_NAME.get(word_key(name), name))


def languages_of(tables: Tables, problem: Problem, book: Path) -> Languages:
    """Raises InputError for a language with no catalogue, or with a broken one."""
    catalogues, unknown = Catalogues(book), []

    def find(name: str, table: InputTable, row: Row | None, column: str) -> Language:
        if not (language := catalogues.language(name)):
            fix = (
                f'Choose from {words.listed(catalogues.names, 12)}. Or copy "{TEMPLATE}" to '
                f'the folder "{book.parent / OFFICE_FOLDER}", name it "{name}.po" and translate it.'
            )
            unknown.append(table.error(row, column, f'There is no catalogue for the language "{name}".', fix))
        return language or ENGLISH

    default = find(tables.setting("Language"), tables["Settings"], tables.setting_row("Language"), "Value")
    sites = tables["Sites"]
    typed = {row["Site"]: find(row["Language"], sites, row, "Language") for row in sites if row["Language"]}
    if unknown:
        raise InputError(unknown)
    votes: dict[str, Counter[Language]] = defaultdict(Counter)
    for site in problem.sites:
        if site.partner and site.name in typed:
            votes[site.partner][typed[site.name]] += 1
    partners = {partner: counted.most_common(1)[0][0] for partner, counted in votes.items()}
    doubts = [
        f"The sites of {partner} have {words.listed([language.name for language in counted])} under "
        f"Language in Sites. A pack has one language, so theirs is in {partners[partner].name}."
        for partner, counted in votes.items()
        if len(counted) > 1
    ]
    of_sites = {s.name: partners.get(s.partner) or typed.get(s.name, default) for s in problem.sites}
    return Languages(default, partners, of_sites, (*catalogues.warnings, *doubts))
