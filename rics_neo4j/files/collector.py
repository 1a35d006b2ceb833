"""Where every reader delivers its users and edges, to be checked in one way."""

from collections.abc import Iterable
from functools import partial

from rics_neo4j.files import limits
from rics_neo4j.files.lookalikes import warn_of_lookalikes
from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.relations import Relations
from rics_neo4j.files.tables.flags import is_flag, says_no
from rics_neo4j.files.tables.numbers import NumberError, decimal_mark, parse_number
from rics_neo4j.files.tables.spreadsheet_errors import ERRORS, refuse_spreadsheet_error
from rics_neo4j.model.ids import text_of
from rics_neo4j.model.network import Builder, Network, Tally
from rics_neo4j.model.probability import (
    GIVEN,
    LEARNED,
    choose_rule,
    default_rule_note,
    ignored_values_warnings,
    zeros_note,
)
from rics_neo4j.util.errors import Unusable, listing
from rics_neo4j.util.spelling import param


class Collector:
    def __init__(self, options: ReadOptions, *, learns: bool = False, has_users: bool = False) -> None:
        """With `learns`, a log will give the probabilities. With `has_users`, another file describes the users."""
        self.options, self.has_users = options, has_users
        self._rule_for = partial(choose_rule, options, log="actions" if learns else None)
        self.builder = Builder()
        self.reading: list[str] = []
        self.warnings: list[str] = []
        self.directed = bool(options.directed)
        self.rule = self._rule_for(has_values=False)
        self.weighted = False
        self.guarded = False
        """Whether the files are an export, whose cells have apostrophes to keep spreadsheets from running them."""
        self.id_spaces = False
        """Whether ids are prefixed with neo4j-admin's id space."""
        self._decimal = options.decimal
        self._has_values = self._are_probabilities = False
        self._are_flags = False
        self._crossed = 0
        self.zeros = 0
        """How many edge rows had the value 0, and made no tie."""
        self.relations = Relations(options.relationship)

    def declare_direction(self, directed: bool) -> None:
        """Note the direction that the file states, which the user may overrule."""
        self.directed = directed if self.options.directed is None else self.options.directed

    def declare_values(self, sample: Iterable[object], name: object = "", decimal: str | None = None) -> None:
        """Note that the edges have values, of which these are some. `name` is that of their column or attribute."""
        self.rule = self._rule_for(has_values=True)
        self.weighted, self._has_values = self.rule.kind.reads_weights, True
        sample = list(sample)
        self._are_probabilities = self.rule.keeps_zeros(name, picked=self.options.probability_column is not None)
        self._are_flags = all(map(is_flag, sample))
        # No probability has thousands, so there 1,000 can only be 1.
        self._decimal = self._decimal or decimal or ("either" if self.rule == GIVEN else decimal_mark(sample))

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

    def count_crossed(self, sources: int, targets: int) -> None:
        """Count a row that ties each of several users to each of several others."""
        self._crossed += sources * targets
        if self._crossed > limits.CROSSED_PAIRS:
            raise Unusable(
                f"it ties each of {sources:,} users to each of {targets:,}, and such rows may make "
                f"{limits.CROSSED_PAIRS:,} edges in all. Check the delimiter, or give each edge a row"
            )

    def weight(self, cell: object) -> float | None:
        """An edge's weight.

        None if the value is 0, which means no tie. Only a probability of 0 is a tie that passes nothing on.
        """
        if not self._has_values:
            return 1.0
        if type(cell) is str and cell.startswith("0.") and cell[2:].isdecimal():  # By far the commonest form.
            value = float(cell)
        else:
            value = self._number(cell) if self.weighted else float(not says_no(cell))
        if value or self._are_probabilities:
            return value if self.weighted else 1.0
        self.zeros += 1
        return None

    def _number(self, cell: object) -> float:
        refuse_spreadsheet_error(cell)
        try:
            value = parse_number(cell, self._decimal)
            fault = ". ".join(self.rule.fault(value) or ())
        except NumberError as error:
            value, fault = None, str(error)
        if fault or value is None:
            raise Unusable(f"the edge's value {listing([cell]) + ' ' if text_of(cell) else ''}{fault}")
        return value

    def finish(self) -> tuple[Network, Tally]:
        self.relations.report(self.reading, self.warnings)
        self.reading += zeros_note(self.zeros)
        if self.rule == GIVEN and not self._are_probabilities and (self.builder.weights() == 1).all():
            self.reading.append(
                f"Every value is 1, which means no weights. For certainty, add {param('probability', 1)}"
            )
            self.rule, self.weighted = self._rule_for(has_values=False), False
        if self.options.probability is not None or self.rule == LEARNED:
            self.warnings += ignored_values_warnings(self.rule, self._has_values and not self._are_flags)
        elif not self.weighted:
            self.reading.append(default_rule_note())
        self.warnings += warn_of_lookalikes(self.builder.numbers)
        if self.options.reverse:
            self.builder.reverse()
        network, tally = self.builder.finish(self.directed, self.rule, self.weighted)
        if errors := sorted(ERRORS.intersection(network.vocabulary.values())):
            self.warnings.append(
                f"Among the keywords are a spreadsheet's errors: {listing(errors)}. Correct those cells."
            )
        if not network.ties:
            self.warnings.append("There are no ties. Check in the summary how the file was understood.")
        return network, tally


def _encoded(text: str) -> bytes:
    try:
        return text.encode()
    except UnicodeEncodeError:
        raise Unusable(f"{listing([text])} holds half of a surrogate pair, which is not text. Correct it") from None
