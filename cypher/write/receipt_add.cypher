// Note on a graph's node that a write was made, keeping the last few notes. $graph, $receipt
MATCH (g:RicsGraph {name: $graph})
SET g.name = $graph
WITH g
SET g.receipts = ([$receipt] + coalesce(g.receipts, []))[..16]
