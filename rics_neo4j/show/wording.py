"""Phrases that the terminal, the page and the figure share."""

import math
from datetime import UTC

from rics_neo4j.model.answer import Community, Member, PlainAnswer, Reach, Simulation, gap_between


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def figure(value: float) -> str:
    """Three decimals, or three significant digits for a small value."""
    return f"{value:,.3f}" if value >= 0.1 or value == 0 else f"{value:#.3g}"


def verdict(answer: PlainAnswer) -> str:
    if answer.optimal:
        return "Proven optimal." if answer.communities else "Proven: there is no community."
    if answer.communities and not answer.gap:
        return "The first community is proven optimal; the rest of the answer is not."
    gap = f", a gap of {percent(answer.gap)}" if answer.communities else ""
    return f"Not proven optimal: no community scores above {figure(answer.upper_bound)}{gap}."


def standing(score: float, upper_bound: float) -> str:
    """Where a running search stands."""
    return (
        f"Searching: best {figure(score)}, bound {figure(upper_bound)}, gap {percent(gap_between(score, upper_bound))}"
    )


def percent(share: float) -> str:
    """Rounded up, so that a gap never looks smaller than it is."""
    return f"{math.ceil(1000 * share - 1e-9) / 10:.1f}%"


def called(answer: PlainAnswer, user: str) -> str:
    return answer.names.get(user, user)


def target_phrase(answer: PlainAnswer) -> str:
    query, users = answer.query, plural(len(answer.target), "user")
    if query.center is not None:
        return f"{users} around {called(answer, query.center)}"
    return f"{users} with {' or '.join(query.target_keywords)}" if query.target_keywords else users


def built_phrase(answer: PlainAnswer) -> str:
    built_at = answer.index_built_at
    return f"Index built {built_at.astimezone(UTC):%Y-%m-%d %H:%M} UTC." if built_at else ""


def headline(rank: int, community: Community) -> str:
    center = "" if community.center is None else f", center {community.center}"
    return f"Community {rank}: score {figure(community.score)}, {plural(len(community.members), 'member')}{center}"


def route_phrase(answer: PlainAnswer, member: Member) -> str:
    if member.path is None:
        return "none"
    return f"{figure(member.path.probability)} " + " ".join(
        f"→ {called(answer, user)}" for user in member.path.users[1:]
    )


def reach_phrases(answer: PlainAnswer, community: Community) -> list[str]:
    """Who is reached best and worst, with the members' summed influence on each."""
    reach = community.explanation.reach if community.explanation else ()
    count = min(3, (len(reach) + 1) // 2)

    def named(users: tuple[Reach, ...]) -> str:
        return ", ".join(f"{called(answer, user.id)} ({figure(user.influence)})" for user in users)

    groups = (("best", reach[:count]), ("worst", reach[count:][::-1][:count]))
    return [f"Reached {how}: {named(users)}" for how, users in groups if users]


def activation_phrase(answer: PlainAnswer, simulation: Simulation) -> str:
    return (
        f"Would activate {simulation.mean:,.2f} of {plural(len(answer.target), 'target user')} "
        f"(95% interval {simulation.low:,.2f} to {simulation.high:,.2f}; {plural(simulation.runs, 'run')})"
    )
