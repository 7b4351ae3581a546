import shutil
import subprocess
import zipfile

import package
import pytest


@pytest.fixture
def bundle(tmp_path):
    (tmp_path / "hscp" / "_internal").mkdir(parents=True)
    for name in ("hscp.exe", "_internal/a$b.dll"):
        (tmp_path / "hscp" / name).write_text(name)
    return tmp_path / "hscp"


def test_the_uninstaller_names_each_file_and_empties_a_folder_before_removing_it(bundle):
    assert package.removal_script(bundle).splitlines() == [
        r'Delete "$INSTDIR\hscp.exe"',
        r'Delete "$INSTDIR\_internal\a$$b.dll"',
        r'RMDir "$INSTDIR\_internal"',
    ]


def test_the_zip_unpacks_to_the_folder_that_the_macro_looks_for(bundle, tmp_path):
    package.make_zip(bundle, tmp_path / "portable.zip")
    with zipfile.ZipFile(tmp_path / "portable.zip") as archive:
        assert archive.read("hscp/hscp.exe") == b"hscp.exe"


@pytest.mark.skipif(not shutil.which("sha256sum"), reason="needs sha256sum")
def test_the_usual_tool_accepts_the_checksums(bundle):
    lines = package.checksum_lines(bundle / "hscp.exe").encode()  # as text, Windows would change their ends
    assert subprocess.run(["sha256sum", "--check", "--strict"], input=lines, cwd=bundle).returncode == 0
