// Record on the root of $generation how things stood when it was found fresh. $changes
MATCH (root:RicsEntry {generation: $generation, number: 0})
SET root += $changes
