import subprocess

import pytest

from tests.programs import program


@pytest.fixture(scope="session")
def resave(tmp_path_factory):
    """Opens a workbook in LibreOffice and saves it again."""
    folder = tmp_path_factory.mktemp("resaved")
    office = [program("soffice"), f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless"]

    def run(path):
        subprocess.run([*office, "--convert-to", "xlsx", "--outdir", folder, path], check=True, timeout=300)
        return folder / path.name

    return run
