import hashlib
import json
import os
from pathlib import Path

import pytest

from hscp_excel.errors import InputError
from hscp_excel.features.export.saving.folder import save_packs
from hscp_excel.features.export.saving.manifest import MANIFEST, read_manifest
from hscp_excel.features.export.saving.names import COORDINATOR, KEPT, PackFile

OLD, NEW = "AAAA-1111", "BBBB-2222"
SCHEDULE = f"Alpha/Alpha schedule {OLD}.xlsx"


def export(root, plan, *holders):
    return save_packs(
        root, {h: {kind: f"{h} {plan} {kind}".encode() for kind in PackFile} for h in holders}, plan
    )


def contents(root):
    return {
        path.relative_to(root).as_posix(): path.is_file() and path.read_bytes() for path in root.rglob("*")
    }


def link(path, target):
    try:
        path.symlink_to(target, target.is_dir())
    except OSError:
        pytest.skip("this account may not make symbolic links")


@pytest.fixture
def root(tmp_path):
    export(tmp_path / "packs", OLD, None, "Alpha", "Beta")
    return tmp_path / "packs"


def test_exporting_again_leaves_what_a_first_export_would(root, tmp_path):
    saved = export(root, NEW, None, "Alpha")
    export(tmp_path / "fresh", NEW, None, "Alpha")
    found, fresh = contents(root), contents(tmp_path / "fresh")
    assert found.keys() == fresh.keys()
    assert all(found[name] == fresh[name] for name in fresh if name != MANIFEST)
    assert saved.notes == ["Packs of an earlier plan were removed: Beta."]


def test_exporting_the_same_plan_again_changes_nothing(root):
    before = contents(root)
    assert not export(root, OLD, None, "Alpha", "Beta").notes
    assert contents(root) == before


def test_one_partners_export_leaves_the_other_packs_of_that_plan(root):
    before = contents(root)
    export(root, OLD, "Alpha")
    assert contents(root).keys() == before.keys()
    assert len(export(root, NEW, None, "Alpha", "Beta").notes) == 0


def test_one_partners_export_removes_the_packs_of_an_earlier_plan(root):
    saved = export(root, NEW, "Alpha")
    assert {path.name for path in root.iterdir()} == {MANIFEST, "Alpha"}
    assert saved.notes == [f"Packs of an earlier plan were removed: Beta and {COORDINATOR}."]


def test_files_that_the_user_added_stay_where_they_are(root):
    added = ["notes.txt", "Alpha/notes.txt", "Beta/contacts.xlsx", f"Beta sent/Beta schedule {OLD}.xlsx"]
    (root / "Beta sent").mkdir()
    for name in added:
        (root / name).write_bytes((root / f"Beta/Beta schedule {OLD}.xlsx").read_bytes())
    saved = export(root, NEW, None, "Alpha")
    assert all((root / name).exists() for name in added)
    assert [path.name for path in (root / "Beta").iterdir()] == ["contacts.xlsx"]
    assert 'The folder "Beta" now holds only files that you added.' in saved.notes


@pytest.mark.parametrize("plan", [OLD, NEW])
def test_an_edited_file_is_moved_out_of_the_pack_and_kept(root, plan):
    (root / SCHEDULE).write_bytes(b"quantities received")
    saved = export(root, plan, "Alpha", "Beta", None)
    assert [path.read_bytes() for path in (root / KEPT).iterdir()] == [b"quantities received"]
    assert b"quantities received" not in contents(root / "Alpha").values()
    assert KEPT in saved.notes[0]


def test_a_kept_file_is_never_overwritten_by_the_next(root):
    for edit in (b"first", b"second"):
        (root / SCHEDULE).write_bytes(edit)
        export(root, OLD, "Alpha")
    assert set(contents(root / KEPT).values()) == {b"first", b"second"}


def test_a_folder_never_passes_to_another_partner(tmp_path):
    export(tmp_path, OLD, "Care")
    folders = export(tmp_path, NEW, "CARE", "Care").folders
    assert (folders["Care"].name, folders["CARE"].name) == ("Care", "CARE (2)")


def test_a_partner_named_like_the_coordinators_pack_does_not_get_it(tmp_path):
    assert export(tmp_path, OLD, COORDINATOR).folders[COORDINATOR].name == f"{COORDINATOR} (2)"
    assert export(tmp_path, OLD, None, COORDINATOR).folders[None].name == COORDINATOR


