"""Reads gettext catalogues as they are typed, with no compile step. An office's own go over the built-in."""

import gettext
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import polib

from hscp_excel.errors import Finding, InputError
from hscp_excel.features.export.language import CONVENTIONS, PLACEHOLDER, Language
from hscp_excel.reading.parsing.text import nearest

BUILT_IN = Path(__file__).parent / "catalogues"
TEMPLATE = BUILT_IN / "English.po"
_VALID = {
    "direction": ("ltr|rtl", "Type ltr or rtl."),
    "digits": (r"\d{10}", "Type the ten digits, from zero to nine."),
    "decimal mark": ("[.,٫]", "Type a point or a comma."),
    "thousands mark": ("[.,٬'’ \xa0\u202f]", "Type a point, a comma, an apostrophe or a space."),
    "months": ("([^,،]+[,،]){11}[^,،]+", "Type twelve names, with commas between them."),
    "date in a cell": ("(?=.*d)(?=.*m)(?=.*y)[dmy/. -]+", "Type a pattern such as dd/mm/yyyy."),
    "Excel language code": ("[0-9A-Fa-f]{3,4}", "Type a code such as 40C, or leave it empty."),
    "list separator": (".{1,3}", "Type a comma and a space, or the like."),
}
_ENTRY_LINE = re.compile(r'(msgctxt|msgid|msgid_plural|msgstr(\[\d\])?)?\s*"([^"\\]|\\.)*"|#.*|')


@cache
def template() -> dict[str, polib.POEntry]:
    return {entry.msgid: entry for entry in _parsed(TEMPLATE) if not entry.msgctxt}


def read_language(name: str, files: Sequence[Path]) -> tuple[Language, list[str]]:
    """Later files correct earlier ones. Returns warnings too, and raises InputError for every mistake."""
    language, warnings = Language(name, ""), []
    for path in files:
        language, doubts = _Catalogue(path).over(language)
        warnings += doubts
    missing = [message for message in template() if message not in language.messages]
    if missing and TEMPLATE not in files:
        warnings.append(
            f'"{files[-1]}" does not translate {len(missing)} of {len(template())} messages, '
            f'such as "{missing[0]}". They are in English.'
        )
    return language, warnings


def _mistake(path: Path, line: int | None, what: str, fix: str) -> Finding:
    return Finding("", "", f'"{path}"{f", line {line}" if line else ""}: {what}', fix)


def _parsed(path: Path) -> polib.POFile:
    try:
        data = path.read_bytes()
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        fix = "Open it in Notepad, choose Save As, and set Encoding to UTF-8."
        raise InputError([_mistake(path, None, "it is not saved as UTF-8.", fix)]) from None
    except OSError as error:
        raise InputError([_mistake(path, None, f"{error.strerror}.", "Check the file.")]) from None
    what = "this line cannot be read."
    fix = 'Type msgid "English" and below it msgstr "translation", in straight quotes. Within them, " is \\".'
    # polib would take a line that lacks its last quote, and drop a letter.
    if broken := [
        n for n, line in enumerate(text.splitlines(), 1) if not _ENTRY_LINE.fullmatch(line.strip())
    ]:
        raise InputError(_mistake(path, line, what, fix) for line in broken[:10])
    try:
        file = polib.pofile(f"{text}\n", encoding="utf-8")
    except (OSError, ValueError) as error:
        line = re.search(r"line (\d+)", str(error))
        raise InputError([_mistake(path, int(line[1]) if line else None, what, fix)]) from None
    for entry in file:  # polib gives the first no line
        entry.linenum = entry.linenum or text[: text.index("msgid")].count("\n") + 1
    return file


