// Save an answer. Only imported users get a relationship. $graph, $result, and $communities, a list of maps
MATCH (g:RicsGraph {name: $graph})
CREATE (g)-[:HAS_RESULT]->(result:RicsResult)
SET result = $result, result.graph = $graph, result.saved_at = datetime()
WITH g, result
UNWIND $communities AS properties
CREATE (result)-[:HAS_COMMUNITY]->(c:RicsCommunity)
SET c = properties, c.graph = $graph, c.result = result.name
WITH g, c
UNWIND range(0, size(c.members) - 1) AS i
MATCH (u:RicsUser {graph: $graph, id: c.members[i]})
WHERE u.version = g.version
CREATE (c)-[:HAS_MEMBER {influence: c.influences[i]}]->(u)
