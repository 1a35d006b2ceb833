// Lock a graph's node so that saves and drops take turns, and say whether $name is taken. $graph, $name
MATCH (g:RicsGraph {name: $graph})
SET g.name = $graph
WITH g WHERE g.version IS NOT NULL
RETURN EXISTS { (g)-[:HAS_RESULT]->(:RicsResult {name: $name}) } AS taken