class _Catalogue:
    def __init__(self, path: Path) -> None:
        self.path, self.file = path, _parsed(path)
        self.mistakes: list[Finding] = []

    def refuse(self, entry: polib.POEntry | None, what: str, fix: str) -> None:
        self.mistakes.append(_mistake(self.path, entry.linenum if entry else None, what, fix))

    def over(self, base: Language) -> tuple[Language, list[str]]:
        plural, warnings = self._plural(base), []
        numbers = defaultdict(list)  # for each form
        for n in range(1000):
            numbers[plural(n)].append(n)
        messages, conventions = dict(base.messages), dict(base.conventions)
        for entry in self.file:
            forms = [form for _, form in sorted(entry.msgstr_plural.items())] or [entry.msgstr]
            if entry.obsolete or entry.fuzzy or not any(forms):
                continue
            if entry.msgctxt in CONVENTIONS:
                pattern, fix = _VALID[entry.msgctxt]
                if not re.fullmatch(pattern, entry.msgstr):
                    self.refuse(entry, f'"{entry.msgstr}" will not do for {entry.msgctxt}.', fix)
                conventions[entry.msgctxt] = entry.msgstr
            elif entry.msgid in template():
                for what, fix in _faults(template()[entry.msgid], forms, numbers):
                    self.refuse(entry, what, fix)
                messages[entry.msgid] = forms
            else:
                like = nearest(entry.msgid, {message: message for message in template()})
                fix = f'Did you mean "{like}"?' if like else "Leave the English after msgid as it was."
                warnings.append(
                    str(_mistake(self.path, entry.linenum, f'no pack says "{entry.msgid}".', fix))
                )
        if (
            any(
                template()[key].msgid_plural and len(forms) <= max(numbers) for key, forms in messages.items()
            )
            and not self.mistakes
        ):
            self.refuse(None, "Plural-Forms does not fit the built-in catalogue.", "Delete that line.")
        if conventions["decimal mark"] == conventions["thousands mark"]:
            self.refuse(None, "the decimal mark and the thousands mark are the same.", "Give each its own.")
        if self.mistakes:
            raise InputError(self.mistakes)
        tag = self.file.metadata.get("Language", "").replace("_", "-") or base.tag
        return replace(base, tag=tag, messages=messages, conventions=conventions, plural=plural), warnings

    def _plural(self, base: Language) -> Callable[[int], int]:
        if not (rule := self.file.metadata.get("Plural-Forms")):
            return base.plural
        try:
            if found := re.fullmatch(r"nplurals *= *(\d) *; *plural *=([^;]+);?", rule.strip()):
                plural = gettext.c2py(found[2].strip())
                if {plural(n) for n in range(1000)} <= set(range(int(found[1]))):
                    return plural
        except (ValueError, ZeroDivisionError):
            pass
        fix = "For a language like English it is: nplurals=2; plural=(n != 1);"
        raise InputError([_mistake(self.path, None, f'Plural-Forms "{rule}" cannot be used.', fix)])


def _faults(
    english: polib.POEntry, forms: list[str], numbers: dict[int, list[int]]
) -> Iterator[tuple[str, str]]:
    wanted, count = set(PLACEHOLDER.findall(english.msgid)), max(numbers) + 1 if english.msgid_plural else 1
    if len(forms) != count or not all(forms):
        fix = f"Fill in msgstr[0] to msgstr[{count - 1}]." if english.msgid_plural else "Give it one msgstr."
        yield f'"{english.msgid}" has {sum(map(bool, forms))} of the {count} forms that it needs.', fix
        return
    for at, form in enumerate(forms):
        found = set(PLACEHOLDER.findall(form))
        # A form for just one number, such as Arabic's for two, may say it in a word.
        spared = {"n"} if english.msgid_plural and len(numbers.get(at, ())) <= 1 else set()
        if found - wanted or wanted - found - spared or set("{}") & set(PLACEHOLDER.sub("", form)):
            names = ", ".join(f"{{{name}}}" for name in sorted(wanted)) or "none"
            yield (
                f'"{form}" does not have the placeholders of the English.',
                f"It needs, untranslated: {names}.",
            )
