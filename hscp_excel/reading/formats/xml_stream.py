"""XML read as it comes, with no tree in memory, and with a bad byte spoiling only one character."""

import codecs
import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import chain
from typing import IO
from xml.parsers import expat

_OTHER_ENCODING = re.compile(rb"\xff\xfe|\xfe\xff|<\0|\0<|<\?xml[^>]*encoding=.(?!utf-?8)", re.IGNORECASE)
_CONTROLS = bytes(set(range(32)) - set(b"\t\n\r"))
_FORBIDDEN = re.compile(
    b"[%s]" % re.escape(_CONTROLS) + rb"|&#(?:x0*(?:[0-8bcef]|1[0-9a-f])|0*(?:[0-8]|1[124-9]|2\d|3[01]));",
    re.IGNORECASE,
)


def chunks_of(source: IO[bytes]) -> Iterator[bytes]:
    """Closes `source` at its end."""
    with source:
        while chunk := source.read(1 << 20):
            yield chunk


def stream_xml(
    chunks: Iterable[bytes],
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Calls back for each tag, prefix and all."""

    def refuse(*_: object) -> None:
        raise ValueError("a spreadsheet has no document type")  # whose entities could expand without end

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    for chunk in _mended(iter(chunks)):
        parser.Parse(chunk)
    parser.Parse(b"", True)


def tags_in(chunks: Iterable[bytes]) -> list[tuple[str, dict[str, str]]]:
    """The start tags of a small part, and their attributes, all without prefixes."""
    tags = []
    stream_xml(chunks, lambda tag, said: tags.append((local(tag), {local(k): v for k, v in said.items()})))
    return tags


@cache
def local(tag: str) -> str:
    return tag.rpartition(":")[2]


def _mended(chunks: Iterator[bytes]) -> Iterator[bytes]:
    first = next(chunks, b"").lstrip()
    if _OTHER_ENCODING.match(first):
        yield from chain([first], chunks)
        return
    decoder = codecs.getincrementaldecoder("utf-8")("replace")
    for chunk in chain([first], chunks):
        if not chunk.isascii() or decoder.getstate()[0]:
            chunk = decoder.decode(chunk).encode()
        if b"&#" in chunk or len(chunk.translate(None, _CONTROLS)) < len(chunk):
            chunk = _FORBIDDEN.sub("\ufffd".encode(), chunk)
        yield chunk
