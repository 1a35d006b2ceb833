// The saved results of $graph.
MATCH (result:RicsResult {graph: $graph})
RETURN result.name AS name, result.saved_at AS saved_at, result.query AS query, result.optimal AS optimal,
       COLLECT { MATCH (result)-[:HAS_COMMUNITY]->(c) RETURN c.score ORDER BY c.rank } AS scores
ORDER BY name
