"""Phrases that the terminal, the page and the figure share."""

from datetime import UTC
from itertools import islice

from rics_neo4j.model.answer import Community, Member, PlainAnswer, Reach, Simulation, bound_of, worth_of
from rics_neo4j.model.goal import SampledGoal
from rics_neo4j.model.probability import kind_named
from rics_neo4j.model.query import goal_of, is_sampled
from rics_neo4j.util import figures
from rics_neo4j.util.escaping import printable
from rics_neo4j.util.figures import estimate, percent, plural

_STEPS_NAMED = 5


def has_values(answer: PlainAnswer) -> bool:
    return answer.query.target_values is not None or answer.query.value_column is not None


def rests_on_a_guess(answer: PlainAnswer) -> bool:
    kind = kind_named(answer.probability_rule)
    return kind is None or kind.is_guess


def hedged(answer: PlainAnswer, claim: str) -> str:
    """A claim with a head count. Under a guessed rule, it says so."""
    return f"If the guess is right: {claim[0].lower()}{claim[1:]}" if rests_on_a_guess(answer) else claim


def verdict(answer: PlainAnswer) -> str:
    if isinstance(goal := goal_of(answer.query), SampledGoal) and answer.valid is None:
        return _verdict_by_samples(answer, goal)
    # The simulation counts all paths and the score only the best, so another community may reach more.
    optimal = "optimal by score" if answer.query.simulate or answer.query.shield else "optimal"
    if answer.valid is not None:
        return _comparison(answer, optimal)
    if answer.optimal:
        return f"Proven {optimal}." if answer.communities else "Proven: there is no community."
    if answer.communities and not answer.gap:
        return f"The first community is proven {optimal}; the rest of the answer is not."
    gap = f", a gap of {figures.gap(answer.gap)}" if answer.communities else ""
    return f"Not proven {optimal}: no community scores above {figures.score(answer.upper_bound)}{gap}."


def _verdict_by_samples(answer: PlainAnswer, goal: SampledGoal) -> str:
    """How near the bound an outcome is. Sampling proves nothing, so this never says "optimal"."""
    bound = bound_of(answer)
    if not answer.communities:
        return "No community was found." if bound else "There is no community."
    share = f"; this is {percent(worth_of(answer.communities[0]) / bound)} of that" if bound else ""
    share = "" if bound == answer.at_stake else share
    return f"The best found. {_limit(answer, goal)}{share}."


def _limit(answer: PlainAnswer, goal: SampledGoal) -> str:
    if bound_of(answer) == answer.at_stake:
        return "The draws set no limit on what another set could do, short of all that is at stake"
    return f"With 99% confidence, no allowed set {goal.does} more than {estimate(bound_of(answer))}"


def _comparison(answer: PlainAnswer, optimal: str) -> str:
    """How a set that was evaluated compares with the best community."""
    if answer.optimal:
        return f"It is a community, and proven {optimal}."
    opening, best, goal = f"It is {'a' if answer.valid else 'not a'} community.", answer.best, goal_of(answer.query)
    if best is None:
        return f"{opening} {'None was found' if bound_of(answer) else 'There is none'} to compare it with."
    worth, bound = worth_of(best), bound_of(answer)
    share = f"; this set has {percent(worth_of(answer.communities[0]) / worth)} of that" if worth else ""
    if isinstance(goal, SampledGoal):
        return f"{opening} The best found {goal.does} {estimate(worth)}{share}. {_limit(answer, goal)}."
    if worth >= bound:
        return f"{opening} The best community scores {figures.score(worth)}, proven {optimal}{share}."
    return f"{opening} The best found scores {figures.score(worth)}, and none above {figures.score(bound)}{share}."


def clipped(text: str, most: int = 60) -> str:
    """A user's text, short enough to show, and unable to turn the text around it."""
    return printable(text if len(text) <= most else text[: most - 1] + "…")


def called(answer: PlainAnswer, user: str) -> str:
    return clipped(answer.names.get(user, user))


def target_phrase(answer: PlainAnswer) -> str:
    query, users = answer.query, plural(answer.target_size, "user")
    if query.everyone:
        return f"all {users}"
    if query.center is not None:
        return f"{users} around {called(answer, query.center)}"
    return f"{users} who match {clipped(' or '.join(query.target_keywords), 200)}" if query.target_keywords else users


