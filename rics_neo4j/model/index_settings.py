"""The choices that shape an index."""

from dataclasses import dataclass

from rics_neo4j.model.parameters import Section, check_fields, one_of, whole
from rics_neo4j.util.errors import ParameterError
from rics_neo4j.util.spelling import param

_shape = Section("The shape of the index")


@dataclass(frozen=True, kw_only=True)
class IndexSettings:
    """The shape of an index, and the keywords of `Graph.index`. None of them changes a score."""

    max_radius: int = _shape(3, whole(1, 10), "The largest radius with stored bounds. Larger ones work without them.")
    pivots: int = _shape(5, whole(1, 64), "Users from whom hop distances are stored.")
    bits: int = _shape(128, whole(8, 4096), "The length of keyword bit vectors.")
    fanout: int = _shape(32, whole(2, 1024), "The most children of an entry.")
    leaf_size: int = _shape(512, whole(2, 65536), "About how many users a leaf holds.")
    partitioner: str = _shape("metis", one_of(("metis", "cost-model")), "The second is the paper's.")

    def __post_init__(self) -> None:
        check_fields(self)
        if self.bits % 8:
            raise ParameterError(f"{param('bits')} must be a multiple of 8, not {self.bits}.")
