"""Each version of a workbook, and each of its plan files, exports to a folder of its own."""

from pathlib import Path

from hscp_excel import words
from hscp_excel.features.export.saving.names import plan_named_by
from hscp_excel.sheets.saved_plan.earlier_plans import first_name

_ENDING = " packs"


def usual_folder(book: Path) -> Path:
    return book.with_name(book.stem + _ENDING)


def older_packs(book: Path, root: Path, plan_id: str) -> list[str]:
    """A warning, if this operation has another plan's packs beside the new ones."""
    try:
        names = [
            f'"{folder.name}"'
            for folder in sorted(root.parent.glob(f"*{_ENDING}"))
            if first_name(folder.name.removesuffix(_ENDING)) == first_name(book.stem)
            and {plan_named_by(file.name, file.parent.name) for file in folder.glob("*/*")} - {None, plan_id}
        ]
    except OSError:
        return []
    if not names:
        return []
    return [f'Packs of another plan are still in {words.listed(names, 4)}. Send only those in "{root.name}".']
