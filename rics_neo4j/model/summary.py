"""What an import or an attachment made of its source."""

from dataclasses import dataclass

from rics_neo4j.model.network import Network, Tally
from rics_neo4j.model.probability import Rule
from rics_neo4j.util.spelling import param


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
    reading: tuple[str, ...]
    warnings: tuple[str, ...]


def summarize(network: Network, tally: Tally, rule: Rule, reading: list[str], warnings: list[str]) -> Summary:
    if tally.asymmetric:
        warnings = [
            *warnings,
            f"{tally.asymmetric:,} pair(s) have different values in their two directions, and the higher was kept. "
            f"If direction matters, add {param('directed', True)}.",
        ]
    return Summary(
        users=len(network.ids),
        ties=network.ties,
        directed=tally.directed,
        keywords=len(network.vocabulary),
        users_without_keywords=network.keywords.count(()),
        edge_rows=tally.rows,
        self_loops=tally.self_loops,
        merged=tally.merged,
        probability=rule.describe(),
        reading=tuple(reading),
        warnings=tuple(warnings),
    )
