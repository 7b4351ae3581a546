"""Builds for Windows under Wine, then installs, uses, upgrades and removes the result.

xvfb-run -a python3 build/check_wine.py
"""

import argparse
import contextlib
import os
import shutil
import subprocess
import time
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import trial
import wine
from package import find_makensis, folder_size, make_installer, package
from places import BUILD, CHECKSUMS, DIST, INSTALLER, PORTABLE, ROOT, VERSION, bundle_folder, pinned_python
from trial import expect, output_of

ITALY = ROOT.parent / "shared" / "cases" / "italy-2020.xlsx"
FOLDER = wine.DRIVE_C / trial.AWKWARD_FOLDER
KEY = r"HKCU\Software\HSCP"
APPS_KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\HSCP"
IN_USE = 3  # installer.nsi's exit code


def build() -> None:
    wine.download_wheels()
    pip = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": wine.windows_path(wine.WHEELS)}
    print(output_of(wine.run(wine.PYTHON, BUILD / "make.py", "--only", "bundle", **pip)), flush=True)
    package(find_makensis())


def files_in(folder: Path) -> set[str]:
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def shortcuts() -> set[str]:
    return {
        path.relative_to(wine.user_folder()).as_posix() for path in wine.user_folder().rglob("*HSCP*.lnk")
    }


def log_path() -> Path:
    return wine.user_folder() / "AppData" / "Local" / "HSCP" / "hscp.log"


def take_log() -> str:
    """What has been logged since this was last asked."""
    text = log_path().read_text("utf-8") if log_path().exists() else ""
    log_path().unlink(missing_ok=True)
    return text


def eventually(holds: Callable[[], object], seconds: float = 60) -> bool:
    deadline = time.monotonic() + seconds
    while not holds() and time.monotonic() < deadline:
        time.sleep(0.25)
    return bool(holds())


def window_is_open(then: str = "") -> bool:
    find = (
        f"import ctypes; user32 = ctypes.windll.user32; window = user32.FindWindowW(None, 'HSCP {VERSION}')"
    )
    return output_of(wine.run(wine.PYTHON, "-c", f"{find}; print(window); {then}")).strip() != "0"


@contextlib.contextmanager
def window_of(*command: Path) -> Iterator[None]:
    """Expects the command to open the window, and closes that afterwards as its own button would."""
    quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    line = wine.command_line("start", "/wait", *command)
    program = subprocess.Popen(line, env=wine.environment(), cwd=FOLDER, **quiet)
    names = " ".join(part.name for part in command)
    expect(eventually(window_is_open), f"`{names}`, started as Explorer does, opens the window")
    yield
    window_is_open(then="user32.PostMessageW(window, 0x10, 0, 0)")  # WM_CLOSE
    expect(eventually(lambda: program.poll() == 0), "closing it ends the program", program)


def try_install(home: Path) -> None:
    output_of(wine.run(INSTALLER, "/S"))
    wanted = files_in(bundle_folder("windows")) | {"uninstall-hscp.exe"}
    expect(files_in(home) == wanted, "a silent install copies the bundle", files_in(home) ^ wanted)
    recorded = output_of(wine.run("reg", "query", KEY, "/v", "InstallDir"))
    expect(wine.windows_path(home) in recorded, "the folder is recorded for the button", recorded)
    expect(VERSION in output_of(wine.run("reg", "query", APPS_KEY)), "it is listed among installed apps")
    expect(len(shortcuts()) == 5, "it has four Start-menu entries and a desktop shortcut", shortcuts())


def try_italy(hscp: trial.Program) -> None:
    if not ITALY.exists():
        print(f"NOT CHECKED: {ITALY} is absent.")
        return
    book = Path(shutil.copyfile(ITALY, FOLDER / ITALY.name))
    score = trial.objective(hscp, book, "--time-limit", "10")
    expect(book.with_name("italy-2020 plan.xlsx").exists(), f"italy-2020 is solved, to {score:,.0f}")


def try_button(home: Path, book: Path) -> None:
    """The line that xlwings' RunFrozenPython makes. With no Excel, it can get as far as looking for one."""
    log = FOLDER / "xlwings.log"
    line = (
        f'cmd.exe /C C: & cd "" & "{wine.windows_path(home / "hscp.exe")}" button solve --macro-version 1 '
        f' --wb="{book.name}" --from_xl=1 --app="C:\\Program Files\\Microsoft Office\\Microsoft Excel"'
        f' --hwnd="1234" 2> "{wine.windows_path(log)}" '
    )
    send = "import os, subprocess, sys; sys.exit(subprocess.call(os.environ['LINE']))"  # with no requoting
    result = wine.run(wine.PYTHON, "-c", send, LINE=line)
    said = log.read_bytes().decode("cp1252")
    claim = "the button's command line is understood, and ends in plain words for want of Excel"
    expect(result.returncode == 2 and "could not reach the workbook" in said, claim, (result, said))
    logged = take_log()
    expect("could not reach the workbook" in logged, "and the cause is logged", logged)
    expect("Stop window" not in logged, "the Stop window opened meanwhile", logged)


