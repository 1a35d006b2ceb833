"""Where every reader delivers its users and edges, to be checked in one way."""

import ast
import json
import re
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from rics_neo4j.files import limits
from rics_neo4j.files.lookalikes import warn_of_lookalikes
from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.tables.names import says_probability
from rics_neo4j.files.tables.numbers import NumberError, decimal_mark, parse_number
from rics_neo4j.files.tables.table import text_of
from rics_neo4j.model.network import Builder, Network
from rics_neo4j.model.probability import choose_rule, default_rule_note, ignored_values_warnings
from rics_neo4j.model.summary import Summary, summarize
from rics_neo4j.util.errors import listing
from rics_neo4j.util.spelling import param

_ZERO = re.compile(r"0+(?:[.,]0*)?%?")


class Unusable(Exception):
    """A bad value. The reader that catches this knows the file and the line."""


class Collector:
    def __init__(self, options: ReadOptions) -> None:
        self.options = options
        self.builder = Builder()
        self.reading: list[str] = []
        self.warnings: list[str] = []
        self.directed = bool(options.directed)
        self.rule = choose_rule(options.probability, has_values=False)
        self.weighted = False
        self.guarded = False
        """Whether the files are an export, whose cells have apostrophes to keep spreadsheets from running them."""
        self.id_spaces = False
        """Whether ids are prefixed with neo4j-admin's id space."""
        self._decimal = options.decimal
        self._has_values = self._are_probabilities = False
        self._zeros = 0

    def declare_direction(self, directed: bool) -> None:
        """What the file says of itself, which the user may overrule."""
        self.directed = directed if self.options.directed is None else self.options.directed

    def declare_values(self, sample: Iterable[object], name: object = "", decimal: str | None = None) -> None:
        """The edges come with values, of which these are some. `name` is that of their column or attribute."""
        self.rule = choose_rule(self.options.probability, has_values=True)
        self.weighted, self._has_values = self.rule.reads_weights, True
        picked = self.options.probability_column is not None and self.rule.kind == "given"
        self._are_probabilities = picked or says_probability(name)
        # No probability has thousands, so there 1,000 can only be 1.
        self._decimal = self._decimal or decimal or ("either" if self.rule.kind == "given" else decimal_mark(sample))

    def user(self, user_id: str) -> int:
        number = self.builder.numbers.get(user_id)
        if number is not None:
            return number
        if not user_id:
            raise Unusable("an id is missing. Fill it in, or remove the row")
        if len(_encoded(user_id)) > limits.ID_BYTES:
            raise Unusable(
                f"the id {listing([user_id])} is longer than {limits.ID_BYTES:,} bytes. Check the delimiter and columns"
            )
        return self.builder.user(user_id)

    def describe(self, user: int, name: str, keywords: list[str]) -> None:
        _encoded(name + "".join(keywords))
        if self.builder.describe(user, name, keywords) > limits.KEYWORDS_PER_USER:
            raise Unusable(
                f"a user has more than {limits.KEYWORDS_PER_USER:,} keywords. "
                f"Check the columns and {param('keywords_separator')}"
            )

    def weight(self, cell: object) -> float | None:
        """None if the value is 0, which means no tie. Only a probability of 0 is a tie that passes nothing on."""
        if not self._has_values:
            return 1.0
        if type(cell) is str and cell.startswith("0.") and cell[2:].isdecimal():  # By far the commonest form.
            value = float(cell)
        else:
            value = self._number(cell) if self.weighted else float(not _ZERO.fullmatch(text_of(cell)))
        if value or self._are_probabilities:
            return value if self.weighted else 1.0
        self._zeros += 1
        return None

    def _number(self, cell: object) -> float:
        try:
            value = parse_number(cell, self._decimal)
            fault = self.rule.fault(value)
        except NumberError as error:
            value, fault = None, str(error)
        if fault or value is None:
            raise Unusable(f"the edge's value {listing([cell]) + ' ' if text_of(cell) else ''}{fault}")
        return value

    def finish(self) -> tuple[Network, Summary]:
        if self._zeros:
            self.reading.append(f"{self._zeros:,} edge(s) with the value 0 are no ties")
        if self.rule.kind == "given" and not self._are_probabilities and (self.builder.weights() == 1).all():
            self.reading.append(
                f"Every value is 1, which means no weights. For certainty, add {param('probability', 1)}"
            )
            self.rule, self.weighted = choose_rule(None, has_values=False), False
        if self.options.probability is not None:
            self.warnings += ignored_values_warnings(self.rule, self._has_values)
        elif not self.weighted:
            self.reading.append(default_rule_note())
        self.warnings += warn_of_lookalikes(self.builder.numbers)
        if self.options.reverse:
            self.builder.reverse()
        network, tally = self.builder.finish(self.directed, self.rule, self.weighted)
        if not network.ties:
            self.warnings.append("There are no ties. Check in the summary how the file was understood.")
        return network, summarize(network, tally, self.rule, self.reading, self.warnings)


def _encoded(text: str) -> bytes:
    try:
        return text.encode()
    except UnicodeEncodeError:
        raise Unusable(f"{listing([text])} holds half of a surrogate pair, which is not text. Correct it") from None


def split_keywords(cell: object, separator: str) -> list[str]:
    """The keywords in a list, in a list written out as JSON or Python, or in a delimited string."""
    if isinstance(cell, str) and cell.startswith("[") and cell.endswith("]"):
        cell = _written_list(cell)
    if isinstance(cell, str):
        return cell.split(separator)
    items = list(cell) if isinstance(cell, list | tuple | set | frozenset | np.ndarray) else [cell]
    if any(isinstance(item, list | dict) for item in items):
        raise Unusable(f"the keywords {listing([cell])} are nested. Give a flat list of words")
    return [text_of(item) for item in items]


def _written_list(text: str) -> object:
    for parse in (json.loads, ast.literal_eval):
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            if parse is json.loads or "', '" in text or "' '" not in text:  # Python would join numpy's ['a' 'b'].
                return parse(text)
    if text.startswith("['") and text.endswith("']"):
        return text[2:-2].split("' '")
    return text[1:-1].split(",") if "," in text and "[" not in text[1:] else text  # Cypher's own [jazz, tea].
