// Set properties of a graph's node; a null removes one. $graph, $changes
MATCH (g:RicsGraph {name: $graph})
SET g += $changes
