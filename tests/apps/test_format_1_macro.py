"""A workbook made by `hscp new --example cyclone` of release 0.1.0. Never make that file again."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import xlwings

from hscp_excel.apps import cli
from hscp_excel.features import BUTTONS
from tests.excel.macro import INSTALLED, press, with_macro_of
from tests.excel.stand_in.windows import HWND

SAVED = Path(__file__).parents[1] / "fixtures" / "format-1" / "cyclone.xlsm"
JOBS = ["check", "solve", "export", "explain", "compare", "tradeoff", "stress", "replan"]


def test_each_of_its_buttons_names_a_job_that_still_exists(excel, office, tmp_path):
    macro = with_macro_of(SAVED, office, tmp_path)
    for job in JOBS:
        sent = cli.build_parser().parse_args(press(macro, ("file", INSTALLED), job=job)[1].split())
        assert sent.job == job in BUTTONS


@pytest.mark.slow
def test_what_its_macro_sends_checks_solves_and_exports_it(excel, office, tmp_path):
    macro = with_macro_of(SAVED, office, tmp_path)
    book = excel.open(str(shutil.copy(SAVED, tmp_path)))
    for job, answer in (("check", "Read 6 areas"), ("solve", "Cost: "), ("export", "Exported ")):
        sent = press(macro, ("file", INSTALLED), job=job)[1].split()
        sent += [f"--wb={book.Name}", "--from_xl=1", "--app=Excel", f"--hwnd={HWND}"]
        xlwings.main.sys.argv[:] = sent
        assert cli.main(sent) == 0
        assert answer in book.Names("HSCP_Status").RefersToRange.Value


def test_the_python_that_it_falls_back_on_reaches_the_button_command(excel, office, tmp_path):
    macro = with_macro_of(SAVED, office, tmp_path)
    _, code, _ = press(macro, ("path", r"C:\Python"), ("file", r"C:\Python\python.exe"))
    ran = subprocess.run([sys.executable, "-c", code, "--help"], capture_output=True, text=True, check=True)
    assert ran.stdout.startswith("usage: hscp button")
