"""LICENCES.txt, gathered from the files that really went into the bundle.

Every file must trace back to a package, to Python or to a system library, and each of those must have a
licence text. Otherwise the build stops.
"""

import re
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib.metadata import Distribution, distributions
from pathlib import Path

from places import BUILD, ROOT, VERSION

_LICENCE_NAME = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
# Licences of parts that are left out: xlwings PRO, and pywin32's database, mail and editor packages.
_NOT_BUNDLED = re.compile(r"LICENSE_PRO|adodbapi|pythonwin|isapi|mapi", re.IGNORECASE)
_INTRODUCTION = """HSCP {version} and the software bundled with it

{names}

The notices of a package cover the libraries inside it, such as OpenBLAS in numpy. Files named
vcruntime140 and msvcp140, where present, are Microsoft Distributable Code: see Python's notice.
"""


def write_notices(entries: Iterable[tuple[str, str, str]], bundle: Path) -> None:
    """`entries` are PyInstaller's: (name in the bundle, source file, kind)."""
    sources = {Path(source) for _, source, kind in entries if kind != "SYMLINK" and source not in (None, "-")}
    notices = gather(sources)
    parts = [_INTRODUCTION.format(version=VERSION, names="\n".join(f"  {name}" for name in notices))]
    for name, files in notices.items():
        texts = dict.fromkeys(file.read_text("utf-8", errors="replace").strip() for file in files)
        parts.append("\n".join(("=" * 79, name, "=" * 79, "", f"\n\n{'-' * 79}\n\n".join(texts), "")))
    (bundle / "LICENCES.txt").write_text("\n".join(parts), "utf-8")


def gather(sources: Iterable[Path]) -> dict[str, list[Path]]:
    """The licence files of whatever these files belong to, by its name."""
    owners = {
        Path(str(file.locate())): package for package in distributions() for file in package.files or ()
    }
    packages, others = set(), set()
    for source in sources:
        if source in owners and not _is_ours(source):
            packages.add(owners[source])
        elif not _is_ours(source) and not _is_pythons(source):
            others.add(source)
    notices = {f"HSCP {VERSION}": [ROOT / "LICENSE"], **_python_notices()}
    notices["VBA-Dictionary, Copyright (c) Tim Hall (in the macros)"] = [ROOT / "templates" / "mit-terms.txt"]
    notices["libc++, wasi-libc and musl (in the kernel and the dispatcher)"] = sorted(
        (BUILD / "notices" / "kernel").iterdir()
    )
    for package in sorted(packages, key=lambda package: package.name.lower()):
        notices[f"{package.name} {package.version}"] = _package_notices(package)
    notices.update(_system_notices(others))
    if lacking := [name for name, files in notices.items() if not files or not all(map(Path.exists, files))]:
        raise SystemExit(f"No licence text was found for: {', '.join(lacking)}")
    return notices


def _is_ours(source: Path) -> bool:
    return any(source.is_relative_to(folder) for folder in (ROOT / "hscp_excel", ROOT / "templates", BUILD))


def _is_pythons(source: Path) -> bool:
    if source.name == "base_library.zip" or source.name.startswith("libpython"):
        return True
    home = sys.base_prefix if sys.platform == "win32" else sysconfig.get_path("stdlib")
    return source.is_relative_to(home) and "site-packages" not in source.parts


def _python_notices() -> dict[str, list[Path]]:
    name, kept = f"Python {sys.version.split()[0]}", sorted((BUILD / "notices").glob("*.txt"))
    built_in = {f"{file.stem} (part of Python)": [file] for file in kept}  # its licence file omits these
    if sys.platform == "win32":
        return {f"{name}, with Tcl/Tk, bzip2 and libffi": [Path(sys.base_prefix, "LICENSE.txt")], **built_in}
    return {name: [Path(sysconfig.get_path("stdlib"), "LICENSE.txt")], **built_in}


def _package_notices(package: Distribution) -> list[Path]:
    return [
        Path(str(file.locate()))
        for file in sorted(package.files or ())
        if _LICENCE_NAME.search(file.name)
        and file.suffix not in (".py", ".pyc")
        and not _NOT_BUNDLED.search(str(file))
    ]


def _system_notices(files: set[Path]) -> dict[str, list[Path]]:
    """On Debian and its kin, the package manager knows whose each library is."""
    # It lists some libraries under /lib and some under /usr/lib, which are one folder.
    spellings = {file: {str(file.resolve()), str(file.resolve()).removeprefix("/usr")} for file in files}
    owners = {}
    if files and Path("/usr/bin/dpkg-query").exists():
        query = ["/usr/bin/dpkg-query", "--search", *set().union(*spellings.values())]
        for line in subprocess.run(query, capture_output=True, text=True).stdout.splitlines():
            package, _, path = line.partition(": ")
            owners[path] = re.split("[:,]", package)[0]
    if unknown := [str(file) for file, paths in spellings.items() if not paths & owners.keys()]:
        raise SystemExit("These bundled files are of unknown origin:\n" + "\n".join(sorted(unknown)))
    return {name: [Path("/usr/share/doc", name, "copyright")] for name in sorted(set(owners.values()))}
