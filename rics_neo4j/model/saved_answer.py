"""An answer as the properties of a saved result, and back."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any, TypeVar

from rics_neo4j.model.answer import Community, PlainAnswer
from rics_neo4j.model.provenance import rule_of_0_3_0
from rics_neo4j.model.query import Query, is_sampled

AnyAnswer = TypeVar("AnyAnswer", bound=PlainAnswer)
Properties = Mapping[str, Any]

_NO_RULE = dict.fromkeys(("keyword", "support", "influence"), 0)
_NO_STATS = {
    "seconds": dict.fromkeys(("target", "influence", "walk", "search"), 0),
    "pruned_centers": _NO_RULE,
    "pruned_entries": _NO_RULE,
    "generation": "",
} | dict.fromkeys(
    ("centers_vetoed", "centers_searched", "search_nodes", "region_users", "entries_read", "round_trips"), 0
)
_OF_AN_EARLIER_RELEASE = "An earlier release saved this, and kept no names, ties, simulations, timings or index date."


def details_of(answer: PlainAnswer) -> str:
    """The answer as JSON, without the query and the target, which have properties of their own."""
    details = {key: value for key, value in answer.to_dict().items() if key not in ("query", "target", "gap")}
    return json.dumps(details, ensure_ascii=False)


def restored(kind: type[AnyAnswer], result: Properties, communities: Sequence[Properties]) -> AnyAnswer:
    """The answer that a result's node, and those of its communities, were made from."""
    import cattrs

    converter = cattrs.Converter()
    converter.register_structure_hook(Query, lambda text, _: Query(**json.loads(text)))
    converter.register_structure_hook(datetime, lambda text, _: datetime.fromisoformat(text))
    details = json.loads(result["details"]) if "details" in result else _without_details(communities)
    rule = {"probability_rule": rule_of_0_3_0(dict(details).get("probability", ""))}
    answer = converter.structure({**result, **rule, **details}, kind)
    return (
        answer if is_sampled(answer.query) else replace(answer, communities=tuple(map(_with_gains, answer.communities)))
    )


def _with_gains(community: Community) -> Community:
    """Releases up to 0.3.0 saved no gains. By score, they are the members' influence."""
    return replace(community, members=tuple(replace(member, gain=member.influence) for member in community.members))


def _without_details(communities: Sequence[Properties]) -> Properties:
    """What can be told of an answer that a release up to 0.2.0 saved."""
    return {
        "communities": [{"center": None, "ties": [], **one, "members": _members(one)} for one in communities],
        "notes": [_OF_AN_EARLIER_RELEASE],
        "names": {},
        "seconds": 0,
        "stats": _NO_STATS,
    }


def _members(community: Properties) -> list[Properties]:
    score = community["score"] or 1
    return [
        {"id": user, "influence": influence, "share": influence / score, "name": None, "keywords": []}
        for user, influence in zip(community["members"], community["influences"], strict=True)
    ]
