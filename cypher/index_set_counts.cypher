// Record the counts at which a generation was found to be fresh. $generation, $counts
MATCH (root:RicsEntry {generation: $generation, number: 0})
SET root.counts = $counts
