"""The words of a line in Pajek's and UCINET's formats."""

import re

_WORD = re.compile(r""" "([^"]*)" | '([^']*)'(?![^\s,]) | ([^\s,]+) """, re.X)


def words_of(line: str) -> list[str]:
    """The words of a line, which blanks or commas separate, except within quotation marks."""
    return ["".join(groups) for groups in _WORD.findall(line)]


def whole_number(word: str) -> int | None:
    return int(word) if word.isascii() and word.isdecimal() and len(word) < 19 else None
