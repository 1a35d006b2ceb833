"""A file's bytes, unpacked, and what kind of file they make."""

import bz2
import gzip
import io
import lzma
import re
import sys
import zlib
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import IO, Any

from rics_neo4j.files import limits
from rics_neo4j.files.encoding import choose_encoding
from rics_neo4j.util.errors import DataError

_PACKED: dict[str, tuple[bytes, Any]] = {
    "gzip": (b"\x1f\x8b", gzip.open),
    "bzip2": (b"BZh91AY&SY", bz2.open),
    "xz": (b"\xfd7zXZ\x00", lzma.open),
}
_FOREIGN = {
    b"PK\x03\x04": "an Excel workbook or a zip archive. Save the sheet as CSV, or unpack the archive",
    b"\xd0\xcf\x11\xe0": "an Excel workbook. Save the sheet as CSV",
    b"%PDF": "a PDF. Export the table as CSV",
}
_OPENINGS = {
    "mtx": r"%%MatrixMarket",
    "gexf": r"<(?:.*<)?(?:\w+:)?gexf[\s>]",
    "graphml": r"<\?xml|<(?:.*<)?(?:\w+:)?graphml[\s>]",
    "gml": r'(?:(?:#[^\n]*|\w+[ \t]+"[^"]*"|Version[ \t]+[\d.]+)\s+)*graph\s*\[',
    "json": r'\{\s*["}]|\[\s*(?:[{\[\]]|"[^"]*"\s*[,\]]|\d+\s*,)',
}


@dataclass(frozen=True)
class Source:
    name: str
    data: bytes
    encoding: str
    format: str
    remarks: list[str]
    """How it was stored, for the summary."""

    def text(self) -> str:
        return self.data.decode(self.encoding).lstrip("\ufeff")

    def lines(self) -> IO[str]:
        return io.TextIOWrapper(io.BytesIO(self.data), self.encoding, newline="")


def open_source(path: str | PathLike[str], encoding: str | None, file_format: str | None = None) -> Source:
    """Read a file, or standard input for "-". The format is told from the content."""
    name = "standard input" if path == "-" else str(path)
    try:
        data = sys.stdin.buffer.read() if path == "-" else Path(path).expanduser().read_bytes()
    except OSError as error:
        raise DataError(f"Cannot read {name}: {error.strerror}. Check the path.") from error
    remarks = []
    for packing, (magic, opener) in _PACKED.items():
        if data.startswith(magic):
            data = _unpack(name, opener(io.BytesIO(data)), max(limits.FREE_EXPANSION, limits.EXPANSION * len(data)))
            remarks.append(packing)
    for magic, advice in _FOREIGN.items():
        if data.startswith(magic):
            raise DataError(f"{name} is {advice}.")
    if file_format == "parquet" or (data.startswith(b"PAR1") and data.endswith(b"PAR1")):
        return Source(name, data, "", "parquet", remarks)
    encoding, remark = choose_encoding(name, data, encoding)
    opening = data[:8192].decode(encoding, "ignore").lstrip("\ufeff \t\r\n")
    named = "json" if name.lower().endswith((".json", ".json.gz")) else "csv"
    guess = next((kind for kind, pattern in _OPENINGS.items() if re.match(pattern, opening, re.S | re.I)), named)
    return Source(name, data, encoding, file_format or guess, [*remarks, remark])


def _unpack(name: str, packed: IO[bytes], most: int) -> bytes:
    unpacked = io.BytesIO()
    try:
        while block := packed.read(1 << 20):
            if unpacked.write(block) and unpacked.tell() > most:
                raise DataError(
                    f"{name} unpacks to more than {limits.EXPANSION} times its size, which no real network does. "
                    "If you trust it, unpack it first."
                )
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise DataError(f"{name} is a damaged or unfinished archive ({error}). Fetch or pack it again.") from error
    return unpacked.getvalue()
