import sys

import pytest

from hscp_excel.apps import cli
from hscp_excel.apps.desktop import launch


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Starts a program beside a workbook and a folder called `solve`, and gives the command that it runs."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.xlsx").touch()
    (tmp_path / "solve").mkdir()
    monkeypatch.setattr(cli, "main", lambda arguments=None: sys.exit(arguments or sys.argv[1:]))
    monkeypatch.setattr(cli, "run", cli.main)

    def start(program, *arguments, from_explorer=False):
        monkeypatch.setattr(sys, "argv", ["hscp", *arguments])
        monkeypatch.setattr(launch, "_has_console_to_itself", lambda: from_explorer)
        monkeypatch.setattr(launch, "_close_console", lambda: None)
        with pytest.raises(SystemExit) as ended:
            program()
        return ended.value.code

    return start


@pytest.mark.parametrize("program", [launch.start_command, launch.start_window])
def test_a_dropped_workbook_opens_in_the_window(start, program, tmp_path):
    assert start(program, "a.xlsx", "b.xlsx", from_explorer=True) == ["window", str(tmp_path / "a.xlsx")]


def test_a_double_click_opens_the_window(start):
    assert start(launch.start_command, from_explorer=True) == ["window"]


@pytest.mark.parametrize("typed", [[], ["solve", "a.xlsx"], ["--help"], ["slove"]])
def test_what_is_typed_reaches_the_command(start, typed):
    assert start(launch.start_command, *typed) == typed


def test_a_window_that_cannot_open_says_why_even_with_no_console(monkeypatch, log):
    shown = []
    monkeypatch.setattr("hscp_excel.apps.cli.window_command.run", lambda _: 1 / 0)
    monkeypatch.setattr(launch, "_show_message", shown.append)
    monkeypatch.setattr(launch.os, "_exit", sys.exit)
    monkeypatch.setattr(sys, "argv", ["hscp-window"])
    monkeypatch.setattr(sys, "stderr", None)
    with pytest.raises(SystemExit, match="1"):
        launch.start_window()
    assert str(log) in shown[0]