def closeness(structure: str, k: int) -> str:
    """How closely a community's members are tied, in plain words."""
    if structure == "core":
        return f"each knows {k:,} of the others (k = {k})"
    return f"friends share {plural(k - 2, 'friend')} (k = {k})" if k > 2 else "all are connected (k = 2)"


def shows_gains(answer: PlainAnswer, community: Community) -> bool:
    """Whether a member's figure goes by the name of gain. By score and without costs, it is plainly their influence."""
    return is_sampled(answer.query) or community.cost is not None


def gain_text(answer: PlainAnswer, member: Member) -> str:
    return "" if member.gain is None else goal_of(answer.query).worded(member.gain)


def built_phrase(answer: PlainAnswer) -> str:
    built_at = answer.index_built_at
    return f"Index built {built_at.astimezone(UTC):%Y-%m-%d %H:%M} UTC." if built_at else ""


def assumption_phrase(answer: PlainAnswer) -> str:
    factor = answer.query.probability_factor
    return f"Probabilities: {answer.probability}{f', times {figures.exact(factor)}' * (factor != 1)}."


def title(answer: PlainAnswer, rank: int) -> str:
    return f"Community {rank}" if answer.valid is None else "Your set"


def headline(name: str, community: Community) -> str:
    center = "" if community.center is None else f", center {clipped(community.center, 200)}"
    cost = "" if community.cost is None else f", cost {figures.exact(community.cost)}"
    return f"{name}: {worth_phrase(community)}, {plural(len(community.members), 'member')}{center}{cost}"


def worth_phrase(community: Community) -> str:
    return (
        f"score {figures.score(community.score)}"
        if community.outcome is None
        else f"outcome {estimate(community.outcome)}"
    )


def route_phrase(answer: PlainAnswer, member: Member) -> str:
    if member.path is None:
        return "none"
    if len(member.path.users) == 1:
        return "in the target"
    steps = [called(answer, user) for user in member.path.users[1:]]
    if len(steps) > _STEPS_NAMED:
        steps[2:-1] = [f"{len(steps) - 3:,} more"]
    return " → ".join([figures.score(member.path.probability), *steps])


def reach_phrases(answer: PlainAnswer, community: Community) -> list[str]:
    """Who is reached best and worst, with the members' summed influence on each."""
    everyone = community.explanation.reach if community.explanation else ()
    reach, whole = [user for user in everyone if user.influence], len(everyone) == answer.target_size
    count = min(3, (len(reach) + 1) // 2)

    def named(users: list[Reach]) -> str:
        return ", ".join(f"{called(answer, user.id)} ({figures.score(user.influence)})" for user in users)

    groups = (("best", reach[:count]), ("worst", reach[count:][::-1][:count]))
    phrases = [f"Reached {how}: {named(users)}" for how, users in groups[: 1 + whole] if users]
    return phrases + [f"Not reached: {plural(len(everyone) - len(reach), 'user')}"] * (
        whole and len(reach) < len(everyone)
    )


def measure_of(community: Community) -> str:
    """What the percentage beside a target user stands for."""
    return "chance of being reached" if community.simulation and community.simulation.chances else "strongest path"


def outcome(simulation: Simulation, with_mean: bool = True) -> str:
    spread = f"{simulation.p5:,} to {simulation.p95:,}"
    return f"{simulation.mean:,.2f} ({spread})" if with_mean else spread


def activation_phrase(answer: PlainAnswer, simulation: Simulation, opening: str = "Would activate") -> str:
    """What a simulation gave. If the set was chosen by the same head count, its outcome is the mean already."""
    target, spread = plural(answer.target_size, "target user"), outcome(simulation, with_mean=False)
    is_outcome = answer.query.goal == "reach" and not has_values(answer) and opening == "Would activate"
    amount = f"{spread} of {target}" if is_outcome else f"{simulation.mean:,.2f} of {target} on average, and {spread}"
    return hedged(answer, f"{opening} {amount} in 9 runs of 10 ({plural(simulation.runs, 'run')})")


def joint_phrases(answer: PlainAnswer) -> list[str]:
    if not answer.joint or len(answer.communities) < 2:
        return []
    return [activation_phrase(answer, answer.joint, f"All {len(answer.communities):,} together would activate") + "."]


def likeliest_phrases(answer: PlainAnswer, simulation: Simulation) -> list[str]:
    likeliest = [f"{called(answer, user)} ({percent(p)})" for user, p in islice(simulation.chances.items(), 3) if p]
    return [f"Likeliest: {', '.join(likeliest)}"] if likeliest else []
