"""Ids compare exactly, so a second spelling makes a second user. Find such pairs, to warn of them."""

from collections.abc import Collection

from rics_neo4j.model.ids import WHOLE_FLOAT, plain_form
from rics_neo4j.util.errors import listing


def warn_of_lookalikes(ids: Collection[str]) -> list[str]:
    odd: dict[str, str] = {}
    pairs = []
    for user_id in ids:
        if (plain := plain_form(user_id)) == user_id:
            continue
        twin = plain if plain in ids else odd.setdefault(plain, user_id)
        if twin != user_id:
            pairs.append((twin, user_id))
    if pairs:
        examples = "; ".join(" and ".join(ascii(one)[:60] for one in pair) for pair in pairs[:3])
        return [f"{len(pairs):,} pair(s) of ids look alike, and were kept as different users: {examples}."]
    if other_digits := [user_id for user_id in odd.values() if user_id.isdecimal() and not user_id.isascii()]:
        return [f"{len(other_digits):,} id(s) have other digits than 0 to 9, and stay so: {listing(other_digits, 3)}."]
    if all(map(WHOLE_FLOAT.fullmatch, ids)):
        return [f"Every id is written as a float, and stays as written: {listing(ids, 2)}."]
    return []
