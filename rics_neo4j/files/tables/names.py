"""The names by which columns and attributes usually go."""

import re
from collections.abc import Sequence
from typing import Any

from rics_neo4j.model.direction import points_upstream

_THING = "(?:node|user|vertex|person|actor|member|name|id)"
_OF_USER = "(?:user|case|patient|person)?(?:id|name|no|number)?"
_NAMES = {
    "source": rf"(?:source|src|from|start|sender|caller|follower|ego){_THING}?(?:id)?"
    rf"|{_THING}(?:id)?(?:1|a|from|source)(?:id)?|quelle|von|origen|origem|origine|источник",
    "target": r"(?:target|tgt|dst|dest|destination|to|end|receivers?|recipients?|callee|followee|followed|alter)"
    rf"{_THING}?(?:id)?|{_THING}(?:id)?(?:2|b|to|target)(?:id)?|ziel|nach|cible|destino|destinazione|цель",
    "probability": r"probability|prob|p|(?:edge)?weights?|w|value|strength|count|gewicht|poids|peso|вес",
    "cost": r"(?:cost|price|fee)s?",
    "type": r"type|typ|tipo|тип|direction",
    "tie": r"(?:is|has|are)?(?:tie|tied|edge|link|linked|connected|related|present|exists)",
    "directed": r"(?:is)?directed",
    "relation": r"(?:edge|tie|link|rel|relation|relationship|interaction)?(?:type|kind)|relation(?:ship)?|interaction",
    "sender": rf"(?:sender|caller){_OF_USER}",
    "recipient": rf"(?:recipient|receiver|callee)s?{_OF_USER}",
    "id": r"id|(?:user|node|vertex|person|member|customer|patient|actor)(?:id)?|username|uid|case(?:id|no|number)?",
    "address": r"e?mail(?:address)?|login|handle|account",
    "currency": r"currency(?:code)?|ccy|währung|devise|moneda|moeda|valuta",
    "relative": rf"(?:manager|boss|supervisor|parent|spouse|owner|agent|rep|sponsor|mentor|doctor|\w+edby){_OF_USER}",
    "people": r"(?:author|actor|member|person|user|participant|attendee|player)s?(?:id|name)?s?|cast|people",
    "row": r"id",
    "item": r"(?:item|product|sku|article|content|url|link|hashtag|topic|artist|song|track|album|movie|film|book|post"
    r"|video|app|game|group|offer|story)(?:id|name|title|code|no|number)?",
    "time": r"(?:\w*(?:time|timestamp|date)|ts|t|when|day|epoch|datum|zeit|fecha|\w+ed(?:at|on))(?:utc|ms)?",
    "name": r"name|label|title|(?:display|full)name",
    "keywords": r"(?:keyword|tag|topic|interest|genre)s?\d*|category|categories|labels",
    "influencer": r"(?:infector|infecter|infectedfrom|sourcecase|indexcase|primarycase|parentcase|infectionsource"
    rf"|sourceofinfection|followee|followed|leader|influencer|trustee|trusted|cited|referrer|inviter|recruiter){_OF_USER}",
    "influenced": rf"(?:infectee|secondarycase|followers?|followedby|subscriber|trust[eo]r|citing|invitee){_OF_USER}",
    "nominee": r"\w*(?:friend|nominee|nomination|choice|alter|contact|neighbou?r|colleague|peer|partner|knows|adjacent"
    r"|connection)s?(?:id|name)?\d*",
}
_FIRST_CHOICES = {
    "source": ("source", "startid"),
    "target": ("target", "endid"),
    "probability": ("probability", "prob"),
    "id": ("id", "vertex"),  # NodeXL has both, and its ID is a row number.
}


def plain_name(cell: object) -> str:
    """A column's name in lower case, without punctuation, units, a Cypher variable or neo4j-admin's type."""
    text = re.sub(r"\(.*?\)|\{.*?\}|^[a-z]\.(?=[a-z]{2})", "", str(cell)[:200]).lower().strip()
    name, colon, kind = text.rpartition(":")
    if colon and kind.strip() in ("id", "start_id", "end_id", "label", "type"):
        return {"label": "labels", "type": "relationship"}.get(kind.strip(), kind.strip().replace("_", ""))
    return re.sub(r"[\W_]", "", name if colon else text)


def columns_for(role: str, header: Sequence[Any]) -> list[int]:
    """The columns whose names suit a role, the most fitting first."""
    names = [plain_name(cell) for cell in header]
    found = [column for column, name in enumerate(names) if _suits(role, name)]
    return sorted(found, key=lambda column: names[column] not in _FIRST_CHOICES.get(role, (role,)))


def _suits(role: str, name: str) -> bool:
    pointer = role == "influencer" and points_upstream(re.sub(f"{_OF_USER}$", "", name))
    return pointer or bool(re.fullmatch(_NAMES[role], name))


def asked_names(*columns: str | int | None) -> set[str]:
    """Of the columns that the user picked, those given by name, case-folded. A row that has them is the header."""
    return {str(column).casefold() for column in columns if column and not str(column).isdecimal()}
