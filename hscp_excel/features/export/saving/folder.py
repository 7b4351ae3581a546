"""The export folder: new packs go in, stale ones come out, and nothing of the user's is lost."""

import contextlib
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from hscp_excel import words
from hscp_excel.errors import refusal
from hscp_excel.features.export.saving.manifest import MANIFEST, Manifest, read_manifest
from hscp_excel.features.export.saving.names import KEPT, PackFile, alike, assign_folders, plan_named_by
from hscp_excel.features.export.saving.transaction import Changes, changing
from hscp_excel.sheets.file.atomic import is_open_elsewhere, names_for

Packs = Mapping[str | None, Mapping[PackFile, bytes]]  # by partner; None is the coordinator


@dataclass(frozen=True)
class Saved:
    folders: Mapping[str | None, Path]
    notes: Sequence[str]  # what else happened in the folder


def save_packs(root: Path, packs: Packs, plan_id: str) -> Saved:
    """Packs of others stay only if they are of this same plan. If anything fails, the folder is as it was."""
    try:
        return _ExportFolder(Path(os.path.realpath(root))).save(packs, plan_id)
    except OSError as error:
        raise refusal(
            f"{error.filename or root} could not be written or replaced ({error.strerror or error}). "
            "Nothing was exported.",
            "Close any pack that is open, check that the drive has room and is not read-only, "
            "and export again. Or choose another folder.",
        ) from error


def _is_folder(path: Path) -> bool:
    """Not a link or a junction, which could lead anywhere."""
    return path.is_dir() and alike(os.path.realpath(path)) == alike(str(path)) and not path.is_symlink()


class _ExportFolder:
    def __init__(self, root: Path) -> None:
        self.root, self.manifest = root, read_manifest(root)
        entries = sorted(root.iterdir()) if root.exists() else []
        self.folders = [path for path in entries if _is_folder(path)]
        self.others = [path.name for path in entries if path not in self.folders]
        present = {alike(path.name) for path in self.folders}
        self.earlier = {name: p for name, p in self.manifest.partners.items() if alike(name) in present}

    def save(self, packs: Packs, plan_id: str) -> Saved:
        names = assign_folders(list(packs), self.earlier, self.others)
        renewed = set(map(alike, names.values()))
        stale = [
            path
            for folder in self.folders
            for path, plan in self._pack_files(folder).items()
            if plan != plan_id or alike(folder.name) in renewed
        ]
        for path in filter(is_open_elsewhere, stale):
            raise refusal(f"{path} is open. Nothing was exported.", "Close it, and export again.")
        new = {
            self.root / names[partner] / kind.name_in(names[partner], plan_id): content
            for partner, files in packs.items()
            for kind, content in files.items()
        }
        kept = self._replace(stale, new, {name: partner for partner, name in names.items()})
        dropped = sorted({path.parent for path in stale if alike(path.parent.name) not in renewed})
        for folder in dropped:
            with contextlib.suppress(OSError):  # it stays if the user has files in it
                folder.rmdir()
        return Saved({partner: self.root / name for partner, name in names.items()}, _notes(dropped, kept))

    def _pack_files(self, folder: Path) -> dict[Path, str]:
        try:
            paths = sorted(folder.iterdir())
        except PermissionError:
            if folder.name in self.earlier:
                raise
            return {}  # such as System Volume Information, on a stick
        return {path: plan for path in paths if (plan := plan_named_by(path.name, folder.name))}

    def _replace(
        self, stale: list[Path], new: dict[Path, bytes], owners: dict[str, str | None]
    ) -> list[Path]:
        """Returns where the files went that were stale, but not as they had been written."""
        gone = {path.name for path in stale}
        staying = {name: digest for name, digest in self.manifest.files.items() if name not in gone}
        manifest = Manifest(self.earlier | owners, staying)
        for path, content in new.items():
            manifest.record(path.name, content)
        record, kept = self.root / MANIFEST, []
        with changing(self.root) as changes:
            prepared = {
                path: changes.prepare(data) for path, data in {**new, record: manifest.as_bytes()}.items()
            }
            for path in stale:
                if self.manifest.vouches_for(path):
                    changes.discard(path)
                else:
                    kept.append(self._keep(path, changes))
            if self.manifest.files:
                changes.discard(record)
            elif os.path.lexists(record):
                self._keep(record, changes)
            for path, scratch in prepared.items():
                changes.move(scratch, path)
        return kept

    def _keep(self, path: Path, changes: Changes) -> Path:
        folder = next(p for p in names_for(self.root / KEPT) if _is_folder(p) or not os.path.lexists(p))
        target = next(p for p in names_for(folder / path.name) if not os.path.lexists(p))
        changes.move(path, target)
        return target


def _notes(dropped: Sequence[Path], kept: Sequence[Path]) -> list[str]:
    notes = []
    if dropped:
        notes.append(f"Packs of an earlier plan were removed: {words.listed([f.name for f in dropped], 8)}.")
    notes += [f'The folder "{f.name}" now holds only files that you added.' for f in dropped if f.exists()]
    if kept:
        notes.append(
            f'Files that may have been edited since the last export were moved to "{kept[0].parent.name}": '
            f"{words.listed([path.name for path in kept])}."
        )
    return notes
