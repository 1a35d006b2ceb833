// Whether a write has committed. The lock waits for one that is committing now. $graph, $receipt
MATCH (g:RicsGraph {name: $graph})
SET g.name = $graph
WITH g WHERE $receipt IN g.receipts
RETURN g.name AS name
