// Delete up to $limit entries and patches of $graph that are not of $generation, or not among its $patches.
CALL () {
  MATCH (e:RicsEntry {graph: $graph}) WHERE e.generation <> $generation RETURN e
  UNION ALL
  MATCH (e:RicsPatch {graph: $graph}) WHERE e.generation <> $generation OR e.number > $patches RETURN e
}
WITH e LIMIT $limit
DETACH DELETE e
RETURN count(*) AS deleted
