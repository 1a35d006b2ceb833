// The saved result $name of $graph, with its communities.
MATCH (result:RicsResult {graph: $graph, name: $name})
RETURN properties(result) AS result,
       COLLECT { MATCH (result)-[:HAS_COMMUNITY]->(c) RETURN properties(c) ORDER BY c.rank } AS communities
