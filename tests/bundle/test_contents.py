import pkgutil
from pathlib import Path
from types import SimpleNamespace

import contents
import notices
import numpy
import pytest
import xlwings

from hscp_excel import rules
from hscp_excel.features import FEATURES


def test_every_job_and_every_rule_is_collected():
    """Neither is named by an import statement, which is all that PyInstaller sees."""
    wanted = {module.name for module in pkgutil.walk_packages(rules.__path__, f"{rules.__name__}.")}
    wanted |= {feature.job for feature in FEATURES}
    assert not wanted - set(contents.modules_imported_by_name())


def test_data_of_any_kind_anywhere_in_the_package_is_collected(tmp_path, monkeypatch):
    names = ("hscp_excel/a/b/ar.po", "hscp_excel/a/kits.csv", "templates/new.kind", "hscp_excel/a/code.py")
    for name in names:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    monkeypatch.setattr(contents, "ROOT", tmp_path)
    found = {Path(folder, Path(file).name).as_posix() for file, folder in contents.data_files()}
    assert found == {*names[:2], "hscp_excel/templates/new.kind"}


def test_data_that_did_not_reach_the_bundle_stops_the_build(tmp_path):
    with pytest.raises(SystemExit, match="hscp-template.xlsm is missing"):
        contents.verify(tmp_path, [])


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("xlwings/xlwingslib.cp312-win_amd64.pyd", b""),
        ("xlwings/pro/utils.py", b""),
        ("pulp/solverdir/cbc/win/i64/cbc.exe", b""),
        ("cbc", b""),
        ("packed.so", b"\x7fELF....UPX!"),
        ("msvcp140.bin", b"MZ....Wine builtin DLL"),
    ],
)
@pytest.mark.parametrize("system", ["linux", "win32"])
def test_a_file_that_must_not_ship_stops_the_build(tmp_path, monkeypatch, name, start, system):
    monkeypatch.setattr(contents, "sys", SimpleNamespace(platform=system))
    (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / name).write_bytes(start)
    with pytest.raises(SystemExit, match=name):
        contents.verify(tmp_path, [])


def test_xlwings_pro_is_found_among_the_modules(tmp_path):
    problems = contents.find_problems(tmp_path, ["xlwings", "xlwings.protection", "xlwings.pro.utils"])
    assert list(problems) == ["xlwings.pro.utils is not free software"]


def test_notices_cover_what_is_bundled_and_no_more(tmp_path):
    notices.write_notices([("", module.__file__, "PYMODULE") for module in (numpy, xlwings)], tmp_path)
    text = (tmp_path / "LICENCES.txt").read_text("utf-8")
    for wanted in ("NumPy Developers", "Zoomer Analytics", "PYTHON SOFTWARE FOUNDATION", "Tim Hall"):
        assert wanted in text
    assert "openpyxl" not in text


def test_a_file_of_unknown_origin_stops_the_build(tmp_path):
    with pytest.raises(SystemExit, match="mystery.dll"):
        notices.gather([Path(tmp_path, "mystery.dll")])


def test_windows_own_c_runtime_is_left_out_but_not_the_compilers():
    names = ["api-ms-win-crt-math-l1-1-0.dll", "UCRTBASE.dll", "VCRUNTIME140.dll", r"a.libs\msvcp140-a4.dll"]
    assert list(map(contents.is_unused, names)) == [True, True, False, False]
