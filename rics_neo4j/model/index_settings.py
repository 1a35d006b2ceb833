"""The choices that shape an index."""

from dataclasses import dataclass

from rics_neo4j.util.checks import check_choice, check_integer
from rics_neo4j.util.errors import ParameterError
from rics_neo4j.util.spelling import param

PARTITIONERS = ("metis", "cost-model")


@dataclass(frozen=True, kw_only=True)
class IndexSettings:
    """The shape of an index, and the keywords of `Graph.index`. None of them changes a score."""

    max_radius: int = 3
    """The largest radius with stored bounds. Queries with a larger one work without them."""
    pivots: int = 5
    """The number of users from whom hop distances are stored."""
    bits: int = 128
    """The length of a keyword bit vector."""
    fanout: int = 32
    """The most children that an entry of the hierarchy has."""
    leaf_size: int = 512
    """About how many users a leaf holds."""
    partitioner: str = "metis"
    """Either "metis" or "cost-model", which is the paper's."""

    def __post_init__(self) -> None:
        check_integer("max_radius", self.max_radius, 1, 10)
        check_integer("pivots", self.pivots, 1, 64)
        check_integer("bits", self.bits, 8, 4096)
        check_integer("fanout", self.fanout, 2, 1024)
        check_integer("leaf_size", self.leaf_size, 2, 65536)
        check_choice("partitioner", self.partitioner, PARTITIONERS)
        if self.bits % 8:
            raise ParameterError(f"{param('bits')} must be a multiple of 8, not {self.bits}.")
