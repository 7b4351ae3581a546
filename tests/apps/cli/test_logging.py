"""--verbose, and the log file."""

import json
import logging
import subprocess
import sys

import pytest

from hscp_excel.apps.cli import build_parser, main
from hscp_excel.apps.cli.console import watching
from hscp_excel.features.new.create import write_workbook
from hscp_excel.features.solve import solve_job
from hscp_excel.features.study.subsets import Instance, Subset
from hscp_excel.problem.cells import cells_from_records
from tests.books import sheets

LOGGER = logging.getLogger("hscp_excel.anywhere")


@pytest.fixture
def book(tmp_path, monkeypatch):
    """Solving it logs a record at each level."""
    make_plan = solve_job.make_plan

    def talkative(*arguments, **options):
        LOGGER.debug("a detail")
        LOGGER.info("a step")
        LOGGER.warning("a doubt")
        return make_plan(*arguments, **options)

    monkeypatch.setattr(solve_job, "make_plan", talkative)
    return str(write_workbook(tmp_path / "book.xlsx", cells_from_records(sheets())))


def said(text):
    return [words for words in ("a detail", "a step", "a doubt") if words in text]


def test_verbose_traces_one_run_on_standard_error_and_only_warnings_are_filed(book, capsys, log):
    assert main(["solve", book, "--json", "--verbose"]) == 0
    shown = capsys.readouterr()
    assert (said(shown.err), json.loads(shown.out)["status"]) == (
        ["a detail", "a step", "a doubt"],
        "optimal",
    )
    assert main(["solve", book]) == 0
    assert said(capsys.readouterr().err) == []
    assert (said(log.read_text()), log.read_text().count("a doubt")) == (["a doubt"], 2)


def test_the_commands_that_solve_take_verbose():
    commands = next(action.choices for action in build_parser()._actions if action.choices)
    verbose = {name for name, command in commands.items() if "--verbose" in command.format_usage()}
    assert verbose == {"solve", "explain", "compare", "tradeoff", "stress", "replan", "study"}


def test_the_study_traces_its_worker_processes(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(Subset, "instances", lambda *_: [Instance("small", 14, 5)])
    assert main(["study", "-o", str(tmp_path / "study.xlsx"), "--time-limit", "1", "--verbose"]) == 0
    assert "Solving Instance(size='small'" in capsys.readouterr().err


def screen(text):
    """The lines that a terminal is left with."""
    lines = []
    for line in text.split("\n"):
        shown = ""
        for overwriting in line.split("\r"):
            shown = overwriting + shown[len(overwriting) :]
        lines.append(shown.strip())
    return lines


def test_on_a_terminal_the_trace_goes_above_the_progress_line(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with watching(verbose=True) as watch:
        watch.say("Searching, in a line that is longer than the record")
        LOGGER.info("a step")
        traced, progress = screen(capsys.readouterr().err)
    assert traced.split()[1:] == ["s", "a", "step"]
    assert progress == "Searching, in a line that is longer than the record"


def test_a_log_that_cannot_be_written_costs_no_plan_and_a_fault_says_so(book, log, capsys, monkeypatch):
    log.parent.write_text("a file where the folder should be")
    assert main(["solve", book]) == 0
    monkeypatch.setattr(solve_job, "make_plan", lambda *_, **__: 1 / 0)
    assert main(["solve", book]) == 1
    assert "The log could not be written" in capsys.readouterr().err


def test_a_full_log_is_put_aside(book, log):
    log.parent.mkdir()
    log.write_text("old " * 300_000)
    main(["solve", book])
    assert "old old" not in log.read_text() and "old old" in log.with_suffix(".old.log").read_text()


def test_the_library_alone_prints_and_files_nothing(log):
    code = "import logging, hscp_excel.api; logging.getLogger('hscp_excel.search').warning('a doubt')"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stderr == b""
    assert not log.exists()