def try_bindings(hscp: trial.Program) -> None:
    (index,) = log_path().parent.glob("bindings/*/dicts.dat")
    index.write_bytes(bytes(64))
    trial.try_doctor(hscp)
    expect("was damaged" in take_log(), "pywin32's cache is our own, and is made again once damaged")


def try_windows(home: Path, book: Path) -> None:
    with window_of(home / "hscp.exe"):
        pass
    with window_of(home / "hscp.exe", book):
        pass
    with window_of(home / "hscp-window.exe", book):
        before = files_in(home)
        refused = wine.run(INSTALLER, "/S").returncode == IN_USE
        expect(refused and files_in(home) == before, "the installer will not replace a running program")


def try_upgrade(home: Path, hscp: trial.Program) -> None:
    """Over a stand-in for an earlier version: the same installer script, around other files."""
    output_of(wine.run(home / "uninstall-hscp.exe", "/S", f"_?={wine.windows_path(home)}"))
    earlier, setup = wine.HOME / "earlier", wine.HOME / "earlier-setup.exe"
    (earlier / "_internal").mkdir(parents=True, exist_ok=True)
    for name in ("hscp.exe", "_internal/withdrawn.dll"):
        (earlier / name).write_text("earlier")
    make_installer(find_makensis(), earlier, setup, "0.0.1")
    output_of(wine.run(setup, "/S"))
    expect((home / "_internal" / "withdrawn.dll").exists(), "an earlier version is installed")
    try_install(home)
    expect(VERSION in output_of(hscp("--version")), "the upgrade runs, and left nothing of the earlier one")


def try_portable(book: Path, wanted: float) -> None:
    with zipfile.ZipFile(PORTABLE) as archive:
        archive.extractall(FOLDER)
    before = files_in(FOLDER / "hscp")
    score = trial.objective(partial(wine.run, FOLDER / "hscp" / "hscp.exe"), book)
    expect(score == wanted, "the portable zip gives the same objective")
    expect(files_in(FOLDER / "hscp") == before, "and writes nothing in its own folder")


def try_keeping_workbooks(home: Path, book: Path) -> None:
    kept = {"my plan.xlsm", "_internal/hscp_excel/templates/my plan.xlsm"}
    for name in kept:
        shutil.copyfile(book, home / name)
    output_of(wine.run(INSTALLER, "/S"))
    expect(kept <= files_in(home), "installing again keeps workbooks saved in the program's folder")
    output_of(wine.run(home / "uninstall-hscp.exe", "/S"))  # it returns at once, and works on from a copy
    expect(eventually(lambda: files_in(home) == kept), "uninstalling leaves those alone", files_in(home))
    is_whole = all((home / name).read_bytes() == book.read_bytes() for name in kept)
    is_unlisted = all(wine.run("reg", "query", key).returncode for key in (KEY, APPS_KEY))
    expect(is_whole and is_unlisted and not shortcuts(), "and removes the shortcuts and the registry keys")


def try_everything() -> None:
    home = wine.user_folder() / "AppData" / "Local" / "Programs" / "HSCP"
    for left_over in (home, log_path().parent, FOLDER):
        shutil.rmtree(left_over, ignore_errors=True)
    FOLDER.mkdir()
    hscp = partial(wine.run, home / "hscp.exe")
    python = partial(wine.run, pinned_python("windows"), cwd=ROOT)
    source = partial(python, "-m", "hscp_excel")
    checked = subprocess.run(["sha256sum", "--check", CHECKSUMS], cwd=DIST)
    expect(checked.returncode == 0, "the checksums hold")
    try_install(home)
    trial.try_doctor(hscp)
    book = trial.try_against_source(hscp, source, FOLDER)
    try_italy(hscp)
    trial.try_other_commands(hscp, python, book)
    expect(not (logged := take_log()), "no command logged a fault", logged)
    trial.try_excel_test(hscp)
    expect("failed at Excel" in take_log(), "and logs the cause")
    try_button(home, book)
    try_bindings(hscp)
    try_windows(home, book)
    try_upgrade(home, hscp)
    try_portable(book, trial.objective(hscp, book))
    ratio = trial.time_ratio(hscp, source, book)
    try_keeping_workbooks(home, book)
    expect(not (logged := take_log()), "no other fault was logged", logged)
    expect(
        ratio <= trial.SLOWEST_RATIO, f"the frozen program is within {trial.SLOWEST_RATIO} times the source"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-build", action="store_true", help="try what is already in dist/")
    arguments = parser.parse_args()
    if not (shutil.which("wine") and os.environ.get("DISPLAY")):
        raise SystemExit("This needs Wine and a display: see docs/building.md.")
    with wine.running():
        if not arguments.no_build:
            build()
        try_everything()
    sizes = INSTALLER.stat().st_size, PORTABLE.stat().st_size, folder_size(bundle_folder("windows"))
    print(
        "Installer {:.1f} MB, portable zip {:.1f} MB, installed {:.1f} MB.".format(*(s / 1e6 for s in sizes))
    )
    print("The Windows build passed under Wine.")


if __name__ == "__main__":
    main()
