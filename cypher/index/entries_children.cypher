// The children of $parents in $generation, with all that a walk reads of them.
UNWIND $parents AS parent
MATCH (:RicsEntry {generation: $generation, number: parent})-[:HAS_CHILD]->(e)
RETURN parent, e:RicsLeaf AS leaf, e {.number, .first, .end, .bits, .pivots_min, .pivots_max, .trussness, .coreness,
                                      .boundary} AS entry
