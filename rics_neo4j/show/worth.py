"""What sets are worth by the query's goal, in words and tables that the terminal, the page and the figure share."""

from typing import NamedTuple

from rics_neo4j.model.answer import Alternative, Community, PlainAnswer, SizeResult, worth_of
from rics_neo4j.show.wording import has_values
from rics_neo4j.util import figures
from rics_neo4j.util.figures import against, estimate, percent, plural, significant

_MEASURES = {"score": "score", "reach": "reached", "protect": "prevented"}
_CHOICES = {
    "relaxed": "no ties",
    "highest_probability": "highest summed probability",
    "half": "this set, at half the probabilities",
    "twice": "this set, at twice the probabilities",
}


class SizeCurve(NamedTuple):
    measure: str
    values: list[float]
    """For each of the answer's sizes."""


def outcome_phrases(answer: PlainAnswer, community: Community) -> list[str]:
    """What a community that was chosen for a goal is expected to achieve."""
    if community.outcome is None or community.outcome_margin is None or answer.at_stake is None:
        return []
    mean, all_of_it = (
        f"{estimate(community.outcome)} ± {significant(community.outcome_margin, 2)}",
        estimate(answer.at_stake),
    )
    if answer.query.goal == "reach":
        users = plural(len(answer.target), "target user")
        whom = f"target users worth {mean}, of {all_of_it} in all," if has_values(answer) else f"{mean} of {users}"
        return [f"Would reach {whom} on average"]
    what = f"infections worth {mean}, of {all_of_it}," if has_values(answer) else f"{mean} of {all_of_it} infections"
    share = f" ({percent(min(1.0, community.outcome / answer.at_stake))})" if answer.at_stake else ""
    return [f"Would prevent {what} among the target in an average outbreak{share}"]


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
    first, goal = answer.communities[0], answer.query.goal
    own, users = worth_of(first), plural(len(first.members), "user")
    if untied <= own or not (more := against(untied, own)):
        return [f"Without ties, the best {users} found would do about as well."]
    verb = {"score": "score at least", "reach": "reach about", "protect": "prevent about"}[goal]
    return [f"Without ties, {users} would {verb} {_figure(answer, untied)}, {more}."]


def comparison_table(answer: PlainAnswer) -> tuple[list[str], list[list[str]]]:
    """The comparison as a header and rows. A title that starts with > is of numbers."""
    header = ["choice", ">members", f">{_MEASURES[answer.query.goal]}", ">best for those", ""]
    return header, [
        [
            _CHOICES.get(row.choice, f"{row.k}-{answer.query.structure}"),
            f"{len(row.members):,}",
            _figure(answer, row.worth),
            "" if row.best is None else _figure(answer, row.best),
            _remark(answer, row),
        ]
        for row in answer.comparison
    ]


def _remark(answer: PlainAnswer, row: Alternative) -> str:
    if row.best is not None:
        return f"{percent(row.worth / row.best)} of the best" if row.best else ""
    unproven = answer.query.goal == "score" and row.choice != "highest_probability" and not row.optimal
    return ", ".join(["this set"] * row.chosen + ["unproven"] * unproven)


def size_curve(answer: PlainAnswer) -> SizeCurve:
    """What to chart against the size: the goal, or with `shield` the infections prevented, or else the score."""
    results, goal = answer.sizes, answer.query.goal
    if goal != "score":
        return SizeCurve(_MEASURES[goal], [result.outcome or 0.0 for result in results])
    if answer.query.shield and all(community.shield for community in answer.communities):
        return SizeCurve(_MEASURES["protect"], [_prevented(answer, result) for result in results])
    return SizeCurve(_MEASURES[goal], [result.score for result in results])


def _prevented(answer: PlainAnswer, result: SizeResult) -> float:
    shield = answer.communities[result.rank - 1].shield if result.rank else None
    return shield.nobody_immune.mean - shield.community_immune.mean if shield else 0.0


def _figure(answer: PlainAnswer, worth: float) -> str:
    return figures.score(worth) if answer.query.goal == "score" else estimate(worth)
