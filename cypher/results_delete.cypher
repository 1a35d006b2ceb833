// Delete the result $name of $graph, or all of them if $name is null.
MATCH (result:RicsResult {graph: $graph})
WHERE $name IS NULL OR result.name = $name
WITH result, [(result)-[:HAS_COMMUNITY]->(c:RicsCommunity) | c] AS communities
FOREACH (c IN communities | DETACH DELETE c)
DETACH DELETE result
RETURN count(*) AS deleted
