// Extend the lease if $token still holds it. The first write takes the lock. $graph, $token, $seconds
MATCH (g:RicsGraph {name: $graph})
SET g.name = $graph
WITH g
WHERE g.lease_token = $token
SET g.lease_expires = datetime.realtime() + duration({seconds: $seconds})
RETURN g.name AS name
