"""Files that other programs write in their own ways, and that Excel opens."""

import datetime
import io
import re
import struct
import zipfile

import pytest
import xlsxwriter

from hscp_excel.errors import InputError
from hscp_excel.problem.cells import Unreadable
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.formats import xlsx
from hscp_excel.reading.formats.text_grid import encoding_warnings
from tests.reading.test_files import zipped

DAY = datetime.datetime(2027, 3, 1)
ROWS = [["Béloha", 120, DAY]]
SHEET, STRINGS, LINKS = "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml", "xl/_rels/workbook.xml.rels"


@pytest.fixture
def read(tmp_path):
    def read(content, name="book.xlsx"):
        (tmp_path / name).write_bytes(zipped(content) if isinstance(content, dict) else content)
        return read_cells(tmp_path / name, lone_csv=True)

    return read


@pytest.fixture(scope="module")
def parts():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "yyyy-mm-dd"}) as book:
        book.add_worksheet("Demand").write_row(0, 0, ROWS[0])
    archive = zipfile.ZipFile(content)
    return {name: archive.read(name) for name in archive.namelist()}


def renamed(parts, rename):
    return {rename(name): data for name, data in parts.items()}


def edited(parts, old, new):
    assert any(old in data for data in parts.values())
    return {name: data.replace(old, new) for name, data in parts.items()}


def strict(parts):
    for usual, other in (
        (b"schemas.openxmlformats.org/spreadsheetml/2006", b"purl.oclc.org/ooxml/spreadsheetml"),
        (b"schemas.openxmlformats.org/officeDocument/2006", b"purl.oclc.org/ooxml/officeDocument"),
        (b"><v>46447</v>", b' t="d"><v>2027-03-01T00:00:00</v>'),
    ):
        parts = edited(parts, usual, other)
    return parts


def prefixed(data):
    return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", data).replace(b"xmlns=", b"xmlns:x=")


@pytest.mark.parametrize(
    "change",
    [
        strict,
        lambda parts: renamed(parts, str.upper),
        lambda parts: renamed(parts, lambda name: name.replace("/", "\\")),
        lambda parts: renamed(parts, lambda name: f"/{name}"),
        lambda parts: renamed(edited(parts, b"xl/", b"data/"), lambda name: name.replace("xl/", "data/")),
        lambda parts: edited(parts, b'Target="worksheets', b'Target="/xl/worksheets'),
        lambda parts: edited(parts, b'Target="worksheets', b'Target="xl/worksheets'),
        lambda parts: edited(parts, b'Target="worksheets/', b'Target="..\\xl\\worksheets\\'),
        lambda parts: renamed(
            edited(parts, b"styles.", b"my%20look."), lambda n: n.replace("styles", "my look")
        ),
        lambda parts: edited(parts, b"relationships/sharedStrings", b"relationships/other"),
        lambda parts: {name: data for name, data in parts.items() if name.startswith("xl/")},
        lambda parts: {name: prefixed(data) for name, data in parts.items()},
        lambda parts: edited(parts, b"<?xml", b"\r\n<?xml"),
        lambda parts: parts | {STRINGS: parts[STRINGS].decode().replace("UTF-8", "UTF-16").encode("utf-16")},
        lambda parts: edited(parts, b"<workbookView ", b'<workbookView novel="1" visibility="odd" '),
        lambda parts: edited(parts, b"</t></si>", b"</t><rPh><t>be-lo-ha</t></rPh></si>"),
        lambda parts: edited(parts, b"<v>120</v>", b"<v>120</v><is><t>120</t></is>"),
        lambda parts: edited(
            parts, b't="s"><v>0</v>', 't="inlineStr"><is><t>Béloha</t></is><v>0</v>'.encode()
        ),
    ],
)
def test_the_same_values_however_the_package_is_laid_out(read, parts, change):
    assert [(grid.name, grid.rows) for grid in read(change(parts))] == [("Demand", ROWS)]


def test_a_missing_sheet_is_never_passed_over(read, parts):
    with pytest.raises(InputError, match="damaged"):
        read({name: data for name, data in parts.items() if name != SHEET})


@pytest.mark.parametrize("bad", [b"\xe9", b"\x07", b"&#x1;"])
def test_a_bad_byte_in_a_workbook_spoils_one_character(read, parts, bad):
    spoilt = edited(edited(parts, b"loha", b"lo" + bad + b"a"), b">120<", b">1" + bad + b"0<")
    assert read(spoilt)[0].rows == [["Bélo\ufffda", "1\ufffd0", DAY]]


@pytest.mark.parametrize(
    "content",
    [
        "Sénoré,1\nBé".encode() + b"\x92,2",
        "Sénoré,1\nBé\0,2".encode(),
        "Sénoré,1\nBé\ud800,2".encode("utf-16", "surrogatepass"),
    ],
)
def test_a_bad_byte_in_a_csv_file_spoils_one_character_and_is_named(read, content):
    (grid,) = read(content, "T.csv")
    assert grid.rows == [["Sénoré", "1"], ["Bé\ufffd", "2"]]
    assert [finding.cell for finding in encoding_warnings(grid)] == ["A2"]


