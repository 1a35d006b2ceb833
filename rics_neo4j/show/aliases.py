"""An answer that names nobody. Users go by their role and a number, in the order in which it lists them."""

import re
from collections import Counter
from dataclasses import replace

from rics_neo4j.model.answer import Arc, Baselines, Community, Explanation, PlainAnswer, Simulation


def anonymized(answer: PlainAnswer) -> PlainAnswer:
    """The answer with aliases for all users, for the page and the figure.

    Its query keeps its lists, which neither shows.
    """
    aliases = _Aliases(answer)
    communities = tuple(map(aliases.community, answer.communities))
    verification = answer.verification
    return replace(
        answer,
        communities=communities,
        best=answer.best and aliases.community(answer.best),
        joint=aliases.simulation(answer.joint),
        comparison=tuple(replace(row, members=tuple(map(aliases.of, row.members))) for row in answer.comparison),
        baselines=aliases.baselines(answer.baselines),
        target=tuple(map(aliases.of, answer.target)),
        query=replace(answer.query, center=answer.query.center and aliases.of(answer.query.center)),
        names={},
        unknown=(),
        unpriced=tuple(map(aliases.of, answer.unpriced)),
        notes=_unquoted(answer.notes),
        why_not=_unquoted(answer.why_not),
        verification=verification and replace(verification, faults=_unquoted(verification.faults)),
    )


def _unquoted(sentences: tuple[str, ...]) -> tuple[str, ...]:
    """The sentences without ids. A message always quotes an id, so each is cut at its first quotation mark."""
    return tuple(re.sub(r"""(?<!\w)['"].*""", "…", sentence, flags=re.S) for sentence in sentences)


class _Aliases:
    def __init__(self, answer: PlainAnswer) -> None:
        self._aliases: dict[str, str] = {}
        self._counts: Counter[str] = Counter()
        self._roles = dict.fromkeys(answer.target, "Target")
        members = [member.id for community in answer.communities for member in community.members]
        self._roles |= dict.fromkeys(members, "Member")
        for member in members:
            self.of(member)

    def of(self, user: str) -> str:
        if user not in self._aliases:
            role = self._roles.get(user, "User")
            self._counts[role] += 1
            self._aliases[user] = f"{role} {self._counts[role]}"
        return self._aliases[user]

    def community(self, community: Community) -> Community:
        explanation, shield = community.explanation and self._explanation(community.explanation), community.shield
        members = (
            replace(
                member,
                id=self.of(member.id),
                name=None,
                keywords=(),
                details={},
                path=member.path and replace(member.path, users=tuple(map(self.of, member.path.users))),
            )
            for member in community.members
        )
        return replace(
            community,
            center=community.center and self.of(community.center),
            members=tuple(members),
            ties=self._arcs(community.ties),
            explanation=explanation,
            simulation=self.simulation(community.simulation),
            shield=shield and replace(shield, best_connected=tuple(map(self.of, shield.best_connected))),
        )

    def baselines(self, baselines: Baselines | None) -> Baselines | None:
        members = baselines.best_connected_members if baselines else ()
        return baselines and replace(baselines, best_connected_members=tuple(map(self.of, members)))

    def simulation(self, simulation: Simulation | None) -> Simulation | None:
        return simulation and replace(simulation, chances={self.of(user): p for user, p in simulation.chances.items()})

    def _explanation(self, explanation: Explanation) -> Explanation:
        reach = tuple(replace(user, id=self.of(user.id)) for user in explanation.reach)
        return Explanation(reach=reach, arcs=self._arcs(explanation.arcs))

    def _arcs(self, arcs: tuple[Arc, ...]) -> tuple[Arc, ...]:
        return tuple(Arc(self.of(arc.source), self.of(arc.target), arc.probability) for arc in arcs)
