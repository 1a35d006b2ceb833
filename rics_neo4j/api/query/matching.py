"""Whom a query's lists and keywords stand for, without a search."""

import numpy as np

from rics_neo4j.api.inputs.resolve import Resolved
from rics_neo4j.api.inputs.shortlist import column_titles
from rics_neo4j.index.packed import Packed
from rics_neo4j.model.status import Match
from rics_neo4j.search.matching import assign_roles


def match_of(packed: Packed, resolved: Resolved) -> Match:
    query = resolved.plain
    roles = assign_roles(packed.without(packed.positions(query.without)) if query.without else packed, query)
    return Match(
        target_size=len(roles.target),
        candidates=int(np.count_nonzero(roles.candidates)),
        unknown=resolved.unknown,
        notes=(*resolved.notes, *roles.notes),
        shortlist_columns=tuple(column_titles(query.shortlist_details or {})),
    )
