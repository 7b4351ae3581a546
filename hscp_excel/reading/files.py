"""A saved workbook, or a folder of CSV files, as cells. The kind is told from the content, not the name."""

import io
import zipfile
from pathlib import Path

from hscp_excel.errors import InputError, refusal
from hscp_excel.problem.cells import Cells
from hscp_excel.problem.schema import maximums
from hscp_excel.reading.formats import delimited
from hscp_excel.reading.formats.grids import SHRINK
from hscp_excel.reading.formats.office_package import Package

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_KINDS = "HSCP reads .xlsx, .xlsm, .xlsb, .xls and .ods workbooks, and folders of CSV files."
_SAVE_AGAIN = "Open it in Excel or LibreOffice and save it as an Excel Workbook (.xlsx)."


def read_cells(path: Path, *, lone_csv: bool = False) -> Cells:
    """Every sheet's values. Raises InputError for anything that cannot be read.

    One CSV file is not a workbook, and is read only with `lone_csv`.
    """
    path = Path(path)
    if path.name.startswith(("~$", ".~lock.")):
        real = path.name.removeprefix("~$").removeprefix(".~lock.").removesuffix("#")
        raise refusal(
            f'"{path.name}" is the lock file kept beside an open workbook, not the workbook.',
            f'Choose "{real}".',
        )
    try:
        if path.is_dir():
            return _read_folder(path)
        data = _read_bytes(path)
    except FileNotFoundError:
        raise refusal(f'There is no file "{path}".', "Check its name and folder.") from None
    except OSError as error:
        fix = "Close any program that has it open, or copy it to a folder of your own."
        raise refusal(f'"{error.filename or path}" cannot be opened: {error.strerror}.', fix) from None
    if not data:
        raise refusal(f'"{path.name}" is empty (0 bytes).', "Copy or download it again.")
    if data.startswith((_ZIP, _OLE)):
        return read_workbook_bytes(path.name, data)
    if path.suffix.lower() not in delimited.SUFFIXES:
        raise refusal(f'"{path.name}" is not a workbook.', f"{_KINDS} {_SAVE_AGAIN}")
    if not lone_csv:
        fix = (
            "Give the folder that holds Sites.csv, Items.csv and the rest, or bring it in with `hscp import`."
        )
        raise refusal(f'"{path.name}" is one table, not a workbook.', fix)
    return delimited.read_delimited({path.stem: data})


def _read_bytes(path: Path) -> bytes:
    if path.exists() and not path.is_file():
        raise refusal(f'"{path}" is not an ordinary file.', _KINDS)
    _refuse_large(path.name, path.stat().st_size)
    return path.read_bytes()


def _refuse_large(name: str, size: int) -> None:
    if size > maximums.MAX_UNPACKED_BYTES:
        most = maximums.MAX_UNPACKED_BYTES // 10**6
        raise refusal(
            f'"{name}" is too large: {size / 1e6:,.0f} MB unpacked, and the limit is {most} MB.', SHRINK
        )


def _read_folder(folder: Path) -> Cells:
    paths = [
        path
        for path in sorted(folder.iterdir())
        if path.suffix.lower() in delimited.SUFFIXES
        and not path.name.startswith((".", "~$"))
        and path.is_file()
    ]
    if not paths:
        raise refusal(f'The folder "{folder}" holds no CSV files.', _KINDS)
    _refuse_large(folder.name, sum(path.stat().st_size for path in paths))
    files: dict[str, bytes] = {}
    for path in paths:
        if path.stem in files:
            raise refusal(f'The folder holds two files for the sheet "{path.stem}".', "Remove one.")
        files[path.stem] = path.read_bytes()
    return delimited.read_delimited(files)


def read_workbook_bytes(name: str, data: bytes) -> Cells:
    try:
        return _read_zip(name, data) if data.startswith(_ZIP) else _read_ole(name, data)
    except InputError:
        raise
    except MemoryError:
        raise refusal(f'"{name}" is too large for this computer\'s memory.', SHRINK) from None
    except ImportError:
        raise  # a broken installation, not a broken file
    except Exception as error:  # a damaged file can trip the libraries in any way
        if "encrypted" in str(error):
            raise _encrypted(name) from None
        raise refusal(
            f'"{name}" is damaged or cut short.', f"Copy it again. If that fails: {_SAVE_AGAIN}"
        ) from error


def _encrypted(name: str) -> InputError:
    return refusal(f'"{name}" is encrypted with a password.', "Open it, and save a copy with no password.")


def _read_zip(name: str, data: bytes) -> Cells:
    archive = zipfile.ZipFile(io.BytesIO(data))
    _refuse_large(name, sum(part.file_size for part in archive.infolist()))  # zipfile never unpacks more
    parts = set(archive.namelist())
    if "mimetype" in parts and b"opendocument.spreadsheet" in archive.read("mimetype"):
        from hscp_excel.reading.formats.ods import read_ods

        if "encrypted-package" in parts or b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise _encrypted(name)
        return read_ods(archive)
    package = Package(archive)
    if not any(link.kind in ("worksheet", "chartsheet") for link in package.links.values()):
        if any(part.lower().startswith("xl/") for part in parts):
            raise ValueError("a workbook with no sheets")
        raise refusal(f'"{name}" is not a workbook.', f"{_KINDS} If it is a zip file, unpack it first.")
    if package.workbook.lower().endswith(".bin"):
        from hscp_excel.reading.formats.xlsb import read_xlsb

        return read_xlsb(package)
    from hscp_excel.reading.formats.xlsx import read_xlsx

    return read_xlsx(package)


def _read_ole(name: str, data: bytes) -> Cells:
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise _encrypted(name)
    if "WordDocument".encode("utf-16-le") in data and "Workbook".encode("utf-16-le") not in data:
        raise refusal(f'"{name}" is not a workbook.', _KINDS)
    from hscp_excel.reading.formats.xls import read_xls

    return read_xls(data)