@pytest.mark.parametrize("cell", [b'<c r="A%d" s="1"/>', b'<c r="A%d" s="1" t="n"></c>'])
def test_formatted_rows_are_passed_over_unparsed(read, parts, monkeypatch, cell):
    rows = [b'<row r="%d" ht="20">%s</row>' % (n, cell % n) for n in range(2, 520_000)]
    rows[300_000] += b"<row><c><v>7</v></c></row>"  # known only by the row before it
    del rows[300_001]
    started, start = [], xlsx._SheetReader.start
    monkeypatch.setattr(xlsx._SheetReader, "start", lambda *call: (started.append(0), start(*call)))
    (grid,) = read(edited(parts, b"</sheetData>", b"".join(rows) + b"</sheetData>"))
    assert {at: row for at, row in enumerate(grid.rows) if row} == {0: ROWS[0], 300_002: [7]}
    assert len(started) < 200_000


def test_rows_with_no_numbers_over_many_chunks(read, parts):
    row = b"<row><c><v>%s</v></c></row>" % (b"0" * 3000 + b"5.5")
    assert read(edited(parts, b"</sheetData>", row * 800 + b"</sheetData>"))[0].rows[1:] == [[5.5]] * 800


def xls(count, *formulas):
    """A compound file with one stream: two shared strings in row 1, and the formulas' results in row 2."""

    def records(*pairs):
        return b"".join(struct.pack("<HH", kind, len(data)) + data for kind, data in pairs)

    def begin(kind):
        return 0x809, struct.pack("<4H2I", 0x600, kind, 0xDBB, 0x7CC, 0, 6)

    def head(sheet_at):
        strings = struct.pack("<II", 2, count) + b"\x03\0\0Oil\x04\0\0Rice"
        sheet = struct.pack("<IH", sheet_at, 0) + b"\x01\0S"
        return records(begin(5), (0xE0, bytes(20)), (0x85, sheet), (0xFC, strings), (0x0A, b""))

    cells = [(0xFD, struct.pack("<3HI", 0, at, 0, at)) for at in range(2)]
    cells += [(6, struct.pack("<3H", 1, at, 0) + result + bytes(8)) for at, result in enumerate(formulas)]
    stream = (head(len(head(0))) + records(begin(16), *cells, (0x0A, b""))).ljust(4096, b"\0")

    def entry(name, kind, child, first, size):
        name = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBB3i36xiI4x", name, len(name), kind, 1, -1, -1, child, first, size)

    magic = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
    header = struct.pack("<8s16x5H10x9i", magic, 62, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, -2, 0, -2, 0, 0)
    sectors = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    folder = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    return header.ljust(512, b"\xff") + sectors.ljust(512, b"\xff") + folder.ljust(512, b"\0") + stream


@pytest.mark.parametrize("count", [0, 1, 2, 900])
def test_xls_that_miscounts_its_strings(read, count):
    assert read(xls(count))[0].rows == [["Oil", "Rice"]]


def test_xls_formulas_that_were_never_calculated(read):
    empty = b"\x03\0\0\0\0\0\xff\xff"
    assert [cell.is_unsaved_formula for cell in read(xls(2, empty, empty))[0].rows[1]] == [True, True]
    assert read(xls(2, empty, struct.pack("<d", 100)))[0].rows[1] == [None, 100]


def xlsb(parts, is_whole=True):
    def records(*pairs):
        def number(n):
            return bytes([n]) if n < 128 else bytes([n & 127 | 128, n >> 7])

        return b"".join(number(kind) + number(len(data)) + data for kind, data in pairs)

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    def cell(kind, column, value, style=0):
        return kind, struct.pack("<II", column, style) + value

    def style(number_format, font):
        return 47, struct.pack("<3H10x", 0, number_format, font)

    sheet = [
        (0, struct.pack("<I13x", 0)),
        cell(7, 0, bytes(4)),
        cell(2, 1, struct.pack("<i", 120 << 2 | 2)),
        cell(5, 2, struct.pack("<d", 46447), style=1),
        (0, struct.pack("<I13x", 2)),
        cell(2, 0, struct.pack("<i", -125 << 2 | 3), style=2),
        (13, bytes(4) + struct.pack("<d", 0.5)[4:]),
        cell(1, 2, b""),
        cell(11, 3, b"\x07" + bytes(10)),
        cell(8, 4, text("x" * 200) + bytes(10)),
        cell(4, 5, b"\x01"),
        (146, b""),
        (176, struct.pack("<4I", 2, 3, 0, 0)),
    ]
    fonts = [(43, struct.pack("<HH", 220, flags)) for flags in (0, 8)]
    styles = [(44, b"\xa4\0" + text('0 "t"')), *fonts, style(9, 0), (617, bytes(4))]
    return {
        "_rels/.rels": parts["_rels/.rels"].replace(b"workbook.xml", b"workbook.bin"),
        LINKS.replace(".xml", ".bin"): parts[LINKS].replace(b'.xml"', b'.bin"'),
        "xl/workbook.bin": records((156, struct.pack("<II", 1, 1) + text("rId1") + text("Demand"))),
        "xl/sharedStrings.bin": records((19, b"\0" + text("Béloha"))),
        "xl/styles.bin": records(*styles, style(0, 0), style(14, 0), style(164, 1), (618, b"")),
        "xl/worksheets/sheet1.bin": records(*sheet, *[(130, b"")] * is_whole),
    }


def test_a_binary_workbook_with_its_errors_dates_and_formats(read, parts):
    (grid,) = read(xlsb(parts), "book.xlsb")
    assert grid.rows == [ROWS[0], (), [-1.25, 0.5, None, Unreadable("#DIV/0!"), "x" * 200, True]]
    assert (grid.name, grid.hidden, grid.merged, grid.struck) == ("Demand", True, [(2, 0, 3, 0)], {(2, 0)})
    assert grid.rows[2][0].code == '0 "t"'
    with pytest.raises(InputError, match="cut short"):
        read(xlsb(parts, is_whole=False))
