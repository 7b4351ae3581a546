import threading

import highspy

from hscp_excel import __version__
from hscp_excel.apps.cli import main
from hscp_excel.apps.desktop import doctor
from hscp_excel.sheets.live import connect


def report(capsys):
    code = main(["doctor"])
    lines = capsys.readouterr().out.splitlines()
    return code, {line.split()[1]: line for line in lines[:-2]}


def test_it_reports_versions_write_access_excel_and_the_log(capsys, log):
    code, lines = report(capsys)
    assert code == 0
    assert __version__ in lines["HSCP"] and highspy.Highs().version() in lines["Libraries"]
    assert "solved correctly" in lines["Solver"] and "can write" in lines["Documents"]
    assert "reachable" in lines["Excel"] and str(log) in lines["Log"]


def test_a_wrong_answer_fails(capsys, monkeypatch):
    monkeypatch.setitem(doctor._TINY_CASE["Vehicles"][0], "Payload kg", 5)
    code, lines = report(capsys)
    assert code == 1 and lines["Solver"].startswith("FAILED") and "costs 30" in lines["Solver"]


def test_a_broken_part_is_logged_and_hides_no_other(capsys, monkeypatch, log):
    monkeypatch.setattr("hscp_excel.features.new.create.BUILT", "quarantined.xlsm")
    code, lines = report(capsys)
    assert code == 1 and lines["Template"].startswith("FAILED") and lines["Log"].startswith("ok")
    assert "quarantined.xlsm" in log.read_text()


def test_a_folder_that_cannot_be_written_is_a_note(capsys, monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setattr(doctor, "documents_folder", lambda: tmp_path / "file" / "Documents")
    code, lines = report(capsys)
    assert code == 0 and lines["Documents"].startswith("note") and "cannot write" in lines["Documents"]


def test_an_excel_that_never_answers_does_not_hang_it(capsys, monkeypatch):
    release = threading.Event()
    monkeypatch.setattr(connect, "why_unreachable", release.wait)
    monkeypatch.setattr(doctor, "_SECONDS_FOR_EXCEL", 0.05)
    code, lines = report(capsys)
    release.set()
    assert code == 0 and "not answering" in lines["Excel"]


def test_a_processor_that_is_too_old_is_not_blamed_on_the_installation(monkeypatch):
    monkeypatch.setattr("hscp_excel.model.processor._PROCESSOR", {"SSE2": True, "POPCNT": False})
    assert "processor is too old" in doctor.verdict(list(doctor._asked({"Processor": doctor._processor})))
