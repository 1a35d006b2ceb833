"""One pass over a workbook's XML: to vet it before openpyxl, and to learn what openpyxl's quick mode leaves out."""

import io
import re
import zipfile
from dataclasses import dataclass, field
from xml.parsers import expat

from rics_neo4j.files import limits
from rics_neo4j.util.errors import DataError

_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument|drawingml)/")


@dataclass
class Part:
    """What openpyxl does not tell of a sheet. Cells and ranges go by their references, such as B2 and A2:A5."""

    merged: list[str] = field(default_factory=list)
    formulas: dict[str, str] = field(default_factory=dict)
    """Each one's stored result."""
    recalculates: bool = False
    """Whether the workbook asks to be calculated when it is opened."""

    def uncalculated(self, recalculates: bool) -> set[str]:
        """The formulas that have no result. XlsxWriter stores 0 for each, and leaves the rest to the spreadsheet."""
        placeholders = recalculates and set(self.formulas.values()) == {"0"}
        return {cell for cell, result in self.formulas.items() if placeholders or not result}


def read_parts(name: str, data: bytes) -> dict[str, Part]:
    """Vet a workbook's parts, and return them by path.

    A sheet's path may end in anything, so every member that begins as XML is vetted.
    """
    archive, parts = zipfile.ZipFile(io.BytesIO(data)), {}
    for member in archive.namelist():
        reader = _PartReader(name)
        try:
            reader.parser.ParseFile(archive.open(member))
        except expat.ExpatError:
            if member.lower().endswith((".xml", ".rels")):
                raise
        parts[member] = reader.part
    return parts


def as_transitional(data: bytes) -> bytes:
    """The workbook in the usual namespaces. Strict OOXML has its own, under which openpyxl finds no cells."""
    archive, converted = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    books = (member for member in archive.namelist() if "workbook" in member.lower())  # Not always workbook.xml.
    if not any(_STRICT.search(archive.read(member)) for member in books):
        return data
    with zipfile.ZipFile(converted, "w") as copy:
        for member in dict.fromkeys(archive.namelist()):
            copy.writestr(member, _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", archive.read(member)))
    return converted.getvalue()


class _PartReader:
    def __init__(self, name: str) -> None:
        self._name, self.part = name, Part()
        self._open: list[str] = []
        self._cell: dict[str, str] = {}
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._enter, lambda _: self._open.pop()
        self.parser.CharacterDataHandler, self.parser.EntityDeclHandler = self._read_text, self._refuse_entity

    def _enter(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        self._open.append(tag)
        limits.check_nesting(self._name, len(self._open))
        if tag == "c":
            self._cell = attributes
        elif tag == "f" and self._open[-2:-1] == ["c"] and "r" in self._cell:
            self.part.formulas[self._cell["r"]] = "text" if self._cell.get("t") == "str" else ""  # Text may be empty.
        elif tag == "mergeCell":
            self.part.merged.append(attributes.get("ref", ""))
        elif tag == "calcPr":
            self.part.recalculates = attributes.get("fullCalcOnLoad") in ("1", "true")

    def _read_text(self, text: str) -> None:
        if self._open[-1] == "v" and self._cell.get("r") in self.part.formulas:
            self.part.formulas[self._cell["r"]] = text

    def _refuse_entity(self, *_: object) -> None:
        raise DataError(f"{self._name} declares XML entities, which are not read. Save it again.")
