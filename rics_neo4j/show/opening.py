"""The three lines that open an answer: whom to pick, what that gives against the baselines, and the main doubt."""

from collections import Counter

from rics_neo4j.model.answer import Baselines, Community, PlainAnswer, Shield, by_gain, worth_of
from rics_neo4j.model.probability import kind_named
from rics_neo4j.model.provenance import self_test_phrase
from rics_neo4j.model.query import goal_of, is_sampled
from rics_neo4j.show.shielding import losses
from rics_neo4j.show.wording import called, clipped, has_values, rests_on_a_guess
from rics_neo4j.util.figures import SAME, against, estimate, exact, head_count, percent, plural
from rics_neo4j.util.spelling import action, param

_NAMED = 5
_FAR_MORE = 100
"""A baseline that is worth less than one part in so many is known too roughly for a ratio."""
_ABOUT_THE_SAME = 6 * SAME
"""Baselines come from few draws, so they tell differences apart less finely than outcomes do."""


def opening(answer: PlainAnswer) -> list[str]:
    """The lines on the answer's first set. Without one, there is a single line."""
    if not answer.communities:
        if answer.upper_bound and is_sampled(answer.query):
            return ["There is nobody to pick: the search found no group that meets your rules and helps."]
        if answer.upper_bound:
            return ["There is nobody to pick yet: the search ended before it found a group that meets your rules."]
        return ["There is nobody to pick: no group meets your rules and influences the target."]
    first = answer.communities[0]
    gain = _protection(answer, first) if goal_of(answer.query).immunizes else _reach(answer, first)
    return [_pick(answer, first), gain, _doubt(answer)]


def _pick(answer: PlainAnswer, first: Community) -> str:
    members = by_gain(first)
    names = [called(answer, member.id) for member in members]
    uses = Counter(names)
    names = [name if uses[name] == 1 else clipped(member.id) for name, member in zip(names, members, strict=True)]
    if len(names) > _NAMED:
        names[3:] = [f"the {len(names) - 3:,} others below"]
    whom = " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
    cost = "" if first.cost is None else f", at a cost of {exact(first.cost)}"
    warning = answer.baselines and answer.baselines.like_chance
    verb = "Your set is" if answer.valid is not None else "The best found is" if warning else "Pick"
    return f"{f'{warning} ' if warning else ''}{verb} {whom}{cost}.{_unpriced(answer, first)}{_held_back(answer)}"


def _held_back(answer: PlainAnswer) -> str:
    if not answer.size_binds:
        return ""
    return f" The size of {answer.query.size:,} is used up, but the budget could pay for more: raise {param('size')}."


def _unpriced(answer: PlainAnswer, first: Community) -> str:
    if not (count := len(set(answer.unpriced).intersection(member.id for member in first.members))):
        return ""
    return (
        f" Warning: {count:,} of them had no cost given, and count as 1. "
        f"{param('shortlist_file')} chooses only among those on a list."
    )


def _reach(answer: PlainAnswer, first: Community) -> str:
    expectation, baselines = _expectation(answer, first), answer.baselines
    if baselines is None:
        sentences = [f"{expectation}." if expectation else "", _why_no_baselines(answer)]
    else:
        ratios = (
            f"{_ratio(baselines.random_share)} a random pick of {len(first.members):,}, "
            f"and {_ratio(baselines.best_connected_share)} the best connected"
        )
        if not has_values(answer):
            ratios = ratios.replace("as much", "as many").replace("less than", "fewer than")
        by_value = "By value, they" if has_values(answer) else "They"
        sentences = [f"{expectation}: {ratios}." if expectation else f"{by_value} would reach {ratios}."]
        sentences += _better_by_reach(baselines)
    if first.shield and not is_sampled(answer.query):
        sentences.append(_shielding(first.shield))
    return " ".join(filter(None, sentences))


def _expectation(answer: PlainAnswer, first: Community) -> str | None:
    """How much of the target to expect, in the one unit that the set was chosen in. None if that cannot be said."""
    runs, learned = first.simulation or answer.forecast, answer.learning is not None
    if rests_on_a_guess(answer) or (first.outcome is None and (runs is None or has_values(answer))):
        return None
    if has_values(answer):
        whom = f"target users worth about {estimate(worth_of(first))}"
    else:
        mean = runs.mean if first.outcome is None and runs else worth_of(first)
        whom = f"about {head_count(mean)} of the {plural(answer.target_size, 'target user')}"
    if learned:  # A range would show only the luck of the cascade, and the learner's own error is larger.
        return f"Expect {whom} to follow them"
    spread = f" ({runs.p5:,} to {runs.p95:,}, nine times in ten)" if runs and runs.p5 < runs.p95 else ""
    return f"Expect them to reach {whom}{'' if has_values(answer) else spread}"


def _ratio(share: float) -> str:
    """How a set compares with a baseline that is worth this share of it, up to the baseline's name."""
    if share * _FAR_MORE < 1:
        return f"over {_FAR_MORE} times as much as"
    amount = None if abs(1 - share) <= _ABOUT_THE_SAME else against(1, share)
    return "about as much as" if amount is None else f"{amount} {'as' if amount.endswith('much') else 'than'}"


def _better_by_reach(baselines: Baselines) -> list[str]:
    if baselines.by_reach_share is None:
        return []
    return [f"With {param('goal', 'reach')}, another set would reach about {against(baselines.by_reach_share, 1)}."]


def _why_no_baselines(answer: PlainAnswer) -> str:
    if answer.query.forecast or answer.query.explain or answer.query.opening:
        return "Cascades here are too rare or too large to compare this set quickly with chance."
    return f"To see how that compares with chance, add {param('forecast', True)}."


def _protection(answer: PlainAnswer, first: Community) -> str:
    if not (at_stake := answer.at_stake):
        return "No simulated outbreak got to the target."
    what = "the value that the target loses to infection" if has_values(answer) else "the target's infections"
    claim = f"Their immunity would prevent about {percent(min(1.0, worth_of(first) / at_stake))} of {what}"
    if not (baselines := answer.baselines):
        return f"{claim}. {_why_no_baselines(answer)}"
    return (
        f"{claim}, against {percent(baselines.random / at_stake)} for {plural(len(first.members), 'user')} at random "
        f"and {percent(baselines.best_connected / at_stake)} for the best connected."
    )


def _shielding(shield: Shield) -> str:
    usual, *others = losses(shield)
    if not usual:
        return "No simulated outbreak got to the target."
    (own, theirs), what = (percent(1 - loss / usual) for loss in others), "loss" if shield.value_lost else "infections"
    return f"Their immunity would prevent {own} of its {what}, and that of the best connected {theirs}."


def _doubt(answer: PlainAnswer) -> str:
    kind, factor = kind_named(answer.probability_rule), answer.query.probability_factor
    scaled = "" if factor == 1 else f"This is for {exact(factor)} times the probabilities. "
    if answer.learning:
        test = self_test_phrase(answer.learning)
        return f"{scaled}A log shows who follows whom, not what a campaign would change; {test}."
    if kind is None:
        return (
            f"{scaled}Nothing records where the probabilities came from; {action('backtest')} holds them against a log."
        )
    if kind.is_guess:
        return (
            f"{scaled}The probabilities are a guess, that {kind.assumption}. On real logs such guesses have run far "
            f"too high; {param('actions')} learns them from yours."
        )
    return f"{scaled}This holds only if {kind.assumption}."
