"""Ids compare exactly, so a second spelling makes a second user. Find such pairs, to warn of them."""

import re
import unicodedata
from collections.abc import Collection

from rics_neo4j.util.errors import listing

_WHOLE_FLOAT = re.compile(r"[0-9]{1,15}\.0+|[0-9](?:\.[0-9]{1,20})?e\+?[0-9]{1,2}")


def _plain(user_id: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", user_id).casefold().split()).rstrip(".")
    if _WHOLE_FLOAT.fullmatch(text):
        return f"{float(text):.0f}"
    return (text.lstrip("0") or "0") if text.isdecimal() else text


def warn_of_lookalikes(ids: Collection[str]) -> list[str]:
    odd: dict[str, str] = {}
    pairs = []
    for user_id in ids:
        if (user_id.isascii() and user_id.isdecimal() and user_id[0] != "0") or (plain := _plain(user_id)) == user_id:
            continue
        twin = plain if plain in ids else odd.setdefault(plain, user_id)
        if twin != user_id:
            pairs.append((twin, user_id))
    if pairs:
        examples = "; ".join(" and ".join(ascii(one)[:60] for one in pair) for pair in pairs[:3])
        return [f"{len(pairs):,} pair(s) of ids look alike, and were kept as different users: {examples}."]
    if all(_WHOLE_FLOAT.fullmatch(user_id.lower()) for user_id in ids):
        return [f"Every id is written as a float, and stays as written: {listing(ids, 2)}."]
    return []
