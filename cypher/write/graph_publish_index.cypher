// Point a graph at a finished generation of its index. $graph, $generation, $changes
MATCH (g:RicsGraph {name: $graph}), (root:RicsEntry {generation: $generation, number: 0})
SET g += $changes, g.generation = $generation, g.patches = 0, root.built_at = datetime()
CREATE (g)-[:HAS_INDEX]->(root)
