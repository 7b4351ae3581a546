"""Sets up .venv on first use, then does one job. It needs nothing but Python 3.11 or later.

python3 build/dev.py example    solve the cyclone example into the folder "example"
python3 build/dev.py test       ruff, mypy and the quick tests; more arguments, such as -m slow, go to pytest
python3 build/dev.py kernel     compile the search's C++ again; with --check, only compare
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def run(*arguments: str | Path) -> None:
    if code := subprocess.run([PYTHON, "-m", *arguments], cwd=ROOT).returncode:
        sys.exit(code)


def set_up(extras: str) -> None:
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + extras.encode()).hexdigest()[:12]
    if not (done := VENV / f"installed-{wanted}").exists():
        print("Setting up .venv. This needs the network, once.", flush=True)
        venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
        run("pip", "install", "--quiet", "--editable", f".{extras}")
        done.touch()


def example() -> None:
    set_up("")
    book = Path("example", "cyclone.xlsm")
    (ROOT / book.parent).mkdir(exist_ok=True)
    if not (ROOT / book).exists():
        run("hscp_excel", "new", book, "--example", "cyclone")
    run("hscp_excel", "solve", book)


def test(*arguments: str) -> None:
    set_up("[test]")
    run("ruff", "check", ".")
    run("ruff", "format", "--check", ".")
    run("mypy")
    run("pytest", "--numprocesses", "2", "--dist", "loadfile", "-m", "not slow", *arguments)


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("HSCP needs Python 3.11 or later.")
    if sys.argv[1:] == ["example"]:
        example()
    elif sys.argv[1:2] == ["test"]:
        test(*sys.argv[2:])
    elif sys.argv[1:2] == ["kernel"]:
        set_up("[kernel]")
        sys.exit(subprocess.run([PYTHON, ROOT / "build" / "kernel.py", *sys.argv[2:]]).returncode)
    else:
        sys.exit(__doc__)
