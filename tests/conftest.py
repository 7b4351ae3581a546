import shutil
import subprocess

import pytest

from tests.excel.stand_in.windows import SYSTEM_PYTHON, Office, pretend_windows
from tests.programs import missing


@pytest.fixture(scope="session")
def office(tmp_path_factory):
    has_both = shutil.which("soffice") and shutil.which(SYSTEM_PYTHON)
    if not has_both or subprocess.run([SYSTEM_PYTHON, "-c", "import uno"], capture_output=True).returncode:
        missing("LibreOffice Calc and python3-uno")
    running = Office(tmp_path_factory.mktemp("libreoffice"))
    yield running
    running.close()


@pytest.fixture
def excel(office, monkeypatch, tmp_path):
    """The stand-in's Application, with no workbook open."""
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path))  # for the fault log
    pretend_windows(office, monkeypatch)
    office.app.reset()
    return office.app
