"""Each version of a workbook, and each of its plan files, exports to a folder of its own."""

from collections.abc import Sequence
from pathlib import Path

from hscp_excel import words
from hscp_excel.features.export.saving.names import plan_named_by
from hscp_excel.sheets.file.files_beside import first_name

_ENDING = " packs"


def usual_folder(book: Path) -> Path:
    return book.with_name(book.stem + _ENDING)


def older_packs(book: Path, root: Path, plan_id: str) -> list[str]:
    """A warning, if this operation has another plan's packs beside the new ones."""
    folders = {folder for folder, plan, _ in _exported(book, root) if plan != plan_id}
    if not (names := [f'"{folder.name}"' for folder in sorted(folders - {root})]):
        return []
    return [f'Packs of another plan are still in {words.listed(names, 4)}. Send only those in "{root.name}".']


def other_line_of_plans(book: Path, root: Path, plans: Sequence[str]) -> list[str]:
    """A warning, if a re-plan does not follow straight from the plan last exported. Ask before saving."""
    exported = _exported(book, root)
    last = max(exported, key=lambda each: each[2], default=(root, plans[0], 0))[1]
    if exported and last in plans[:-2]:
        return [
            f"The last packs found are of plan {last}, but these open with what changed since plan "
            f'{plans[-2]}, and give the rest as "Earlier changes". For a single list, re-plan from {last}.'
        ]
    if len(plans) == 1 or last in plans:
        return []
    return [
        f"The last packs were of plan {last}, but this re-plan follows plan {plans[-2]}. If those packs went "
        "out, the changes and revisions in these do not match what partners hold: tell them to use only "
        f"papers of plan {plans[-1]}, or re-plan from {last}."
    ]


def _exported(book: Path, root: Path) -> list[tuple[Path, str, float]]:
    """The folder, plan and time of each pack file in `root`, and in this operation's folders beside it."""
    try:
        beside = {f: first_name(f.name.removesuffix(_ENDING)) for f in root.parent.glob(f"*{_ENDING}")}
        folders = {root, *(folder for folder, name in beside.items() if name == first_name(book.stem))}
        files = {file: plan_named_by(file.name, file.parent.name) for f in folders for file in f.glob("*/*")}
        return [(file.parents[1], plan, file.stat().st_mtime) for file, plan in files.items() if plan]
    except OSError:
        return []
