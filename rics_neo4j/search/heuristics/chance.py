"""Random choices for the local search. They follow from the group's seed, so a search can be repeated."""

from rics_neo4j.kernels.bitsets import after, count_of, first
from rics_neo4j.kernels.jit import inline
from rics_neo4j.kernels.luck import uniform_at
from rics_neo4j.search.heuristics.group import Group


@inline
def uniform(group: Group) -> float:
    """A number in (0, 1]."""
    group.state.seed += 1
    return uniform_at(group.state.seed)


@inline
def early_place(group: Group, length: int) -> int:
    """Draw a place in a list. The first is as likely as the next two together, as the four after those, and so on."""
    return min(int((length + 1.0) ** uniform(group)), length) - 1


@inline
def random_member(group: Group) -> int:
    """Draw a member's slot."""
    members = group.truss.members
    slot = first(members)
    for _ in range(int((1 - uniform(group)) * count_of(members))):
        slot = after(members, slot)
    return slot
