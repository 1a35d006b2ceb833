// The rest of nodes_page: how many users share each node, where that is more than one. Names: label, types.
WITH u, COUNT { MATCH (u)-[:<<types>>]-(user:<<label>>) RETURN DISTINCT user } AS users
WHERE users > 1
RETURN collect(elementId(u)) AS elements, collect(users) AS counts
