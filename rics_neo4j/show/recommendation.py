"""The sentence that opens an answer: whom to pick, what to expect, on what assumption, and the best alternative."""

from rics_neo4j.model.answer import Community, PlainAnswer, Shield, Simulation, bound_of, worth_of
from rics_neo4j.model.probability import kind_named
from rics_neo4j.model.query import goal_of, is_sampled
from rics_neo4j.show.wording import called, has_values
from rics_neo4j.show.worth import untied_worth
from rics_neo4j.util import figures
from rics_neo4j.util.figures import against, estimate, head_count, percent, plural

_NAMED = 6
_USUALLY = "nine times in ten"


def recommendation(answer: PlainAnswer) -> str:
    """One sentence on the answer's first set."""
    if not answer.communities:
        if answer.upper_bound:
            return "There is nobody to pick yet: the search ended before it found a group that meets your rules."
        return "There is nobody to pick: no group meets your rules and influences the target."
    first = answer.communities[0]
    opening = f"Pick {_names(answer, first)}" if answer.valid is None else f"Your set is {_names(answer, first)}"
    kind = kind_named(answer.probability_rule)
    assumption = kind.assumption if kind else "the stored probabilities are right"
    return f"{opening}: {_expectation(answer, first)}, if {assumption}; {_alternative(answer)}."


def _names(answer: PlainAnswer, community: Community) -> str:
    names = [called(answer, member.id) for member in community.members]
    if len(names) > _NAMED:
        names[_NAMED // 2 :] = [f"the {len(names) - _NAMED // 2:,} others below"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _expectation(answer: PlainAnswer, first: Community) -> str:
    if goal_of(answer.query).immunizes:
        return _protection(answer, first)
    if first.shield and not is_sampled(answer.query):
        return _shielding(first.shield)
    runs, target = first.simulation or answer.forecast, f"the {plural(len(answer.target), 'target user')}"
    if first.outcome is None and runs is None:
        return f"their influence on {target} adds up to {figures.score(first.score)}, which is no head count"
    if first.outcome is not None and has_values(answer):
        worth = f"expect them to reach target users worth about {estimate(first.outcome)}"
        return worth + (f" ({_range(runs)} of {target}, {_USUALLY})" if runs else "")
    mean = runs.mean if first.outcome is None and runs else worth_of(first)
    spread = f" ({_range(runs)}, {_USUALLY})" if runs else ""
    return f"expect them to reach about {head_count(mean)} of {target}{spread}"


def _range(runs: Simulation) -> str:
    return f"{runs.p5:,}" if runs.p5 == runs.p95 else f"{runs.p5:,} to {runs.p95:,}"


def _protection(answer: PlainAnswer, first: Community) -> str:
    if not answer.at_stake:
        return "no simulated outbreak got to the target"
    saved, margin = worth_of(first), first.outcome_margin or 0.0
    low, mean, high = (percent(min(1.0, max(0.0, (saved + off) / answer.at_stake))) for off in (-margin, 0, margin))
    spread = "" if low == high else f" ({low} to {high})"
    return f"expect their immunity to prevent about {mean} of the target's infections{spread}"


def _shielding(shield: Shield) -> str:
    usual, shielded = shield.nobody_immune, shield.community_immune
    return (
        f"expect their immunity to cut an outbreak's infections in the target from {head_count(usual.mean)} to "
        f"{head_count(shielded.mean)} ({_range(shielded)}, {_USUALLY})"
    )


def _alternative(answer: PlainAnswer) -> str:
    """The other choice that does best, or else how much better any could do."""
    first = answer.communities[0]
    if (shield := first.shield) and shield.community_immune.mean - shield.best_connected_immune.mean > shield.margin:
        return f"the best connected would do better, leaving {head_count(shield.best_connected_immune.mean)} infected"
    own = worth_of(first)
    if others := _other_choices(answer):
        name = max(others, key=others.__getitem__)
        return f"{name} would {_compared(answer, others[name], own)}"
    bound = bound_of(answer)
    if bound <= own:
        return "no other allowed set has more influence" if answer.optimal else "no better set was found"
    return f"no better set was found, and the best possible could at most {_compared(answer, bound, own)}"


def _other_choices(answer: PlainAnswer) -> dict[str, float]:
    """What each of the other sets that the answer knows is worth, by its name in a sentence."""
    choices = {}
    if answer.best and not answer.optimal:
        choices["the best set found"] = worth_of(answer.best)
    if (untied := untied_worth(answer)) is not None:
        choices["as many people who need not know each other"] = untied
    for row in answer.comparison:
        if row.best is None and not row.chosen:
            names = {"relaxed": "people who need not know each other", "highest_probability": "the best connected"}
            choices[names.get(row.choice, f"a close-knit group with k = {row.k}")] = row.worth
    if len(answer.communities) > 1:
        second = answer.communities[1]
        choices[f"the best {len(second.members):,}" if answer.sizes else "the runner-up"] = worth_of(second)
    return choices


def _compared(answer: PlainAnswer, other: float, own: float) -> str:
    if not (amount := against(other, own)):
        return "do about as well"
    return goal_of(answer.query).would_differ.format(amount)
