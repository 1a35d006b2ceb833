"""The exceptions that the library raises on purpose. Each message names a cause and a next step."""

import difflib
from collections.abc import Iterable
from itertools import islice


class RicsError(Exception):
    """The base of every error that this package raises for its user to act on."""


class ParameterError(RicsError):
    """An argument is of the wrong type, out of range, or at odds with another."""


class DataError(RicsError):
    """A file or an attached graph holds something that cannot be read as a network."""


class NotFoundError(RicsError):
    """A graph, index, user, keyword, label or saved result does not exist."""


class ServerError(RicsError):
    """Neo4j cannot be started or reached, or it refused the work."""


class BusyError(RicsError):
    """Another process holds the graph's lease, or has taken it over."""


class Unusable(Exception):
    """A bad value, as the end of a sentence. Whoever catches this knows where it is, and raises a `DataError`."""


def listing(values: Iterable[object], most: int = 8) -> str:
    """The first few values, quoted and shortened for a message."""
    first = [repr(value) for value in islice(values, most + 1)]
    shown = [text if len(text) <= 60 else text[:57] + "..." for text in first[:most]]
    return ", ".join(shown) + (", ..." if len(first) > most else "")


def full_stop(sentence: str) -> str:
    """End a sentence with a full stop, unless it ends in the dots of a `listing`."""
    return sentence if sentence.endswith("...") else f"{sentence}."


def near_matches(word: str, known: Iterable[str]) -> str:
    """A sentence offering the known words that resemble `word`, with a leading blank; or nothing."""
    wanted = word.casefold()[:100]
    letters = set(wanted)
    containing: list[str] = []
    plausible: list[tuple[int, str]] = []
    for candidate in known:
        folded = candidate.casefold()
        if wanted in folded and len(containing) < 1000:
            containing.append(candidate)
        elif abs(len(folded) - len(wanted)) <= 3 and (odd := len(letters.symmetric_difference(folded))) <= 4:
            plausible.append((odd, candidate))
    # difflib is too slow for millions of ids, so it sees only those that share the most letters.
    pool = {candidate.casefold(): candidate for _, candidate in sorted(plausible)[:2000]}
    found = sorted(containing, key=len)[:3] + [pool[match] for match in difflib.get_close_matches(wanted, pool)]
    return f" Did you mean {listing(found[:4])}?" if found else ""
