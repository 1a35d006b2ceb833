"""Phrases that the terminal, the page and the figure share."""

from rics_neo4j.results import Answer


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def figure(value: float) -> str:
    """Three decimals, or three significant digits for a small value."""
    return f"{value:,.3f}" if value >= 0.1 or value == 0 else f"{value:#.3g}"


def verdict(answer: Answer) -> str:
    if not answer.optimal:
        return f"Not proven optimal: no community scores above {figure(answer.upper_bound)}."
    return "Proven optimal." if answer.communities else "Proven: there is no community."
