"""A file's lines, or those of standard input as they arrive."""

import codecs
import sys
from collections.abc import Iterable, Iterator
from itertools import chain

from rics_neo4j.files.source.source import open_source, source_of

_BLANKS = " \t\r\n\ufeff\x1a"


def filled_lines(path: str) -> Iterator[str]:
    """The lines that are not blank. A file is read at once, so that an error comes early."""
    lines = _standard_input() if path == "-" else open_source(path, None).lines()
    return (line for line in lines if line.strip(_BLANKS))


def _standard_input() -> Iterable[str]:
    """Plain UTF-8 is passed on line by line. What is compressed, or in another encoding, has to be read whole."""
    first = sys.stdin.buffer.readline()
    if not _is_plain(first):
        yield from source_of("standard input", first + sys.stdin.buffer.read(), None).lines()
        return
    for line in chain([first.removeprefix(codecs.BOM_UTF8)], sys.stdin.buffer):
        # A byte that is not UTF-8 becomes a lone surrogate, for which the query's checks refuse that line alone.
        yield from line.decode(errors="surrogateescape").split("\r")


def _is_plain(line: bytes) -> bool:
    try:
        return line.decode().translate(dict.fromkeys(map(ord, _BLANKS))).isprintable() or line.startswith(b'{"')
    except UnicodeDecodeError:
        return line.startswith(b'{"')
