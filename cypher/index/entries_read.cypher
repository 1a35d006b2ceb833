// The children of $parents in $generation with their bounds, and the root too if it is one of the parents.
// A leaf's `properties` are counted, which shows a missing column without reading any.
UNWIND $parents AS number
MATCH (parent:RicsEntry {generation: $generation, number: number})
UNWIND [(parent)-[:HAS_CHILD]->(child) | child] + [root IN [parent] WHERE number = 0] AS e
RETURN CASE WHEN e <> parent THEN number END AS parent, e:RicsLeaf AS leaf, size(keys(e)) AS properties,
       e {.number, .first, .end, .bits, .ball_bits, .pivots_min, .pivots_max, .support, .trussness, .coreness,
          .boundary} AS entry
