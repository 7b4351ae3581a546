"""The program's icon, a parcel, drawn at any size so that no picture file is kept."""

import struct
import zlib

# Left, top, right and bottom in sixteenths, then the colour. Later ones cover earlier ones.
_BLUE, _WHITE, _AMBER = b"\x17\x45\x6b\xff", b"\xff\xff\xff\xff", b"\xf2\xa9\x3b\xff"
_SHAPES = (
    (0, 0, 16, 16, _BLUE),
    (2, 3, 14, 6, _WHITE),
    (3, 7, 13, 13, _WHITE),
    (7, 3, 9, 10, _AMBER),
)


def icon_png(size: int) -> bytes:
    rows = [bytearray(4 * size) for _ in range(size)]
    for *edges, colour in _SHAPES:
        left, top, right, bottom = (round(edge * size / 16) for edge in edges)
        for row in rows[top:bottom]:
            row[4 * left : 4 * right] = colour * (right - left)
    header = struct.pack(">2I5B", size, size, 8, 6, 0, 0, 0)  # 8 bits each of red, green, blue and alpha
    pixels = zlib.compress(b"".join(b"\0" + row for row in rows))
    return b"\x89PNG\r\n\x1a\n" + _chunk(b"IHDR", header) + _chunk(b"IDAT", pixels) + _chunk(b"IEND", b"")


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
