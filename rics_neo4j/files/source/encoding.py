"""Which encoding a file is in.

A byte-order mark, an XML declaration or valid UTF-8 settles it. A legacy code page leaves no mark,
and statistical detectors guess on short files; so one is accepted only if every common code page
that turns the file into plausible words turns it into the same words.
"""

import codecs
import re
import unicodedata
from itertools import islice, pairwise

from rics_neo4j.util.errors import DataError
from rics_neo4j.util.spelling import param

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "mac-roman")
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]*")


def choose_encoding(name: str, data: bytes, given: str | None) -> tuple[str, str]:
    """The codec, and how to describe it. `given` does not overrule a mark, or text that is valid UTF-8."""
    encoding = next((codec for mark, codec in _MARKS.items() if data.startswith(mark)), None) or _unmarked_utf16(data)
    if not encoding:
        if b"\0" in data:
            line = data.count(b"\n", 0, data.index(b"\0")) + 1
            raise DataError(f"{name}, line {line}: a NUL byte, so this is not a text file. Save it as CSV in UTF-8.")
        if _first_fault(data, "utf-8") is None:
            return "utf-8", "UTF-8"
        declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", data[:200])
        encoding = given or (declared and declared[1].decode()) or None
    if not encoding:
        return _agreed_code_page(name, data), f"not UTF-8, so read as Windows-1252 ({param('encoding')} changes that)"
    if (fault := _first_fault(data, encoding)) is not None:
        line = data.count(b"\n", 0, fault) + 1
        raise DataError(
            f"{name}, line {line}: this is not {encoding} text. Give its {param('encoding')}, or save it as UTF-8."
        )
    return encoding, encoding.removesuffix("-sig").upper()


def _first_fault(data: bytes, encoding: str) -> int | None:
    try:
        data.decode(encoding)
    except (UnicodeError, LookupError) as error:
        return getattr(error, "start", 0)
    return None


def _unmarked_utf16(data: bytes) -> str | None:
    """Recognize UTF-16 without a byte-order mark.

    Delimiters and line ends are ASCII, whose zero halves all fall on one side.
    """
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > max(min(len(data), 4096) / 20, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _agreed_code_page(name: str, data: bytes) -> str:
    words = sorted({match[0] for match in islice(_FOREIGN_WORD.finditer(data), 100_000)})
    if 2 * sum(_first_fault(word, "utf-8") is None for word in words) >= len(words):
        line = data.count(b"\n", 0, _first_fault(data, "utf-8")) + 1
        raise DataError(
            f"{name}, line {line}: a byte that is not UTF-8, in a file that otherwise is. "
            f"Retype that line, or give the {param('encoding')}."
        )
    readings = {page: [word.decode(page, "replace") for word in words] for page in _CODE_PAGES}
    plausible = [page for page, reading in readings.items() if all(map(_is_word, reading))]
    agreed = "cp1252" in plausible and all(readings[page] == readings["cp1252"] for page in plausible)
    if agreed and _first_fault(data, "cp1252") is None:
        return "cp1252"
    pages = (
        plausible if len(plausible) > 1 else [*plausible, *(page for page in _CODE_PAGES[:3] if page not in plausible)]
    )
    disputed = max(range(len(words)), key=lambda i: len({readings[page][i] for page in pages}))
    options = {readings[page][disputed][:40]: page for page in reversed(pages)}
    choices = "; ".join(f"{reading!r} in {page}" for reading, page in reversed(options.items()))
    line = data.count(b"\n", 0, data.index(words[disputed])) + 1
    raise DataError(
        f"{name} is not UTF-8, and its code page is in doubt: line {line} has {choices}. "
        f"Say which with {param('encoding')} (East Asian files: gbk, cp932, cp949, big5), or save the file as UTF-8."
    )


def _is_word(text: str) -> bool:
    """Whether this is a word: letters of one script, perhaps with typographic marks, and no odd capital within."""
    letters = [letter for letter in text if letter not in "’–—“”…\xa0"]
    if any(unicodedata.category(letter) not in ("Lu", "Ll", "Lo") for letter in letters):
        return False
    odd_capital = any(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(text))
    return not odd_capital and len({unicodedata.name(letter).split()[0] for letter in letters}) <= 1
