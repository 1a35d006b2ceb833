// The saved results of $graph.
MATCH (result:RicsResult {graph: $graph})
RETURN result.name AS name, result.saved_at AS saved_at, result.query AS query, result.optimal AS optimal,
       COLLECT { MATCH (result)-[:HAS_COMMUNITY]->(c) RETURN c.score ORDER BY c.rank } AS scores,
       COLLECT { MATCH (result)-[:HAS_COMMUNITY]->(c) WHERE c.outcome IS NOT NULL RETURN c.outcome ORDER BY c.rank } AS outcomes,
       result.index_built_at AS index_built_at
ORDER BY name
