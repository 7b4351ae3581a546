import tempfile
from pathlib import Path

import platformdirs
import pytest

from hscp_excel.folders import documents_folder, log_folder


def test_documents_is_where_the_system_says_or_else_home(tmp_path, monkeypatch):
    moved = tmp_path / "OneDrive"
    monkeypatch.setattr(platformdirs, "user_documents_path", lambda: moved)
    assert documents_folder() == Path.home()
    moved.mkdir()
    assert documents_folder() == moved


def no_home(*_, **__):
    raise RuntimeError("Could not determine home directory.")


@pytest.mark.parametrize("look_up", [no_home, lambda *_, **__: Path("~/Documents")])
def test_an_account_with_no_home_gets_the_temporary_folder(monkeypatch, look_up):
    for owner, name in (
        (platformdirs, "user_documents_path"),
        (platformdirs, "user_log_path"),
        (Path, "home"),
    ):
        monkeypatch.setattr(owner, name, look_up)
    assert documents_folder() == log_folder().parent == Path(tempfile.gettempdir())
