"""Numbers by user: what target users are worth, and what members cost."""

from collections.abc import Iterable
from decimal import Decimal
from numbers import Real
from typing import Any

from rics_neo4j.model.listed import check_id
from rics_neo4j.util import figures
from rics_neo4j.util.errors import ParameterError, listing
from rics_neo4j.util.spelling import param

MAX_AMOUNT = 1e30
DEFAULT_AMOUNT = 1.0
"""The value, the cost or the uptake of a user who is given none."""


class Amounts(dict[str, float]):
    """Ids and numbers that have been checked. A query is copied often, and need not check them again."""


def amount_fault(amount: object, noun: str = "amount") -> str | None:
    """Why this is no value, cost, uptake or budget, as the end of a sentence about it; None if it is one."""
    if amount is None or str(amount).lower() in ("nan", "<na>"):
        return "is missing"
    if isinstance(amount, bool) or not isinstance(amount, Real | Decimal):
        return f"is {listing([amount])}, which is not a number"
    if amount < 0:
        return f"is {amount}, which is negative"
    if noun == "uptake" and amount > 1:  # type: ignore[operator]
        return f"is {amount}, which is above 1"
    return f"is above {MAX_AMOUNT:g}" if amount > MAX_AMOUNT else None  # type: ignore[operator]


def range_of(noun: str) -> str:
    return (
        "An uptake is a chance from 0 to 1, such as 0.3" if noun == "uptake" else f"A {noun} is a number of 0 or more"
    )


def check_uptake(name: str, given: Any) -> float | Amounts:
    """Check one chance for everyone, or a mapping from ids to chances."""
    if hasattr(given, "items"):
        return check_amounts(name, given, "uptake")
    if fault := amount_fault(given, "uptake"):
        raise ParameterError(f"{param(name)} {fault}. {range_of('uptake')}.")
    return float(given)


def check_amount(name: str, given: Any) -> float:
    if fault := amount_fault(given):
        raise ParameterError(f"{param(name)} {fault}. Give a number of 0 or more.")
    return float(given)


def check_amounts(name: str, given: Any, noun: str) -> Amounts:
    """Check a mapping, or a pandas Series, from ids to numbers. `noun` is what one of those is called."""
    if isinstance(given, Amounts):
        return given
    if not hasattr(given, "items") or hasattr(given, "columns"):
        raise ParameterError(
            f"{param(name)} must map ids to numbers, as a dict or a pandas Series does, "
            f"and not be a {type(given).__name__}."
        )
    return collect_amounts(param(name), noun, given.items(), ParameterError)


def collect_amounts(source: str, noun: str, pairs: Iterable[tuple[Any, Any]], error: type[Exception]) -> Amounts:
    """Check pairs of an id and a number. `source` says in a message where they came from."""
    amounts = Amounts()
    for key, amount in pairs:
        user = key if type(key) is str and key.isascii() else check_id(f"Each id in {source}", key)
        plainly_right = type(amount) is float and 0 <= amount <= (1 if noun == "uptake" else MAX_AMOUNT)
        if not plainly_right and (fault := amount_fault(amount, noun)):
            raise error(f"In {source}, the {noun} of {listing([user])} {fault}. {range_of(noun)}.")
        if amounts.setdefault(user, float(amount)) != float(amount):
            both = f"{figures.exact(amounts[user])} and {figures.exact(float(amount))}"
            raise error(f"In {source}, {listing([user])} has two {noun}s, {both}. Keep one.")
    return amounts
