"""Builds the Linux bundle and tries it with nothing around it: python3 build/check_linux.py"""

import shutil
import subprocess
import tempfile
from pathlib import Path

import trial
from make import make_bundle
from package import folder_size
from places import ROOT, pinned_python


def without_network() -> list[str]:
    """What to put before a command to give it an empty network of its own, where that is allowed."""
    if unshare := shutil.which("unshare"):
        for prefix in ([unshare, "--net"], [unshare, "--net", "--map-root-user"]):
            if subprocess.run([*prefix, "true"], capture_output=True).returncode == 0:
                print("The bundle runs in a network namespace of its own.")
                return prefix
    print("NOT CHECKED: running with no network. This machine allows no network namespace.")
    return []


def program(*start: str | Path, cwd: Path, home: Path) -> trial.Program:
    """`home` takes the log and the doctor's report, which would otherwise go to the builder's own."""

    def run(*arguments: str | Path) -> trial.Result:
        streams = {"stdin": subprocess.DEVNULL, "capture_output": True, "encoding": "utf-8"}
        return subprocess.run([*start, *arguments], cwd=cwd, env={"HOME": home}, timeout=300, **streams)

    return run


def main() -> None:
    bundle = make_bundle()
    print(f"The bundle is {folder_size(bundle) / 1e6:.0f} MB.")
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary, trial.AWKWARD_FOLDER)
        shutil.copytree(bundle, folder / "hscp", symlinks=True)
        frozen = program(*without_network(), folder / "hscp" / "hscp", cwd=folder, home=folder)
        source = program(pinned_python(), "-m", "hscp_excel", cwd=ROOT, home=folder)
        trial.try_doctor(frozen)
        book = trial.try_against_source(frozen, source, folder)
        trial.try_other_commands(frozen, program(pinned_python(), cwd=ROOT, home=folder), book)
        trial.try_excel_test(frozen)
        trial.time_ratio(frozen, source, book, runs=3)
    print("The Linux bundle passed.")


if __name__ == "__main__":
    main()
