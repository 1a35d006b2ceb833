"""How one answer differs from another."""

from typing import NamedTuple

from rics_neo4j import Answer, Member
from rics_neo4j.model.answer import by_gain, worth_of
from rics_neo4j.model.query import goal_of
from rics_neo4j.util.figures import against

_YARDSTICK = {
    "goal": "goals",
    "target_values": "values",
    "probability_factor": "chances of passing it on",
    "sources": "starts of the outbreak",
    "uptake": "chances of taking part",
    "without": "people taken out",
}
"""The parameters that change what one and the same set is worth."""


class Changes(NamedTuple):
    gone: list[Member]
    new: list[Member]
    shared: list[Member]
    verdict: str
    """How the second set's worth compares with the first's. Empty if it cannot be said."""
    differences: list[str]
    """What differs in how the two are measured."""


def changes_between(before: Answer, after: Answer) -> Changes:
    old, new = ({member.id: member for member in _members(answer)} for answer in (before, after))
    differences = [
        words for name, words in _YARDSTICK.items() if getattr(before.query, name) != getattr(after.query, name)
    ]
    differences += ["groups"] * ((before.target, before.target_size) != (after.target, after.target_size))
    differences += ["states of the network"] * (before.index_built_at != after.index_built_at)
    return Changes(
        gone=[member for user, member in old.items() if user not in new],
        new=[member for user, member in new.items() if user not in old],
        shared=[member for user, member in new.items() if user in old],
        verdict=_verdict(before, after) if old and new and before.query.goal == after.query.goal else "",
        differences=differences,
    )


def _members(answer: Answer) -> list[Member]:
    return by_gain(answer.communities[0]) if answer.communities else []


def _verdict(before: Answer, after: Answer) -> str:
    first, second = before.communities[0], after.communities[0]
    noise = ((first.outcome_margin or 0.0) ** 2 + (second.outcome_margin or 0.0) ** 2) ** 0.5
    amount = None if abs(worth_of(second) - worth_of(first)) <= noise else against(worth_of(second), worth_of(first))
    does = getattr(goal_of(after.query), "does", "scores")
    return f"{does} {amount or 'about as much'}"
