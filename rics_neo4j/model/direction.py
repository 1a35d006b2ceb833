"""Relationships that usually point against the flow of influence: with (a)-[:FOLLOWS]->(b), b influences a."""

import re
from collections.abc import Iterable

from rics_neo4j.util.errors import listing
from rics_neo4j.util.spelling import param

_LOOKS_UP = (
    r"follow(?:s|ing)?|trusts?|admires?|likes?|cites?|reads?|watch(?:es)?|retweet(?:s|ed)?|repost(?:s|ed)?"
    r"|subscrib(?:es?|ed)(?:to)?|listensto|reportsto|learnsfrom|(?:fan|follower|student)of"
)
_ACTED_ON = r"(?:infected|influenced|invited|referred|recruited|mentored|advised|taught|managed)by"


def points_upstream(name: str) -> bool:
    return bool(re.fullmatch(f"(?:is|was)?(?:{_LOOKS_UP}|{_ACTED_ON})", re.sub(r"[\W_]", "", name.lower())))


def direction_notes(names: Iterable[str]) -> list[str]:
    """Notes on which way influence runs, for a network that is read without `reverse`."""
    upstream = sorted(set(filter(points_upstream, names)))
    if not upstream:
        return []
    return [
        f"With {listing(upstream)} from a to b, influence usually runs from b to a. "
        f"If it does here, add {param('reverse', True)}."
    ]
