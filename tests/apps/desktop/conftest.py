import gc
import shutil
import subprocess
from importlib.util import find_spec

import pytest

from hscp_excel.log import start_log_file
from tests.programs import missing


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))


@pytest.fixture(scope="session")
def display():
    """A small screen at 150% scaling, as on a cheap laptop."""
    if not (shutil.which("Xvfb") and find_spec("_tkinter")):
        missing("Xvfb and Tk")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-dpi", "144", "-nolisten", "tcp"]
    with subprocess.Popen([*command, "-noreset"], stdout=subprocess.PIPE, text=True) as server:
        yield f":{server.stdout.readline().strip()}"
        server.terminate()


@pytest.fixture
def screen(display, monkeypatch):
    monkeypatch.setenv("DISPLAY", display)
    yield
    gc.collect()  # on another thread, each of Tk's images and variables would wait a second for this one


@pytest.fixture
def user(screen):
    from tests.apps.desktop.user import User

    start_log_file()  # as `hscp window` does
    user = User()
    yield user
    user.leave()
