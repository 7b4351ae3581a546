"""What the bundle holds that PyInstaller would miss, what it must not hold, and the proof of both."""

import re
import sys
from collections.abc import Iterable, Iterator
from importlib.util import find_spec
from pathlib import Path

from places import ROOT

_NOT_FREE = ("xlwings.pro", "xlwings.xlwingslib")
EXCLUDED_MODULES = [
    *_NOT_FREE,
    "readline",  # GPL
    "pandas",  # only the Python API's frames use it
    "hscp_excel.reading.frames",
    "hscp_excel.features.new.rebuild",  # `hscp new` takes the macros from the built template
    # No network is used, and a bundled OpenSSL would be one more thing for IT to patch.
    "ssl",
    "_ssl",
    "_hashlib",
    # Reached only through optional imports.
    "numpy.distutils",
    "numpy.f2py",
    "numpy.testing",
    "pydoc_data",
    "pywin",
    "setuptools",
    "sqlite3",
    "win32ui",
    "xlwings.rest",
]

_FORBIDDEN_FILE = re.compile(r"(^|/)(xlwings/pro/|xlwingslib|solverdir/|(lib)?cbc[^/]*$)", re.IGNORECASE)
_UNUSED_DATA = re.compile(r"^(_tcl_data/tzdata|_tk_data/images|pulp/solverdir)/")  # PuLP's CBC among them
_WINDOWS_RUNTIME = re.compile(r"(^|/)(api-ms-win-[^/]*|ucrtbase)\.dll$", re.IGNORECASE)
_PART_OF_WINDOWS_10 = re.compile(
    r"(api-ms-win-.*|advapi32|bcrypt|comctl32|comdlg32|gdi32|imm32|iphlpapi|kernel32|msimg32|msvcrt|netapi32"
    r"|ntdll|ole32|oleacc|oleaut32|propsys|rpcrt4|secur32|shell32|shlwapi|ucrtbase|urlmon|user32|userenv"
    r"|uxtheme|version|ws2_32)\.dll"
)


def modules_imported_by_name() -> list[str]:
    """All of ours, since jobs are named and rules are discovered; and what pywin32 loads to read a date."""
    paths = sorted((ROOT / "hscp_excel").rglob("*.py"))
    names = [".".join(path.relative_to(ROOT).with_suffix("").parts) for path in paths]
    ours = [name.removesuffix(".__init__") for name in names if not name.endswith(".__main__")]
    ours = [name for name in ours if name not in EXCLUDED_MODULES]
    return ours + (["win32timezone"] if sys.platform == "win32" else [])


def data_files() -> list[tuple[str, str]]:
    """(file, folder in the bundle) for all that is not code."""
    files = []
    for source, target in ((ROOT / "templates", "hscp_excel/templates"), (ROOT / "hscp_excel", "hscp_excel")):
        for path in sorted(source.rglob("*")):
            is_stray = path.suffix in (".py", ".pyc", ".cpp", ".hpp") or path.name.startswith((".", "~$"))
            if path.is_file() and not is_stray:
                files.append((str(path), str(target / path.parent.relative_to(source))))
    return files


def libraries() -> list[tuple[str, str]]:
    """(file, folder in the bundle) for Wasmtime's own library, which it loads by its path."""
    package = Path(find_spec("wasmtime").origin).parent
    return [
        (str(path), str(path.parent.relative_to(package.parent))) for path in package.glob("*/_*wasmtime.*")
    ]


def is_unused(name: str) -> bool:
    """PyInstaller takes Windows' C runtime from any folder on PATH, but Windows 10 uses only its own."""
    name = name.replace("\\", "/")
    return bool(_UNUSED_DATA.match(name) or _WINDOWS_RUNTIME.search(name))


def verify(bundle: Path, modules: Iterable[str]) -> None:
    wanted = (Path(folder, Path(file).name) for file, folder in data_files())
    missing = [f"{name} is missing" for name in wanted if not (bundle / "_internal" / name).exists()]
    if problems := [*find_problems(bundle, modules), *missing]:
        raise SystemExit("The bundle is not fit to ship:\n" + "\n".join(problems))


def find_problems(bundle: Path, modules: Iterable[str]) -> Iterator[str]:
    for module in modules:
        if any(f"{module}.".startswith(f"{name}.") for name in _NOT_FREE):
            yield f"{module} is not free software"
    files = [path for path in sorted(bundle.rglob("*")) if path.is_file()]
    programs = []
    for path in files:
        name = path.relative_to(bundle).as_posix()
        with path.open("rb") as file:
            start = file.read(1024)
        if start.startswith(b"MZ") and path.suffix.lower() in (".exe", ".dll", ".pyd"):
            programs.append(path)
        if _FORBIDDEN_FILE.search(name):
            yield f"{name} is part of xlwings PRO or of CBC"
        if start.startswith((b"MZ", b"\x7fELF")) and (b"UPX!" in start or b"UPX0" in start):
            yield f"{name} is packed with UPX, which antivirus programs distrust"
        if start.startswith(b"MZ") and b"Wine builtin DLL" in start:
            yield f"{name} is Wine's own, and would not run on Windows"
    if sys.platform == "win32":
        yield from _missing_libraries(bundle / "_internal", programs)


def _missing_libraries(internal: Path, files: list[Path]) -> Iterator[str]:
    """The build machine may have a C++ runtime that a new laptop lacks, so running it here proves nothing."""
    for path in files:
        searched = [path.parent, internal, internal / "pywin32_system32"]
        if path.is_relative_to(internal):
            searched.append(internal / f"{path.relative_to(internal).parts[0]}.libs")
        for library in _imports_of(path):
            if not _PART_OF_WINDOWS_10.fullmatch(library) and not any(
                (f / library).exists() for f in searched
            ):
                yield f"{path.name} needs {library}, which is neither within its reach nor part of Windows"


def _imports_of(path: Path) -> list[str]:
    import pefile

    with pefile.PE(path, fast_load=True) as program:
        imports = pefile.DIRECTORY_ENTRY["IMAGE_DIRECTORY_ENTRY_IMPORT"]
        program.parse_data_directories([imports], import_dllnames_only=True)
        return [entry.dll.decode().lower() for entry in getattr(program, "DIRECTORY_ENTRY_IMPORT", ())]
