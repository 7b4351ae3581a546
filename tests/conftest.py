import logging
import shutil
import subprocess

import pytest

from tests.excel.stand_in.windows import SYSTEM_PYTHON, Office, pretend_windows
from tests.programs import missing


@pytest.fixture(autouse=True)
def log(tmp_path_factory, monkeypatch):
    """The log file. No test writes to the real one."""
    folder = tmp_path_factory.mktemp("log")
    for name in ("XDG_STATE_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA"):
        monkeypatch.setenv(name, str(folder))
    return folder / "HSCP" / "hscp.log"


@pytest.fixture(scope="session")
def office(tmp_path_factory):
    has_both = shutil.which("soffice") and shutil.which(SYSTEM_PYTHON)
    if not has_both or subprocess.run([SYSTEM_PYTHON, "-c", "import uno"], capture_output=True).returncode:
        missing("LibreOffice Calc and python3-uno")
    running = Office(tmp_path_factory.mktemp("libreoffice"))
    yield running
    running.close()


@pytest.fixture
def excel(office, monkeypatch):
    """The stand-in's Application, with no workbook open."""
    pretend_windows(office, monkeypatch)
    office.app.reset()
    return office.app


@pytest.fixture(autouse=True)
def rejected_answers():
    """The model and the audit must agree. A test that expects them not to clears this list."""
    seen = []
    handler = logging.Handler(logging.WARNING)
    handler.emit = lambda entry: seen.append(entry.getMessage())
    handler.addFilter(lambda entry: entry.module != "finishing")  # a heuristic's plan may need repair
    logging.getLogger("hscp_excel.search").addHandler(handler)
    yield seen
    logging.getLogger("hscp_excel.search").removeHandler(handler)
    assert seen == []
