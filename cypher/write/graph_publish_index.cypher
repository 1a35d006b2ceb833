// Point a graph at a finished generation of its index. $graph, $generation, $changes
MATCH (g:RicsGraph {name: $graph}), (root:RicsEntry {generation: $generation, number: 0})
SET g += $changes, g.generation = $generation, root.built_at = datetime()
CREATE (g)-[:HAS_INDEX]->(root)
