// Give the lease up, and remove the node of a graph that holds nothing. $graph, $token, $dirty
MATCH (g:RicsGraph {name: $graph})
SET g.name = $graph
WITH g
WHERE g.lease_token = $token
REMOVE g.lease_token, g.lease_owner, g.lease_expires
SET g.dirty = $dirty
WITH g, properties(g) AS graph
FOREACH (empty IN CASE WHEN g.version IS NULL AND NOT $dirty THEN [g] ELSE [] END | DETACH DELETE empty)
RETURN graph
