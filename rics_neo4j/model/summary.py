"""What an import or an attachment made of its source."""

from dataclasses import dataclass

import numpy as np

from rics_neo4j.model.backtest import Learning
from rics_neo4j.model.network import Network, Tally, pair_keys
from rics_neo4j.model.probability import GIVEN, ProbabilityRule
from rics_neo4j.model.provenance import provenance_of
from rics_neo4j.util.spelling import param

_ARCS_TRIED = 100_000


@dataclass(frozen=True, kw_only=True)
class Summary:
    """How a network was read, and what was kept, merged and dropped."""

    users: int
    ties: int
    directed: bool
    keywords: int
    """Distinct keywords."""
    users_without_keywords: int
    edge_rows: int
    self_loops: int
    """Rows dropped for joining a user to themselves."""
    merged: int
    """Rows merged into another with the same ends."""
    probability: str
    """The rule that gave the arcs their probabilities, in words."""
    probability_rule: str | None = None
    """The name of that rule's kind."""
    learning: Learning | None = None
    """If they were learned from a log, how that went."""
    reading: tuple[str, ...]
    warnings: tuple[str, ...]


def summarize(
    network: Network,
    tally: Tally,
    rule: ProbabilityRule,
    reading: list[str],
    warnings: list[str],
    learning: Learning | None = None,
) -> Summary:
    if tally.asymmetric:
        warnings = [
            *warnings,
            f"{tally.asymmetric:,} pair(s) have different values in their two directions, and the higher was kept. "
            f"If direction matters, add {param('directed', True)}.",
        ]
    if tally.mirrored and not rule.kind.is_relative:
        once = (
            "as a pattern without an arrow returns them, so it counts once. To count both, return their sum as 'value'"
        )
        twice = f"and the two add up. If they are the same contacts, keep one, or add {param('directed', True)}"
        warnings = [*warnings, f"Each pair is listed from both ends, {once if tally.counted_once else twice}."]
    if (
        rule == GIVEN
        and (zeros := np.count_nonzero(network.probabilities == 0))
        and not (network.probabilities % 1).any()
    ):
        warnings = [
            *warnings,
            f"Every value is 0 or 1, so {zeros:,} edge(s) are ties that pass nothing on, and the rest are certain. "
            f"If 0 means no tie, add {param('probability', 'weighted-cascade')}.",
        ]
    if rule.kind.caveat:
        reading = [*reading, rule.kind.caveat()]
    if tally.directed and len(network.sources):
        reading = [*reading, f"Direction: for example, {_an_arc(network)}"]
    return Summary(
        users=len(network.ids),
        ties=network.ties,
        directed=tally.directed,
        keywords=len(network.vocabulary),
        users_without_keywords=network.keywords.count(()),
        edge_rows=tally.rows,
        self_loops=tally.self_loops,
        merged=tally.merged,
        **provenance_of(rule, learning)._asdict(),
        reading=tuple(reading),
        warnings=tuple(warnings),
    )


def _an_arc(network: Network) -> str:
    """An example of an arc: if possible one without an arc back, since only that shows the direction."""
    keys = pair_keys(network.sources, network.targets, directed=True)
    back = pair_keys(network.targets[:_ARCS_TRIED], network.sources[:_ARCS_TRIED], directed=True)
    one_way = keys[np.searchsorted(keys, back) % len(keys)] != back
    arc = int(np.argmax(one_way + 2 * (network.probabilities[:_ARCS_TRIED] > 0)))
    ends = network.sources[arc], network.targets[arc]
    by_id = " influences ".join(network.ids[user] for user in ends)
    by_name = " influences ".join(network.names[user] or network.ids[user] for user in ends)
    return by_id if by_name == by_id else f"{by_id} ({by_name})"
