"""SharePoint adds parts to the workbooks that it stores. That is no edit."""

import hashlib
import zipfile

import pytest

from hscp_excel.features.export.saving.manifest import Manifest
from hscp_excel.sheets.file.seal import is_replaceable, sealed
from tests.sheets.editing.books import rewritten, saved
from tests.sheets.editing.test_editing import PLAIN

RELINKED = {'<Relationship [^>]*"styles.xml"/>': r'\g<0><Relationship Id="x"/>', "</Types>": " </Types>"}
ADDED = {"customXml/item1.xml": "<a/>", "docProps/custom.xml": "<b/>", "[trash]/0000.dat": ""}


@pytest.fixture
def book(tmp_path):
    return saved(PLAIN, tmp_path / "book.xlsx")


def test_a_result_and_a_pack_are_untouched_until_a_cell_changes(book):
    book.write_bytes(sealed(book.read_bytes(), True, ""))
    manifest = Manifest()
    manifest.record(book.name, book.read_bytes())
    rewritten(book, RELINKED, ADDED)
    assert is_replaceable(book, by_plan=True) and manifest.vouches_for(book)
    assert not is_replaceable(book, by_plan=False)
    rewritten(book, {"<v>100<": "<v>101<"})
    assert not is_replaceable(book, by_plan=True) and not manifest.vouches_for(book)


def test_what_earlier_releases_recorded_still_holds(book):
    assert not is_replaceable(book, by_plan=True)
    with zipfile.ZipFile(book, "a") as package:
        listing = repr([(part.filename, part.CRC) for part in package.infolist()])
        package.comment = f"HSCP plan {hashlib.sha256(listing.encode()).hexdigest()[:16]}".encode()
    assert is_replaceable(book, by_plan=True)
    assert Manifest(files={book.name: hashlib.sha256(book.read_bytes()).hexdigest()}).vouches_for(book)