def test_a_manifest_cannot_name_other_files_for_deletion_or_other_folders_for_writing(root, tmp_path):
    manifest = read_manifest(root)
    for name in ("../budget.xlsx", "Alpha/budget.xlsx"):
        (root / name).write_bytes(b"mine")
        for spelling in (name, "budget.xlsx", str(root / name)):
            manifest.record(spelling, b"mine")
    (root / "Private").mkdir()
    manifest.partners = {"..": "Alpha", "Private": "Alpha", str(tmp_path): "Beta"}
    (root / MANIFEST).write_bytes(manifest.as_bytes())
    folders = export(root, NEW, "Alpha", "Beta").folders
    assert (tmp_path / "budget.xlsx").exists() and (root / "Alpha/budget.xlsx").exists()
    assert [folder.name for folder in folders.values()] == ["Alpha", "Beta"]


def test_an_edited_manifest_vouches_for_nothing(root):
    (root / SCHEDULE).write_bytes(b"mine")
    saved = json.loads((root / MANIFEST).read_bytes())
    saved["files"][Path(SCHEDULE).name] = hashlib.sha256(b"mine").hexdigest()
    (root / MANIFEST).write_text(json.dumps(saved))
    export(root, NEW, "Alpha")
    assert b"mine" in contents(root / KEPT).values()


@pytest.mark.parametrize(
    "damage", [None, b"", b"[]", b'{"partners": 1}', b"\xff", b"[" * 100_000], ids=range(6)
)
def test_without_a_usable_manifest_old_packs_are_set_aside_and_not_deleted(root, damage):
    old = {content for name, content in contents(root).items() if OLD in name}
    (root / MANIFEST).unlink()
    if damage is not None:
        (root / MANIFEST).write_bytes(damage)
    export(root, NEW, None, "Alpha")
    assert old <= set(contents(root / KEPT).values())
    assert not [name for name in contents(root) if OLD in name and not name.startswith(KEPT)]


@pytest.mark.parametrize("name", ["Alpha", SCHEDULE, MANIFEST])
def test_nothing_is_deleted_or_written_through_a_link(root, tmp_path, name):
    outside = tmp_path / "outside"
    outside.mkdir()
    link(root / name, (root / name).rename(outside / Path(name).name))
    link(root / KEPT, outside)
    before = contents(outside)
    folder = export(root, NEW, "Alpha").folders["Alpha"]
    assert contents(outside) == before
    assert len(contents(folder)) == 5


def test_a_pack_open_in_excel_stops_the_export_before_anything_changes(root):
    (root / "Alpha" / f"~${Path(SCHEDULE).name}").touch()
    before = contents(root)
    with pytest.raises(InputError, match=f"Alpha schedule {OLD}.xlsx is open. Nothing was exported"):
        export(root, NEW, None, "Alpha")
    assert contents(root) == before


@pytest.mark.parametrize("step", range(26))
def test_a_move_that_fails_at_any_point_leaves_the_folder_as_it_was(root, monkeypatch, step):
    (root / SCHEDULE).write_bytes(b"edited")
    before, rename, calls = contents(root), Path.rename, iter(range(100))

    def locked_once(source, target):
        if next(calls) == step:
            raise PermissionError(13, "in use by another process", str(source))
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", locked_once)
    with pytest.raises(InputError, match="Nothing was exported"):
        export(root, NEW, None, "Alpha", "Gamma")
    assert contents(root) == before


def test_a_full_disk_leaves_the_folder_as_it_was(root, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    before = contents(root)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        export(root, NEW, "Alpha")
    assert contents(root) == before


def test_what_a_power_cut_left_is_cleared_away(root):
    (root / ".hscp-export-0123456789abcdef.tmp").touch()
    export(root, NEW, "Alpha")
    assert not list(root.glob("*.tmp"))


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.xlsx/packs"])
def test_a_file_in_place_of_the_folder_is_refused(tmp_path, name):
    (tmp_path / "plan.xlsx").write_bytes(b"mine")
    with pytest.raises(InputError, match="Nothing was exported"):
        export(tmp_path / name, NEW, "Alpha")
    assert contents(tmp_path) == {"plan.xlsx": b"mine"}
