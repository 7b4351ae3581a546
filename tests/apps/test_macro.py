"""The template's own macro, run in LibreOffice against a stand-in for xlwings' module."""

import runpy
import sys
from importlib.resources import files

import pytest

from hscp_excel.apps.cli import build_parser
from hscp_excel.features import BUTTONS
from hscp_excel.features.new.create import BUILT
from hscp_excel.features.new.rebuild import module_sources
from hscp_excel.sheets.template.contract import MACRO_VERSION
from tests.excel.macro import INSTALLED, press, with_macro_of
from tests.excel.modules import modules_of

BUILT_TEMPLATE = files("hscp_excel.templates") / BUILT


@pytest.fixture(scope="module")
def book(office, tmp_path_factory):
    return with_macro_of(BUILT_TEMPLATE, office, tmp_path_factory.mktemp("macro"))


@pytest.mark.slow
@pytest.mark.parametrize("job", BUTTONS)
def test_each_button_sends_a_command_that_the_program_takes(book, job):
    program, arguments, status = press(book, ("file", INSTALLED), job=job)
    sent = build_parser().parse_args(
        [*arguments.split(), "--wb=a=b.xlsm", "--from_xl=1", "--app=x", "--hwnd=1"]
    )
    assert (program, sent.job, sent.macro_version, status) == (INSTALLED, job, MACRO_VERSION, "Finished")


@pytest.mark.parametrize(
    ("program", "facts"),
    [
        (r"D:\Outils été\hscp.exe", [("registry", r"D:\Outils été")]),
        (r"E:\Plans\2027\hscp\hscp.exe", []),
        (r"E:\Plans\hscp.exe", []),
        (r"G:\hscp\hscp.exe", []),
        (r"\\server\aid\hscp\hscp.exe", [("workbook", r"\\server\aid\plans\book.xlsm")]),
        (r"G:\hscp\hscp.exe", [("workbook", "Book1")]),
        (r"C:\env\Scripts\hscp.exe", [("path", "C:\\env\\Scripts\\")]),
        (r"C:\Users\u\AppData\Local\Programs\Python\Python312\Scripts\hscp.exe", []),
    ],
)
def test_the_program_is_found_with_no_set_up(book, program, facts):
    assert press(book, ("file", program), *facts)[0] == program


def test_the_installed_program_comes_before_a_portable_one(book):
    assert press(book, ("file", r"E:\Plans\2027\hscp\hscp.exe"), ("other file", INSTALLED))[0] == INSTALLED


@pytest.mark.parametrize("typed", [r"F:\R&D\hscp.exe", r'"F:\R&D\hscp.exe"', r"F:\R&D", " F:\\R&D\\ "])
def test_the_backend_setting_comes_first(book, typed):
    assert (
        press(book, ("file", INSTALLED), ("other file", r"F:\R&D\hscp.exe"), backend=typed)[0]
        == r"F:\R&D\hscp.exe"
    )


@pytest.mark.parametrize(
    "typed", [r'F:\a" & echo "\hscp.exe', r"F:\%X%\hscp.exe", r"F:\other.exe", r"a\hscp.exe"]
)
def test_a_backend_setting_that_is_not_plainly_our_program_starts_nothing(book, typed):
    program, _, status = press(book, ("file", INSTALLED), ("other file", typed), backend=typed)
    assert program is None
    assert status.startswith("Backend in Settings")


def test_with_only_python_the_package_is_run(book, monkeypatch):
    program, code, _ = press(book, ("path", r"C:\Python"), ("file", r"C:\Python\python.exe"))
    ran = []
    monkeypatch.setattr(sys, "argv", ["-c", "--wb=book.xlsm"])
    monkeypatch.setattr(runpy, "run_module", lambda name, run_name: ran.append((name, sys.argv[1:])))
    exec(code)
    assert program == "python"
    assert ran == [
        ("hscp_excel", ["button", "solve", "--macro-version", str(MACRO_VERSION), "--wb=book.xlsm"])
    ]


def test_with_no_program_it_says_how_to_install(book):
    store = r"C:\Users\u\AppData\Local\Microsoft\WindowsApps"
    program, _, status = press(book, ("path", store), ("file", rf"{store}\python.exe"))
    assert program is None
    assert "Run the HSCP installer" in status


@pytest.mark.parametrize(("fate", "is_defender"), [("forbidden", True), ("killed", False), ("broken", False)])
def test_a_program_that_never_answers_is_explained_and_calculation_restored(book, fate, is_defender):
    program, _, status = press(book, ("file", INSTALLED), ("backend", fate))
    assert program == INSTALLED
    assert "from an earlier run" in status and ("Defender" in status) == is_defender
    assert book.Application.Calculation == -4105


def test_on_a_mac_nothing_is_started(office, tmp_path):
    on_a_mac = ("Application.OperatingSystem", '"Macintosh (Intel) 14.0"')
    book = with_macro_of(BUILT_TEMPLATE, office, tmp_path, on_a_mac)
    program, _, status = press(book, ("file", INSTALLED), backend=INSTALLED)
    assert program is None and "hscp window" in status


def test_autosave_is_on_again_after_a_killed_run(office, tmp_path):
    """LibreOffice has no AutoSave. A setting that the killed stand-in also changes plays its part."""
    source = module_sources()["HSCP"].replace("If Application.Calculation <>", "'")
    source = source.replace("= book.AutoSaveOn", "= (Application.Calculation = xlCalculationAutomatic)")
    source = source.replace("book.AutoSaveOn = True", "Application.Calculation = xlCalculationAutomatic")
    book = with_macro_of(BUILT_TEMPLATE, office, tmp_path, (modules_of(BUILT_TEMPLATE)["HSCP"], source))
    assert press(book, ("file", INSTALLED), ("backend", "killed"))[0] == INSTALLED
    assert book.Application.Calculation == -4105
