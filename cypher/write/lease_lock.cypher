// Lock a graph's node, making it if need be, and only then read its lease. $graph, $key
// The wait for the lock may be long, so the time is not that of the statement's start.
MERGE (g:RicsGraph {name: $graph})
ON CREATE SET g.key = $key
SET g.name = $graph
RETURN properties(g) AS graph, g.lease_expires > datetime.realtime() AS leased
