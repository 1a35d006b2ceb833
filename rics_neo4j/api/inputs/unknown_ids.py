"""Ids that the graph does not have: whom they may stand for, and why they differ."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from rics_neo4j.index.find import NOT_FOUND
from rics_neo4j.index.packed import Packed
from rics_neo4j.model.ids import bare_address, caseless, plain_form, unguarded, whole
from rics_neo4j.util.errors import listing, near_matches
from rics_neo4j.util.spelling import param

_ROUNDED = re.compile(r"\d[.,]\d{1,5}E\+\d\d")
_CASE = "letter case"


def _tight(text: str) -> str:
    return "".join(text.split())


# The cause, and a form in which the id and the graph's own are then the same.
_FORMS: tuple[tuple[str, Callable[[str], str]], ...] = (
    ("blanks", _tight),
    (_CASE, lambda text: caseless(_tight(text))),
    ("numbers written as floats", whole),
    ("leading zeros", lambda text: whole(text).lstrip("0")),
    ("a spreadsheet's apostrophes", unguarded),
    ("text around an address", bare_address),
    ("another spelling", plain_form),
)


def unknown_among(packed: Packed, ids: Sequence[str]) -> list[str]:
    places = np.flatnonzero(packed.locate(ids) == NOT_FOUND).tolist() if ids else []
    return list(dict.fromkeys(ids[place] for place in places))


class KnownIds(NamedTuple):
    """What the readers of lists may ask about the graph."""

    packed: Packed

    def unknown(self, ids: Sequence[str]) -> list[str]:
        return unknown_among(self.packed, ids)

    def alike(self, ids: Sequence[str]) -> list[str]:
        return list(lookalikes(self.packed, ids))


def lookalikes(packed: Packed, ids: Sequence[str]) -> dict[str, list[str]]:
    """For each id that has any, the other users whose ids may be the same one, written in another way."""
    forms = list(map(plain_form, ids))
    absent = set(unknown_among(packed, forms))
    found = {
        one: [user for user in (*[form] * (form not in absent), *packed.odd_ids.get(form, ())) if user != one]
        for one, form in zip(ids, forms, strict=True)
    }
    return {one: users for one, users in found.items() if users}


def namesakes(packed: Packed, ids: Sequence[str]) -> dict[str, list[str]]:
    """For each id that has any, the users who have it as their display name."""
    if not ids or not len(packed.columns["name_text"]):
        return {}
    users: dict[str, list[str]] = {caseless(_tight(one)): [] for one in ids}
    for user, name in enumerate(packed.texts("name")):
        if name and (form := caseless(_tight(name))) in users:
            users[form].append(packed.id_of(user))
    return {one: found for one in ids if (found := users[caseless(_tight(one))])}


def in_own_case(packed: Packed, ids: Sequence[str]) -> dict[str, str]:
    """For each unknown id that has one, the only user whose id differs from it in letter case alone."""
    alike = lookalikes(packed, unknown_among(packed, ids))
    same = {one: [user for user in users if caseless(user) == caseless(one)] for one, users in alike.items()}
    return {one: users[0] for one, users in same.items() if len(users) == 1}


def own_spellings(packed: Packed, ids: list[str], noun: str, notes: list[str]) -> dict[str, str]:
    """For each of these ids that the graph has in another letter case, that spelling."""
    if own := in_own_case(packed, ids):
        example = " for ".join(listing([one]) for one in next(iter(own.items())))
        notes.append(f"{len(own):,} {noun}(s) were matched in another letter case, such as {example}.")
    return own


def likely_causes(packed: Packed, unknown: Sequence[str]) -> str:
    """A sentence for each cause, with an example; or nothing. It starts with a blank."""
    examples: defaultdict[str, list[str]] = defaultdict(list)
    alike = lookalikes(packed, unknown)
    for one, users in alike.items():
        cause, user = next((cause, user) for cause, form in _FORMS for user in users if form(user) == form(one))
        examples[cause].append(f"{listing([one])} for {listing([user])}")
    for one, users in namesakes(packed, [one for one in unknown if one not in alike]).items():
        examples["names in place of ids"].append(f"{listing([one])} for {listing(users[:1])}")
    examples["ids rounded by a spreadsheet"] = [repr(one) for one in unknown if _ROUNDED.fullmatch(one)]
    causes = "".join(
        f" Likely cause of {len(found):,}: {cause}, such as {found[0]}." for cause, found in examples.items() if found
    )
    if examples[_CASE]:
        causes += f" To match those, add {param('ignore_case', True)}."
    looks = listing(map(packed.id_of, range(min(2, len(packed)))))
    return causes or near_matches(unknown[0], packed.texts("id")) or f" Its ids look like {looks}."
