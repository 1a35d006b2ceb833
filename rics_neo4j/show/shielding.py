"""A shield in words and figures, which the terminal, the page and the figure share."""

from typing import NamedTuple

from rics_neo4j.model.answer import Community, PlainAnswer, Shield
from rics_neo4j.model.query import goal_of
from rics_neo4j.show.wording import called, outcome
from rics_neo4j.util.figures import estimate, percent, plural

_LISTED = 20


class Case(NamedTuple):
    immune: str
    loss: float
    """The infections, or their value, as a share of those with nobody immune."""
    infected: str
    value_lost: str
    prevented: str


def losses(shield: Shield) -> tuple[float, ...]:
    """With nobody, the community and the best connected immune: the value that is lost, or else the infections."""
    cases = shield.nobody_immune, shield.community_immune, shield.best_connected_immune
    return shield.value_lost or tuple(case.mean for case in cases)


def cases_of(answer: PlainAnswer, community: Community, shield: Shield) -> list[Case]:
    """A set that was chosen to protect has an outcome, from more draws. The shield then adds only its ranges."""
    who = "nobody", f"these {len(community.members):,}", f"the {len(shield.best_connected):,} best connected"
    simulations = shield.nobody_immune, shield.community_immune, shield.best_connected_immune
    (usual, *_), own_figures = losses(shield), not goal_of(answer.query).immunizes
    return [
        Case(
            immune=immune,
            loss=loss / (usual or 1),
            infected=outcome(simulation, with_mean=own_figures or bool(shield.value_lost)),
            value_lost=estimate(loss) if own_figures and shield.value_lost else "",
            prevented=percent(1 - loss / usual) if own_figures and usual and immune != "nobody" else "",
        )
        for immune, simulation, loss in zip(who, simulations, losses(shield), strict=True)
    ]


def infected_heading(answer: PlainAnswer, shield: Shield) -> str:
    return "9 runs of 10" if goal_of(answer.query).immunizes and not shield.value_lost else "mean (9 runs of 10)"


def outbreak_phrase(answer: PlainAnswer, shield: Shield) -> str:
    sources = answer.query.sources
    start = plural(len(set(sources) - set(answer.unknown)), "given source") if sources else "a random user outside it"
    start = "a random user" if answer.query.everyone and not sources else start
    start = "the given sources" if answer.query.sources_query else start
    return f"Infected among the target in {plural(shield.nobody_immune.runs, 'outbreak')} from {start}"


def best_connected_phrase(answer: PlainAnswer, shield: Shield) -> str:
    names, more = [called(answer, user) for user in shield.best_connected[:_LISTED]], shield.best_connected[_LISTED:]
    return f"The best connected who could be members: {', '.join(names)}{f', and {len(more):,} more' * bool(more)}"


def verdict(shield: Shield) -> str:
    _, own, theirs = losses(shield)
    if abs(theirs - own) <= (shield.margin if shield.value_margin is None else shield.value_margin):
        return "The runs show no difference between the two."
    by_value = ", by value" if shield.value_lost else ""
    return f"{'These' if theirs > own else 'The best connected'} protect the target better{by_value}."
