"""Rebuilds the templates in a checkout: python -m hscp_excel.features.new.rebuild

The macros are compiled only here. `hscp new` takes them from the built .xlsm, so needs no pyOpenVBA.
"""

import tempfile
import zipfile
from importlib.resources import files
from pathlib import Path

import xlsxwriter

from hscp_excel.features import BUTTONS
from hscp_excel.features.new.create import BUILT, VBA_PROJECT, blank_cells, template_bytes
from hscp_excel.sheets.template.completion import completed
from hscp_excel.sheets.template.contract import macro_name

# Dictionary.cls names its licence without the text, which that licence asks every copy to carry.
_DICTIONARY_COPYRIGHT = "VBA-Dictionary, Copyright (c) Tim Hall. MIT licence."
_MIT_TERMS = files("hscp_excel.templates") / "mit-terms.txt"
_PLACE_OF_BUTTONS = "' The rebuild replaces this line with a Public Sub for each button."


def module_sources() -> dict[str, str]:
    """Our macro, and the two modules that let xlwings work with no add-in, each with its licence."""
    xlwings = files("xlwings")
    notice = [_DICTIONARY_COPYRIGHT, "", *_MIT_TERMS.read_text(encoding="ascii").splitlines()]
    comment = "".join(f"' {line}\n" for line in notice)
    dictionary = (xlwings / "addin" / "Dictionary.cls").read_text(encoding="ascii")
    return {
        "HSCP": _our_macro(),
        "xlwings": (xlwings / "xlwings.bas").read_text(encoding="ascii"),
        "Dictionary": dictionary.replace("Option Explicit\n", f"{comment}Option Explicit\n", 1),
    }


def _our_macro() -> str:
    subs = [f'Public Sub {macro_name(name)}()\n    Press "{name}"\nEnd Sub' for name in BUTTONS]
    source = (files("hscp_excel.templates") / "HSCP.bas").read_text(encoding="ascii")
    return source.replace(_PLACE_OF_BUTTONS, "\n\n".join(subs))


def vba_project(sources: dict[str, str]) -> bytes:
    """A vbaProject.bin with these modules, and a document module for each sheet of the template."""
    from pyopenvba import ExcelFile, VBAModuleKind

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "carrier.xlsm"
        with xlsxwriter.Workbook(path) as carrier:
            for _ in range(1 + len(completed(blank_cells()))):
                carrier.add_worksheet()
        with ExcelFile(path) as book:
            project = book.add_vba_project()
            for name, source in sources.items():
                kind = VBAModuleKind.other if source.startswith("VERSION") else VBAModuleKind.standard
                project.add_module(name, source.replace("\n", "\r\n"), kind=kind)
            book.save()
        with zipfile.ZipFile(path) as package:
            return package.read(VBA_PROJECT)


def rebuild(folder: Path) -> None:
    for suffix, macros in ((".xlsm", vba_project(module_sources())), (".xlsx", None)):
        path = (folder / BUILT).with_suffix(suffix)
        path.write_bytes(template_bytes(blank_cells(), macros))
        print(path)


if __name__ == "__main__":
    rebuild(Path(str(files("hscp_excel.templates"))))
