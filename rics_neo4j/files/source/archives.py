"""Take the one file out of whatever it is compressed or packed in."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any, NamedTuple

from rics_neo4j.files import limits
from rics_neo4j.util.errors import DataError, listing

_SIGNATURES = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9]1AY&SY",
    "xz": rb"\xfd7zXZ\x00",
    "zip": rb"PK(?:\x03\x04|\x05\x06)",
    "tar": rb".{257}ustar[\x00 ][0 ]",
}
_DECOMPRESSORS: dict[str, Any] = {"gzip": gzip.open, "bzip2": bz2.open, "xz": lzma.open}
_LITTER = re.compile(r"(?:^|/)(?:__MACOSX/|\.[^/]+$|Thumbs\.db$)")
_ABOUT_THE_DATA = re.compile(r"(?:^|/)(?:read_?me|licen[cs]e|citation|meta\.)[^/]*$", re.I)


class Unpacked(NamedTuple):
    data: bytes
    filename: str
    """The innermost name, without the ending of a compressor."""
    layers: list[str]
    is_workbook: bool = False


def unpack(name: str, data: bytes) -> Unpacked:
    """Take off any compression and archives.

    The limit on size goes by the outermost layer, so that layers cannot multiply it.
    """
    most, filename, layers = limits.unpacked_bytes(len(data)), name, list[str]()
    while kind := next((kind for kind, start in _SIGNATURES.items() if re.match(start, data, re.S)), None):
        if len(layers) == limits.ARCHIVE_LAYERS:
            raise DataError(f"{name} is packed more than {limits.ARCHIVE_LAYERS} times over. Unpack it first.")
        with _damage_reported(name):
            if kind in _DECOMPRESSORS:
                data = _read(name, _DECOMPRESSORS[kind](io.BytesIO(data)), most)
                filename = re.sub(r"\.(?:gz|bz2|xz)$", "", filename, flags=re.I)
            elif kind == "zip" and _is_workbook(name, data, most):
                return Unpacked(data, filename, layers, is_workbook=True)
            else:
                filename, data = (_from_zip if kind == "zip" else _from_tar)(name, data, most)
        layers.append(kind if kind in _DECOMPRESSORS else f"{listing([filename])} from a {kind} archive")
    return Unpacked(data, filename, layers)


def _is_workbook(name: str, data: bytes, most: int) -> bool:
    members = zipfile.ZipFile(io.BytesIO(data)).infolist()
    if not any(re.fullmatch(r"xl/workbook\d*\.xml", member.filename) for member in members):
        if any(member.filename in ("content.xml", "xl/workbook.bin") for member in members):
            raise DataError(f"{name} is a workbook of a kind that is not read. Save it as .xlsx, or the sheet as CSV.")
        return False
    if sum(member.file_size for member in members) > most:  # zipfile gives no more than a member declares.
        raise limits.too_large_unpacked(name)
    return True


def _from_zip(name: str, data: bytes, most: int) -> tuple[str, bytes]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    member = _only_file(name, [path for path in archive.namelist() if not path.endswith("/")])
    return member, _read(name, archive.open(member), most)


def _from_tar(name: str, data: bytes, most: int) -> tuple[str, bytes]:
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        member = _only_file(name, [member.name for member in archive if member.isfile()])
        return member, _read(name, archive.extractfile(member) or io.BytesIO(), most)


def _only_file(name: str, paths: list[str]) -> str:
    paths = [path for path in paths if not _LITTER.search(path)]
    paths = [path for path in paths if not _ABOUT_THE_DATA.search(path)] or paths
    if len(paths) != 1:
        held = f"{len(paths):,} files: {listing(paths)}" if paths else "no file"
        raise DataError(f"{name} holds {held}. Unpack it, and name the one to read.")
    return paths[0]


def _read(name: str, packed: IO[bytes], most: int) -> bytes:
    unpacked = io.BytesIO()
    while block := packed.read(1 << 20):
        if unpacked.write(block) and unpacked.tell() > most:
            raise limits.too_large_unpacked(name)
    return unpacked.getvalue()


@contextmanager
def _damage_reported(name: str) -> Iterator[None]:
    formats = (zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)
    try:
        yield
    except (*formats, OSError, EOFError, ValueError, KeyError, OverflowError) as error:
        raise DataError(f"{name} is a damaged or unfinished archive ({error}). Fetch or pack it again.") from error
    except RuntimeError as error:
        raise DataError(f"{name} has a password, or an unusual compression. Unpack it first.") from error
