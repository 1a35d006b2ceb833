"""A file's bytes, unpacked, and what kind of file they make."""

import io
import re
import sys
from collections.abc import Iterator, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import IO

from rics_neo4j.files import limits
from rics_neo4j.files.source.archives import unpack
from rics_neo4j.files.source.encoding import choose_encoding
from rics_neo4j.files.source.formats import format_of
from rics_neo4j.util.errors import DataError
from rics_neo4j.util.output import split_sheet

_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old or protected Excel workbook. Save it as .xlsx, or the sheet as CSV",
    b"%PDF": "a PDF. Export the table as CSV",
}

uploads: ContextVar[Mapping[str, bytes] | None] = ContextVar("uploads", default=None)
"""If set, the only files that there are, by name. A server's clients must not read its own."""


@dataclass(frozen=True)
class Source:
    name: str
    data: bytes
    encoding: str
    format: str
    remarks: list[str]
    """How it was stored, for the summary."""
    sheet: str | None = None
    """The one that the path named, as in book.xlsx#Fees."""

    def text(self) -> str:
        return self.data.decode(self.encoding).lstrip("\ufeff")

    def numbered_lines(self) -> Iterator[tuple[int, str]]:
        """The lines that are not empty, trimmed and with their numbers."""
        for number, line in enumerate(re.split(r"\r\n?|\n", self.text()), 1):
            if len(line) > limits.LINE_CHARACTERS:
                raise self.error(number, f"longer than {limits.LINE_CHARACTERS:,} characters. Check the file")
            if text := line.strip().strip("\x1a"):
                yield number, text

    def error(self, line: int, cause: str) -> DataError:
        return DataError(f"{self.name}, line {line}: {cause}.")

    def described_as(self, title: str) -> str:
        return f"{self.name}: {', '.join([*self.remarks, title])}"

    def lines(self) -> IO[str]:
        return io.TextIOWrapper(io.BytesIO(self.data), self.encoding, newline="")


def open_source(path: str | PathLike[str], encoding: str | None, file_format: str | None = None) -> Source:
    """Read a file, or standard input for "-". The format is told from the content."""
    path, sheet = split_sheet(str(path))
    name = "standard input" if path == "-" else path
    return replace(source_of(name, _bytes_of(path, name), encoding, file_format), sheet=sheet)


def _bytes_of(path: str, name: str) -> bytes:
    if (given := uploads.get()) is not None:
        if path not in given:
            raise DataError(f"{name} was not uploaded. Choose the file again.")
        return given[path]
    try:
        return sys.stdin.buffer.read() if path == "-" else Path(path).expanduser().read_bytes()
    except OSError as error:
        raise DataError(f"Cannot read {name}: {error.strerror}. Check the path.") from error


def source_of(name: str, data: bytes, encoding: str | None, file_format: str | None = None) -> Source:
    """Unpack a file's bytes, and tell their encoding and format."""
    data, filename, remarks, is_workbook = unpack(name, data)
    for magic, advice in _FOREIGN.items():
        if data.startswith(magic):
            raise DataError(f"{name} is {advice}.")
    if is_workbook or file_format == "xlsx":
        return Source(name, data, "", "xlsx", remarks)
    if file_format == "parquet" or (data.startswith(b"PAR1") and data.endswith(b"PAR1")):
        return Source(name, data, "", "parquet", remarks)
    encoding, remark = choose_encoding(name, data, encoding)
    file_format = file_format or format_of(filename, data[:8192].decode(encoding, "ignore"))
    return Source(name, data, encoding, file_format, [*remarks, remark])
