"""What the searches for some queries found, in the same terms whatever their goal."""

from dataclasses import dataclass, field

from rics_neo4j.search.incumbents import Members, Worth
from rics_neo4j.search.solve import Solution, Solver


@dataclass
class Findings:
    """The lists go by query."""

    solvers: list[Solver] = field(default_factory=list)
    solutions: list[Solution] = field(default_factory=list)
    bounds: list[float] = field(default_factory=list)
    """No allowed set is worth more."""
    worths: dict[Members, Worth] = field(default_factory=dict)
    """Of the solutions' communities, and of any other sets that were asked about."""
    at_stake: float | None = None
    without_ties: float | None = None
    """What as many users as the last query's best community has would be worth without ties, at least."""
    notes: list[str] = field(default_factory=list)
    interrupted: bool = False
    hurried: bool = False
    """Whether the time limit cut a search on samples short."""

    def best_worth(self, solution: Solution) -> float:
        return max((self.worths[community.members].mean for community in solution.communities), default=0.0)
