"""Whether HSCP works on this computer, in a report that IT can act on."""

import platform
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from importlib import import_module
from pathlib import Path

from hscp_excel import __version__
from hscp_excel.apps.desktop.worker import Worker
from hscp_excel.errors import InputError
from hscp_excel.folders import documents_folder
from hscp_excel.log import last_record, log_fault, log_path
from hscp_excel.outcome import Outcome
from hscp_excel.problem.cells import Record, cells_from_records
from hscp_excel.sheets.file.atomic import check_writable
from hscp_excel.watch import Watch

_SECONDS_FOR_EXCEL = 10.0

# 10 kg must go in a truck that takes 4: three trips at 5 each, and 10 units at 2 each.
_TINY_CASE: dict[str, list[Record]] = {
    "Settings": [{"Setting": "Periods", "Value": 1}, {"Setting": "Minimum service", "Value": 1}],
    "Sites": [{"Site": "Depot", "Type": "Government"}, {"Site": "Town", "Type": "Affected area"}],
    "Items": [{"Item": "Water", "Weight kg": 1}],
    "Vehicles": [{"Vehicle": "Truck", "Payload kg": 4}],
    "Routes": [{"From": "Depot", "To": "Town", "Vehicle": "Truck", "Cost per unit": 2, "Cost per trip": 5}],
    "Supply": [{"Site": "Depot", "Item": "Water", "Quantity": 100}],
    "Demand": [{"Area": "Town", "Item": "Water", "Quantity": 10}],
}
_TINY_COST = 35


class State(StrEnum):
    OK = "ok"
    NOTE = "note"  # HSCP works, but not in every way
    FAILED = "FAILED"


@dataclass(frozen=True)
class Check:
    name: str
    state: State
    detail: str

    def __str__(self) -> str:
        return f"{self.state:<7}{self.name:<12}{self.detail}"


CheckResult = tuple[State, str]


def describe() -> Iterator[Check]:
    """Which HSCP this is, and on what."""
    system = f"{platform.platform()}, Python {platform.python_version()}"
    return _asked({"HSCP": _program, "System": lambda: (State.OK, system)})


def examine() -> Iterator[Check]:
    questions: dict[str, Callable[[], CheckResult]] = {
        "Libraries": _libraries,
        "Processor": _processor,
        "Solver": _solve_tiny_case,
        "Template": _make_template,
        "Documents": lambda: _write_access(documents_folder(), "Keep workbooks in another folder."),
        "Excel": _excel,
        "Log": _log,
    }
    yield from describe()
    yield from _asked(questions)


def _asked(questions: dict[str, Callable[[], CheckResult]]) -> Iterator[Check]:
    """One check failing never hides the rest."""
    for name, ask in questions.items():
        try:
            yield Check(name, *ask())
        except Exception as error:
            yield Check(name, State.FAILED, f"{error}. {log_fault(error)}")


def verdict(checks: Sequence[Check]) -> str:
    if failed := [check.name for check in checks if check.state is State.FAILED]:
        if "Processor" in failed:
            return "HSCP cannot make plans on this computer, whose processor is too old. Use a newer one."
        return f"HSCP fails here ({', '.join(failed)}). Install it again, and check the antivirus."
    return "HSCP works on this computer."


def _program() -> CheckResult:
    is_frozen = getattr(sys, "frozen", False)
    folder = Path(sys.executable).parent if is_frozen else Path(__file__).parents[2]
    found = f"{__version__} in {folder}"
    installed = installed_folder()
    if installed and installed.exists() and not installed.samefile(folder):
        return State.NOTE, f"{found}. Another copy is installed in {installed}."
    return State.OK, found


def installed_folder() -> Path | None:
    folder = registry_value(r"Software\HSCP", "InstallDir")
    return Path(str(folder)) if folder else None


def registry_value(path: str, name: str) -> object:
    """Of this user. None if there is none."""
    if sys.platform == "win32":
        import winreg

        try:
            with winreg.OpenKey(winreg.HKEY_CURRENT_USER, path) as key:
                return winreg.QueryValueEx(key, name)[0]
        except OSError:
            pass
    return None


