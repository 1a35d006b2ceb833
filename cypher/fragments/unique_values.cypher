// The rest of nodes_page: each node's $properties, and its id if it is a user of $graph.
RETURN CASE WHEN u:RicsUser AND u.graph = $graph THEN toStringOrNull(u.id) END AS id, [key IN $properties | u[key]] AS own
