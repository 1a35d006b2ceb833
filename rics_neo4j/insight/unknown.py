"""Ids that the graph does not have, and why that may be."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Sequence

from rics_neo4j.index.packed import Packed
from rics_neo4j.util.errors import listing, near_matches

_FLOAT = re.compile(r"-?\d{1,20}\.0+|\d(?:\.\d{1,20})?[eE]\+?\d{1,2}")
_ROUNDED = re.compile(r"\d[.,]\d{1,5}E\+\d\d")


def _whole(text: str) -> str:
    return f"{float(text):.0f}" if _FLOAT.fullmatch(text) else text


def _caseless(text: str) -> str:
    return text.lower() if text.isascii() else unicodedata.normalize("NFKC", text).casefold()


def _tight(text: str) -> str:
    return "".join(text.split())


# The cause, and a form in which the id and the graph's own are then the same.
_FORMS: tuple[tuple[str, Callable[[str], str]], ...] = (
    ("blanks", _tight),
    ("letter case", lambda text: _caseless(_tight(text))),
    ("numbers written as floats", _whole),
    ("leading zeros", lambda text: _whole(text).lstrip("0")),
)


def likely_causes(packed: Packed, unknown: Sequence[str]) -> str:
    """A sentence for each cause, with an example; or nothing. It starts with a blank."""
    ids = list(packed.texts("id"))
    examples: defaultdict[str, list[str]] = defaultdict(list)
    left = list(unknown)

    def explain(cause: str, form: Callable[[str], str], texts: Sequence[str]) -> None:
        wanted = set(map(form, left))
        owners = {own: user for text, user in zip(texts, ids, strict=True) if text and (own := form(text)) in wanted}
        examples[cause] += [
            f"{listing([one])} for {listing([owners[form(one)]])}" for one in left if form(one) in owners
        ]
        left[:] = [one for one in left if form(one) not in owners]

    for cause, form in _FORMS:
        if left:
            explain(cause, form, ids)
    if left and len(packed.columns["name_text"]):
        explain("names in place of ids", _FORMS[1][1], list(packed.texts("name")))
    examples["ids rounded by a spreadsheet"] = [repr(one) for one in left if _ROUNDED.fullmatch(one)]
    causes = "".join(
        f" Likely cause of {len(found):,}: {cause}, such as {found[0]}." for cause, found in examples.items() if found
    )
    return causes or near_matches(unknown[0], ids) or f" Its ids look like {listing(ids[:2])}."
