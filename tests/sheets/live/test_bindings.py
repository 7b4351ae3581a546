"""Against a pywin32 that only loads its cache. build/check_wine.py damages the real one's."""

import sys

import pytest

from hscp_excel.sheets.live.bindings import use_own_bindings

GENCACHE = """
import pathlib, pickle, win32com
for found in pathlib.Path(win32com.__gen_path__).glob("dicts.dat"):
    pickle.loads(found.read_bytes())
def GetClassForCLSID(clsid): pass
"""


@pytest.fixture
def pywin32(tmp_path, monkeypatch):
    client = tmp_path / "win32com" / "client"
    client.mkdir(parents=True)
    (client.parent / "__init__.py").write_text("__gen_path__ = 'shared'\nclass gen_py: __path__ = ['shared']")
    (client / "__init__.py").write_text("from . import gencache")
    (client / "gencache.py").write_text(GENCACHE)
    monkeypatch.syspath_prepend(tmp_path)
    for name in [name for name in sys.modules if name.startswith("win32com")]:  # on Windows, the real one
        monkeypatch.delitem(sys.modules, name)
    yield
    forget()


def forget():
    for name in [name for name in sys.modules if name.startswith("win32com")]:
        del sys.modules[name]


def test_the_cache_is_our_own_and_is_made_again_once_damaged(pywin32, log, caplog):
    use_own_bindings()
    (folder,) = (log.parent / "bindings").iterdir()
    assert [sys.modules["win32com"].__gen_path__] == sys.modules["win32com"].gen_py.__path__ == [str(folder)]
    forget()
    (folder / "dicts.dat").write_bytes(b"\0\0")

    use_own_bindings()

    assert __import__("win32com.client") and "damaged" in caplog.text
