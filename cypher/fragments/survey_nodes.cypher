// The rest of nodes_page: the property names on the nodes.
UNWIND keys(u) AS key
RETURN DISTINCT key