def _processor() -> CheckResult:
    from hscp_excel.model.processor import require_processor

    try:
        require_processor()
    except InputError as error:
        return State.FAILED, str(error)
    return State.OK, "it can run the solver"


def _libraries() -> CheckResult:
    from hscp_excel.sheets.live.bindings import load_xlwings

    xlwings = load_xlwings()
    if sys.platform == "win32" and not xlwings.has_pywin32:
        return State.FAILED, "pywin32 does not load, so Excel can never be reached"
    names = ("PuLP", "numpy", "openpyxl", "XlsxWriter", "xlwings")
    versions = [f"{name} {import_module(name.lower()).__version__}" for name in names]
    return State.OK, ", ".join([f"HiGHS {import_module('highspy').Highs().version()}", *versions])


def _solve_tiny_case() -> CheckResult:
    from hscp_excel.features.solve.planner import make_plan
    from hscp_excel.reading.files import read_cells
    from hscp_excel.reading.reader import read_problem
    from hscp_excel.sheets.file.saved_book import write_results
    from hscp_excel.sheets.results import plan_sheets

    started = time.monotonic()
    plan = make_plan(read_problem(cells_from_records(_TINY_CASE)), Watch())
    cost = plan.costs["logistics"] + plan.costs["fleet"]
    if abs(cost - _TINY_COST) > 1e-4:
        return State.FAILED, f"a tiny case should cost {_TINY_COST}, but its plan costs {cost:g}"
    with tempfile.TemporaryDirectory() as folder:
        saved = write_results(Path(folder, "plan.xlsx"), plan.problem.source, plan_sheets(plan), None)
        read_problem(read_cells(saved))
    return (
        State.OK,
        f"a tiny case was solved correctly, saved and read back in {time.monotonic() - started:.1f} s",
    )


def _make_template() -> CheckResult:
    from hscp_excel.features.new.create import create_workbook

    with tempfile.TemporaryDirectory() as folder:
        create_workbook(Path(folder, "template.xlsm"))
    return State.OK, f"a workbook with buttons was written in {tempfile.gettempdir()}"


def _write_access(folder: Path, advice: str) -> CheckResult:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        check_writable(folder)
    except OSError as error:
        return State.NOTE, f"cannot write to {folder} ({error.strerror}). {advice}"
    return State.OK, f"can write to {folder}"


def _log() -> CheckResult:
    state, detail = _write_access(log_path().parent, "Faults will not be recorded.")
    if state is not State.OK:
        return state, detail
    last = last_record()
    return state, f"{log_path()} ({f'last, {last}' if last else 'nothing recorded'})"


def _excel() -> CheckResult:
    from hscp_excel.sheets.live.connect import why_unreachable

    # On a thread of its own, because Excel does not answer while a cell is being edited.
    worker = Worker()
    worker.start(lambda _: Outcome("", data={"why": why_unreachable()}))
    worker.close(_SECONDS_FOR_EXCEL)
    answer = next(worker.news(), None)
    if isinstance(answer, BaseException):
        raise answer
    if not isinstance(answer, Outcome):
        return State.NOTE, "not answering. Press Esc in Excel, close its dialogs, and test again."
    if why := answer.data["why"]:
        return State.NOTE, f"not reachable ({why}). Saved workbooks work without it."
    return State.OK, "running and reachable"


def as_outcome(watch: Watch) -> Outcome:
    """For the window."""
    checks = []
    for check in examine():
        watch.say(f"Tested: {check.name}")
        checks.append(check)
    lines = [f"{check.name} ({check.state}): {check.detail}" for check in checks]
    return Outcome("\n".join([verdict(checks), *lines]), data={"failed": has_failed(checks)})


def has_failed(checks: Sequence[Check]) -> bool:
    return any(check.state is State.FAILED for check in checks)
