"""What sets are worth by the query's goal, in words and tables that the terminal, the page and the figure share."""

from typing import NamedTuple

from rics_neo4j.model.answer import Alternative, Community, PlainAnswer, SizeResult, worth_of
from rics_neo4j.model.goal import SampledGoal
from rics_neo4j.model.query import goal_of, is_sampled
from rics_neo4j.show.shielding import losses
from rics_neo4j.show.wording import closeness, has_values, hedged
from rics_neo4j.util.figures import against, estimate, percent, plural, significant

_CHOICES = {
    "relaxed": "need not know each other",
    "highest_probability": "the best connected",
    "half": "this set, if the probabilities are half",
    "twice": "this set, if they are double",
}


class SizeCurve(NamedTuple):
    measure: str
    values: list[float]
    """For each of the answer's sizes."""


def outcome_phrases(answer: PlainAnswer, community: Community) -> list[str]:
    """What a community that was chosen for a goal is expected to achieve."""
    goal, outcome, at_stake = goal_of(answer.query), community.outcome, answer.at_stake
    if not isinstance(goal, SampledGoal) or outcome is None or community.outcome_margin is None or at_stake is None:
        return []
    sentence = (goal.by_value if has_values(answer) else goal.by_heads).format(
        outcome=f"{estimate(outcome)} ± {significant(community.outcome_margin, 2)}",
        at_stake=estimate(at_stake),
        target=plural(answer.target_size, "target user"),
        share=f" ({percent(min(1.0, outcome / at_stake))})" if at_stake else "",
    )
    return [hedged(answer, sentence)]


def untied_worth(answer: PlainAnswer) -> float | None:
    """What as many users as the first community has would be worth without ties, if that is known."""
    if answer.without_ties is None or not answer.communities:
        return None
    # Two estimates of one thing would puzzle, and the comparison's search was the longer one.
    size = len(answer.communities[0].members)
    rows = (row for row in answer.comparison if row.choice == "relaxed" and len(row.members) == size)
    return next((row.worth for row in rows), answer.without_ties)


def cost_of_ties_phrases(answer: PlainAnswer) -> list[str]:
    """What as many users would get if no ties were asked for."""
    if (untied := untied_worth(answer)) is None:
        return []
    first, goal = answer.communities[0], goal_of(answer.query)
    own, users = worth_of(first), plural(len(first.members), "user")
    if untied <= own or not (more := against(untied, own)):
        return [f"If they need not know each other, the best {users} found would do about as well."]
    return [f"If they need not know each other, {users} would {goal.would_get.format(goal.worded(untied))}, {more}."]


def comparison_table(answer: PlainAnswer) -> tuple[list[str], list[list[str]]]:
    """The comparison as a header and rows. A title that starts with > is of numbers."""
    goal = goal_of(answer.query)
    header = ["choice", ">members", f">{goal.measure}", ">best choice then", ""]
    return header, [
        [
            _CHOICES[row.choice] if row.k is None else closeness(answer.query.structure, row.k),
            f"{len(row.members):,}",
            goal.worded(row.worth),
            "" if row.best is None else goal.worded(row.best),
            _remark(answer, row),
        ]
        for row in answer.comparison
    ]


def _remark(answer: PlainAnswer, row: Alternative) -> str:
    if row.best is not None:
        return f"{percent(row.worth / row.best)} of the best" if row.best else ""
    unproven = not is_sampled(answer.query) and row.choice != "highest_probability" and not row.optimal
    return ", ".join(["this set"] * row.chosen + ["unproven"] * unproven)


def size_curve(answer: PlainAnswer) -> SizeCurve:
    """What to chart against the size: the goal, or with `shield` the infections prevented, or else the score."""
    if answer.query.shield and not is_sampled(answer.query) and all(one.shield for one in answer.communities):
        return SizeCurve("prevented", [_prevented(answer, result) for result in answer.sizes])
    return SizeCurve(goal_of(answer.query).measure, list(map(worth_of, answer.sizes)))


def _prevented(answer: PlainAnswer, result: SizeResult) -> float:
    shield = answer.communities[result.rank - 1].shield if result.rank else None
    return losses(shield)[0] - losses(shield)[1] if shield else 0.0
